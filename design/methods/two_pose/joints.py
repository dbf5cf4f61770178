"""The pole of two poses, and the rigid chain that is in place in both."""

import cmath
import math
from dataclasses import dataclass

from leafbar.design.errors import InfeasibleError
from leafbar.design.mechanics.network.gauges import Guide, Slide, Slot, Swing
from leafbar.design.plane import dot, unit
from leafbar.design.spec.tasks import Pose, TwoPoseTask


def pole(first: Pose, second: Pose) -> complex:
    """The point about which a body turns from one pose to the other."""
    turn = cmath.rect(1, second.angle - first.angle)
    return (second.point - turn * first.point) / (1 - turn)


@dataclass(frozen=True)
class Chain:
    """The joint on the body goes from `start` to `end`, on a line or round `centre`.

    With `slotted`, the two are instead the ends of a slot in the body, which slides over a pin
    on the ground at `start`. In the second pose the chain can push only along `line`, through
    `anchor`.
    """

    start: complex
    end: complex
    anchor: complex
    line: complex
    centre: complex | None = None
    slotted: bool = False

    @property
    def stroke(self) -> float:
        if self.centre is None:
            return abs(self.end - self.start)
        return abs(self._sweep * (self.start - self.centre))

    @property
    def heading(self) -> complex:
        """The direction in which the drive pushes the body at rest."""
        if self.centre is not None:
            return unit(1j * self._sweep * (self.start - self.centre))
        return unit(self.end - self.start) * (-1 if self.slotted else 1)

    def guide(self, joint: complex) -> Guide:
        """As an ideal joint on the body's node at `joint`."""
        if self.centre is not None:
            return Swing(self.start - self.centre, math.copysign(1, self._sweep))
        way = unit(self.end - self.start)
        return Slot(self.start - joint, way) if self.slotted else Slide(way)

    @property
    def _sweep(self) -> float:
        assert self.centre is not None
        return cmath.phase((self.end - self.centre) / (self.start - self.centre))


def chain_of(task: TwoPoseTask) -> tuple[Chain, list[str]]:
    first, second = task.poses
    chosen = task.ground if task.joints == "rp" else task.moving
    assert chosen is not None
    if (
        abs(chosen - pole(first, second))
        < 1e-6 * (abs(second.point - first.point) + abs(chosen - first.point)) + 1e-12
    ):
        raise InfeasibleError(
            "The joint is at the pole, so it does not move between the poses. Move it away."
        )
    if task.joints == "rp":
        end = second.carry(chosen, first)
        return Chain(
            chosen, end, chosen, 1j * unit(first.carry(chosen, second) - chosen), slotted=True
        ), []
    end = first.carry(chosen, second)
    normal = 1j * unit(end - chosen)
    if task.ground is None:
        return Chain(chosen, end, end, normal), []
    middle = (chosen + end) / 2
    centre = middle + normal * dot(normal, task.ground - middle)
    notes = []
    if abs(centre - task.ground) > 1e-6 * abs(end - chosen):
        notes.append(
            f"The ground joint is at [{centre.real:.5g}, {centre.imag:.5g}], the point nearest "
            "two_pose.ground_joint that is equally far from the moving joint in both poses."
        )
    return Chain(chosen, end, end, unit(end - centre), centre), notes
