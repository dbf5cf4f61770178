"""Scale and place a bent cantilever so that it has the task's pole and line of force.

A Bernoulli beam's shape depends only on FL²/EI and on the direction and offset of the force.
One shape, computed or measured on a beam of any size, therefore serves every similar beam.
"""

import cmath
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from leafbar.design.errors import InfeasibleError
from leafbar.design.mechanics.rod.member import rod
from leafbar.design.mechanics.rod.solver import Control, PathLostError, Targets, follow, solve
from leafbar.design.mechanics.rod.structure import Load, Structure
from leafbar.design.methods.two_pose.joints import Chain, pole
from leafbar.design.plane import Reals, cross, dot
from leafbar.design.spec.tasks import MeasuredShape, Pose, TwoPoseTask

_LOADS = np.concatenate([np.linspace(0, 3, 13), np.geomspace(3.3, 40, 25)])
"""The values of FL²/EI that are searched, in each sense."""


@dataclass(frozen=True)
class Beam:
    """At rest. `load` is FL²/EI along the chain's line in the second pose, if it was computed."""

    clamp: complex
    tip: complex
    load: float | None = None


def place_beam(task: TwoPoseTask, chain: Chain) -> Beam:
    centre, turn = pole(*task.poses), task.poses[1].angle - task.poses[0].angle
    if abs(cross(chain.line, centre - chain.anchor)) < 1e-6 * chain.stroke:
        raise InfeasibleError(
            "The chain's force passes through the pole, so it cannot hold the beam bent. "
            "Move a joint."
        )
    if task.measured:
        return _from_table(task.measured, chain, centre, turn)
    return _computed(task, chain, centre, turn)


def _computed(task: TwoPoseTask, chain: Chain, centre: complex, turn: float) -> Beam:
    """The shortest beam that the task allows. Its family of shapes has one parameter, the load."""
    line, member = (
        chain.line / task.direction,
        rod(0j, 1, 1, lambda _: (1, 0, 0), modes=12, stations=26),
    )
    structure = Structure([member], [-1], [[Load(0, force=line)], [Load(0, moment=1)]])
    system, control = structure.system, Control((1,), (1,))
    lever = cross(chain.anchor - centre, chain.line)

    def targets(load: float) -> Targets:
        return Targets(np.array([load, 0.0]), np.array([0.0, turn]))

    def shape(load: float, guess: Reals) -> tuple[float, complex, float]:
        """How far it is from similar; its pole; and the load's moment about that."""
        state = solve(system, control, targets(load), guess)[0]
        tip = complex(structure.deflections(state)[0].points[-1])
        own = pole(Pose(1, 0), Pose(tip, turn))
        moment = state[-1] + load * cross(tip - own, line)
        # The beam's length is lever × load / moment.
        if task.through is None:
            return load * lever - moment * task.length, own, moment
        return (
            own.imag * load * lever - moment * cross(task.direction, centre - task.through),
            own,
            moment,
        )

    bent, beams = follow(system, control, targets(0), np.ones(1))[0], []
    for sense in (1, -1):
        with suppress(PathLostError):
            state, before = bent, 0.0
            for load in sense * _LOADS[1:]:
                step = Targets(np.array([load - before, 0.0]), np.zeros(2))
                ahead = follow(system, control, step, np.ones(1), (state, targets(before)))[0]
                if shape(before, state)[0] * shape(load, ahead)[0] < 0:
                    root = brentq(
                        lambda trial, guess: shape(trial, guess)[0], before, load, (ahead,)
                    )
                    _, own, moment = shape(root, ahead)
                    if (length := lever * root / moment) > 0:
                        clamp = centre - length * task.direction * own
                        beams.append(Beam(clamp, clamp + length * task.direction, root))
                state, before = ahead, load
    if not beams:
        raise InfeasibleError(
            "No such beam bends into the second pose under the chain's force. Change "
            "two_pose.beam_length or .beam_through, or turn two_pose.beam_direction."
        )
    return min(beams, key=lambda beam: abs(beam.tip - beam.clamp))


def _from_table(
    table: tuple[MeasuredShape, ...], chain: Chain, centre: complex, turn: float
) -> Beam:
    """The table is interpolated to the task's rotation, and mirrored if that is the other way."""
    rows = np.array(sorted((abs(row.tip.angle), *_upward(row)) for row in table)).T
    if not rows[0, 0] - 0.005 <= abs(turn) <= rows[0, -1] + 0.005:
        low, high = np.degrees(rows[0, [0, -1]])
        raise InfeasibleError(
            f"two_pose.beam_table covers tip angles from {low:.4g}° to {high:.4g}°, and the poses "
            f"differ by {abs(np.degrees(turn)):.4g}°. Measure that angle too."
        )
    rows[3] = np.unwrap(rows[3])
    x, y, angle, offset = (float(np.interp(abs(turn), rows[0], column)) for column in rows[1:])
    sign = float(np.sign(turn))
    tip, line = complex(x, sign * y), cmath.rect(1, sign * angle)
    own = pole(Pose(1, 0), Pose(tip, turn))
    # The similarity takes the shape's pole, and its perpendicular to the force, to the task's.
    shape_arm = 1j * line * dot(1j * line, tip - 1j * line * sign * offset - own)
    task_arm = 1j * chain.line * dot(1j * chain.line, chain.anchor - centre)
    if abs(shape_arm) < 1e-6:
        raise InfeasibleError(
            "The force of two_pose.beam_table passes through its pole. Check the table."
        )
    clamp = centre - own * task_arm / shape_arm
    return Beam(clamp, clamp + task_arm / shape_arm)


def _upward(row: MeasuredShape) -> tuple[float, float, float, float]:
    sign = -1 if row.tip.angle < 0 else 1
    return row.tip.point.real, sign * row.tip.point.imag, sign * row.force_angle, sign * row.offset
