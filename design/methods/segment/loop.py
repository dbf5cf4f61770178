"""One trial design: an input leaf, the flexible coupler and a follower leaf, as one loop."""

import cmath
from dataclasses import dataclass

import numpy as np

from leafbar.design.mechanics.layout import GROUND, Bar, Drive, Layout, Mark
from leafbar.design.mechanics.mechanism import Mechanism
from leafbar.design.mechanics.motion import Motion
from leafbar.design.mechanics.network import driving
from leafbar.design.mechanics.network.system import DRIVE
from leafbar.design.mechanics.rod.member import Deflection
from leafbar.design.mechanics.sizing.proportions import NECK
from leafbar.design.methods.common.briefing import brief_of
from leafbar.design.methods.common.leaves import leaf, with_arms
from leafbar.design.plane import Reals, cross, unit
from leafbar.design.spec.model import Spec
from leafbar.design.spec.tasks import SegmentTask

CRANK = 3.0
"""From the input's pin to its drive hole, in link thicknesses."""


@dataclass(frozen=True)
class Links:
    """The flexible length, thickness and angle of the input leaf and of the follower leaf."""

    lengths: tuple[float, float]
    thicknesses: tuple[float, float]
    angles: tuple[float, float]

    def volume(self, task: SegmentTask, coupler_thickness: float, depth: float) -> float:
        """Of the three leaves."""
        return depth * (
            abs(task.end - task.start) * coupler_thickness
            + float(np.dot(self.lengths, self.thicknesses))
        )


class Loop:
    """With no `link` thickness the three leaves meet at points, as beam theory draws them.

    Otherwise stiff elbows join them, outside the coupler's length, and hubs hold the pins. A
    torque at the first pin drives it.
    """

    def __init__(self, spec: Spec, task: SegmentTask, links: Links, link: float) -> None:
        thickness = spec.section.hinge_thickness
        assert thickness
        self.task, along = task, unit(task.end - task.start)
        axes = [along * cmath.rect(1, angle) for angle in links.angles]
        # A sharper elbow needs longer arms to keep its shoulders apart.
        folds = (abs(cmath.phase(-axes[0] / along)), abs(cmath.phase(axes[1] / along)))
        arms = [link * (NECK + 0.5 / np.tan(max(fold, 0.1) / 2)) for fold in folds]
        knees = task.start - arms[0] * along, task.end + arms[1] * along
        tops = [knee - arm * axis for knee, arm, axis in zip(knees, arms, axes, strict=True)]
        feet = [
            top - length * axis for top, length, axis in zip(tops, links.lengths, axes, strict=True)
        ]
        self.pins = [foot - link * axis for foot, axis in zip(feet, axes, strict=True)]
        self.crank = self.pins[0] - CRANK * link * axes[0]

        last = GROUND if task.clamped else "output"
        leaves = (
            ("AB", ("input", "first elbow"), (feet[0], tops[0]), links.thicknesses[0]),
            ("BC", ("first elbow", "second elbow"), (task.start, task.end), thickness),
            ("CD", ("second elbow", last), (tops[1], feet[1]), links.thicknesses[1]),
        )
        bars = [
            Bar("input", (feet[0], self.crank), link, arm=True),
            Bar("first elbow", (tops[0], knees[0], task.start), link),
            Bar("second elbow", (task.end, knees[1], tops[1]), link),
            Bar("output", (feet[1], self.pins[1]), link, arm=True),
        ][: 3 if task.clamped else 4]
        pins = tuple(map(Mark, ("", ""), ("input", "output"), self.pins))
        layout = Layout(
            flexures=tuple(
                leaf(spec, name, bodies, ends, size, link) for name, bodies, ends, size in leaves
            ),
            bars=with_arms(spec, bars, link) if link else (),
            clamps=(feet[1],) if task.clamped else (),
            pins=pins[:1] if task.clamped else pins,
            link_thickness=link or thickness,
            drive=Drive(pins[0], 1, torque=True),
            outputs=(Mark("", "first elbow", task.start), *spec.outputs),
            service_loads=spec.service_loads,
        )
        self.mechanism = Mechanism(brief_of(spec), layout)

    def march(self, rotations: Reals) -> Reals:
        """The states at input rotations, in any order. Raises PathLostError."""
        order = np.argsort(rotations)
        return driving.equilibria(self.mechanism.network, DRIVE, rotations[order])[
            np.argsort(order)
        ]

    def motion(self, rotations: Reals, states: Reals | None = None) -> Motion:
        states = self.march(rotations) if states is None else states
        return Motion(self.mechanism, DRIVE, rotations, states, 0)

    @staticmethod
    def thrust(bent: Deflection) -> float:
        """The coupler's axial force, over half of Euler's load for it with pinned ends.

        Up to one, its end poses fix its shape. Beyond, it could meet them with a bulge between.
        """
        euler = np.pi**2 * bent.member.stiffness[0, 0] / bent.member.distances[-1]
        return float(np.abs(bent.forces.real).max() / (euler / 2))

    def errors(self, bent: Deflection) -> Reals:
        """For each shape, five errors over the task's largest displacement or rotation.

        The coupler cannot stretch, so its far end is held only across its chord.
        """
        task = self.task
        near, far = (np.array([shape[end].point for shape in task.shapes]) for end in (0, 1))
        turns = np.array([[pose.angle for pose in shape] for shape in task.shapes])
        chords = far - near
        reach = max(np.abs(near - task.start).max(), np.abs(far - task.end).max())
        # A task with no displacement, or no rotation, borrows its scale from the other.
        span = abs(task.end - task.start)
        reach, turn = (
            max(reach, 0.1 * span * np.abs(turns).max()),
            max(np.abs(turns).max(), 0.1 * reach / span),
        )
        miss = (bent.points[:, 0] - near) / reach
        across = cross(chords / np.abs(chords), bent.points[:, -1] - far) / reach
        twists = (np.column_stack([bent.start_rotation, bent.end_rotation]) - turns) / turn
        return np.column_stack([miss.real, miss.imag, across, twists])
