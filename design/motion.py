"""A mechanism solved over the stroke that the spec demands."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from leafbar.design.errors import InfeasibleError
from leafbar.design.layout import Layout
from leafbar.design.mechanism import CLAMP, PUSH, TURN, Mechanism
from leafbar.design.members import effective_delta
from leafbar.design.plane import Reals
from leafbar.design.rigid_motion import Drive
from leafbar.design.rod.solver import is_stable
from leafbar.design.rod.structure import Deflection
from leafbar.design.spec.model import Spec
from leafbar.design.stress import fatigue_stress, hinge_stress

STEPS = 21
BUCKLING_MARGIN = 1.2


@dataclass(frozen=True, eq=False)
class Motion:
    """States at rising `values` of the pattern that drives them; `end` is the one at full
    travel.
    """

    mechanism: Mechanism
    pattern: int
    values: Reals
    states: Reals
    end: int

    @cached_property
    def deflections(self) -> list[Deflection]:
        return self.mechanism.structure.deflections(self.states)

    @cached_property
    def hinges(self) -> list[Deflection]:
        return self.mechanism.hinges(self.deflections)

    @cached_property
    def stress(self) -> Reals:
        return hinge_stress(self.mechanism, self.deflections)

    @cached_property
    def governing_stress(self) -> Reals:
        """For each hinge, its peak stress or that equivalent to its fatigue, whichever is
        higher.
        """
        peaks = self.stress.max(axis=0)
        if self.mechanism.spec.fatigue:
            peaks = np.maximum(peaks, fatigue_stress(self.mechanism, self.deflections))
        return np.asarray(peaks)

    @cached_property
    def turns(self) -> Reals:
        return np.column_stack([bent.end_rotation - bent.start_rotation for bent in self.hinges])

    @cached_property
    def travel(self) -> Reals:
        return self.mechanism.displacements(self.states)[:, PUSH]

    @property
    def force(self) -> Reals:
        return self.mechanism.forces(self.states)

    def curvatures(self) -> Reals:
        """Each hinge's root-mean-square curvature at its thinnest, where the stroke makes it
        most.
        """
        spec, result = self.mechanism.spec, []
        for hinge, bent in zip(self.mechanism.layout.hinges, self.hinges, strict=True):
            shares = bent.member.weights * bent.member.stretch**3
            moment = np.sqrt((bent.moments**2 @ shares).max() / shares.sum())
            rigidity = (
                spec.material.youngs_modulus * spec.section.depth * hinge.profile.thickness**3
            )
            result.append(12 * moment / rigidity)
        return np.array(result)

    def effective_deltas(self) -> Reals:
        return np.array([effective_delta(bent) for bent in self.hinges])

    def check_stable(self) -> None:
        """A bent leaf slides into its buckled shape with no sudden loss of stability, so the
        test is whether the states would stay stable under somewhat larger forces.
        """
        system, loaded = self.mechanism.system, self.states.copy()
        loaded[:, system.modes :] *= buckling_margin(self.mechanism.spec)
        stable = is_stable(system, loaded, (*CLAMP, PUSH))
        if not stable.all():
            step = min(np.flatnonzero(~stable), key=lambda step: abs(self.travel[step]))
            pushes = [bent.forces[step].real.min() for bent in self.hinges]
            link = "input" if np.argmin(pushes) < 2 else "output"
            raise InfeasibleError(
                f"The {link} link's hinges buckle by a travel of {self.travel[step]:.3g} mm. "
                "Turn load.direction toward the load point's path, or reduce the stroke."
            )

    def softens_at(self) -> float | None:
        """The travel nearest rest beyond which the force falls, if there is one."""
        falling = np.flatnonzero(np.diff(self.force) * np.diff(self.travel) <= 0)
        peaks = self.travel[np.concatenate([falling, falling + 1])]
        return float(min(peaks, key=abs)) if len(falling) else None


def buckling_margin(spec: Spec) -> float:
    """The multiple of its forces under which a part must be stable all along its stroke."""
    return min(spec.min_buckling_factor or BUCKLING_MARGIN, BUCKLING_MARGIN)


def rigid_drive(spec: Spec, layout: Layout) -> Drive:
    return Drive(spec.linkage, spec.load.on, layout.load_point, spec.load.direction)


def stroke_values(spec: Spec, reach: float) -> Reals:
    """Rising steps of travel or rotation, with rest among them."""
    if spec.load.both_ways:
        return abs(reach) * np.arange(1 - STEPS, STEPS, 2) / (STEPS - 1)
    return np.sort(np.linspace(0, reach, STEPS))


def move(spec: Spec, layout: Layout, previous: Motion | None) -> Motion:
    """`previous`, for a similar layout, gives the hinges' curvatures and a first guess."""
    curvatures = previous.curvatures() if previous else np.zeros(4)
    mechanism, load = Mechanism(spec, layout, curvatures.tolist()), spec.load
    pattern, reach = (TURN, load.rotation) if load.rotation else (PUSH, load.travel)
    if reach is None:
        guess = previous.states[-1:] if previous else None
        loaded = mechanism.equilibria(None, np.array([load.force]), guess)
        reach = float(mechanism.displacements(loaded)[0, PUSH])
        if reach <= 0:
            raise InfeasibleError(
                f"A force of {load.force:g} N does not lift the part's own weight. Increase "
                "load.force."
            )
    values = stroke_values(spec, reach)
    states = mechanism.equilibria(pattern, values, previous.states if previous else None)
    if pattern == TURN and load.both_ways:
        reach = rigid_drive(spec, layout).forward()[0]
    return Motion(mechanism, pattern, values, states, end=STEPS - 1 if reach > 0 else 0)


def rigid_poses(spec: Spec, layout: Layout, values: Reals, by_rotation: bool) -> Reals:
    """Refuses a stroke that takes the rigid linkage through a dead point."""
    poses = rigid_drive(spec, layout).poses(values, by_rotation)
    lost = values[np.isnan(poses[:, 0])]
    if len(lost):
        first = min(lost, key=abs)
        where = (
            f"rotation of {np.degrees(first):.3g}°" if by_rotation else f"travel of {first:.3g} mm"
        )
        raise InfeasibleError(f"The linkage reaches a dead point before a {where}.")
    return poses
