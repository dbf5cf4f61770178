"""The sizes that are solved for, and their bounds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from leafbar.design.errors import CrowdedError
from leafbar.design.mechanics.brief import Brief
from leafbar.design.mechanics.layout import title
from leafbar.design.mechanics.sizing.proportions import Proportions
from leafbar.design.mechanics.sizing.seating import Seats
from leafbar.design.mechanics.sizing.sketch import End, Sketch
from leafbar.design.plane import Reals

LONGEST_SHARE, LARGEST_TURN = 0.2, 0.1
"""With a load alone, no hinge takes more of a link, or turns more radians, than this."""


@dataclass(frozen=True, eq=False)
class Sizes:
    """`thickness` is the one that the flexures share."""

    thickness: float
    lengths: Reals
    deltas: Reals
    cramped: bool = False
    """Whether a hinge was cut short to fit on its link."""

    @property
    def vector(self) -> Reals:
        return np.concatenate([np.log([self.thickness, *self.lengths]), self.deltas])


class Bounds:
    """`rates` are the joints' turns for a small advance of the drive."""

    def __init__(self, sketch: Sketch, brief: Brief, rates: Reals) -> None:
        self.sketch, self.brief, self.rates = sketch, brief, rates
        self.given = np.array([joint.length or 0.0 for joint in sketch.joints])
        self.free, self.sliding = (
            self.given == 0,
            np.array([joint.slides for joint in sketch.joints]),
        )

    def thicknesses(self, shared: float) -> Reals:
        return np.array([joint.thickness or shared for joint in self.sketch.joints])

    def shortest(self, thickness: float) -> Reals:
        sizes = Proportions.of(self.sketch, thickness)
        return np.array([joint.length or sizes.shortest(joint) for joint in self.sketch.joints])

    def lengths(self, thickness: float, for_stress: Reals) -> Reals:
        brief = self.brief
        if not brief.has_stroke and self.free.any():
            # Lengths in proportion to rotation, and to thickness, stress all hinges alike.
            needs = self.rates * self.thicknesses(thickness) * self.free
            turning = LARGEST_TURN * brief.material.youngs_modulus / (2 * brief.allowable_stress)
            longest = LONGEST_SHARE * min(self.sketch.spans) / max(needs.max(), 1e-300)
            for_stress = needs * min(longest, turning / self.rates.max())
        return np.where(self.free, np.maximum(for_stress, self.shortest(thickness)), self.given)

    def admissible(self, vector: Reals, seats: Seats) -> Sizes:
        """Extrapolated sizes, brought back within their bounds."""
        thickness, count = self.sketch.thickness or math.exp(vector[0]), len(self.given)
        lengths = self.lengths(thickness, np.exp(vector[1 : 1 + count]))
        return self.fitted(
            Sizes(thickness, lengths, np.clip(vector[1 + count :], 0.25, 0.75)), seats
        )

    def fitted(self, sizes: Sizes, seats: Seats) -> Sizes:
        """Shorten the hinges that reach into a slab, or leave too little of a strut."""
        sketch, lengths = self.sketch, sizes.lengths.copy()
        deltas = np.where(self.sliding, sizes.deltas, 0.5)
        link, least = Proportions.of(sketch, sizes.thickness).link, self.shortest(sizes.thickness)
        least = np.minimum(least, lengths)
        for body, ends, span in self._rooms(seats):
            pair = [end.number for end in ends]
            inward = np.array([1 - deltas[k] if side else deltas[k] for k, side in ends])
            spare = span - link * (len(ends) - 1) - inward @ least[pair]
            if spare < 0:
                raise self._too_short(body, pair, span, sizes, link)
            extra = lengths[pair] - least[pair]
            if inward @ extra > spare:
                lengths[pair] = least[pair] + extra * spare / (inward @ extra)
        return Sizes(sizes.thickness, lengths, deltas, bool((lengths < sizes.lengths).any()))

    def _rooms(self, seats: Seats) -> Iterator[tuple[str, list[End], float]]:
        """The ends that share a stretch of a line, and its length."""
        joints = self.sketch.joints
        for body, ends in self.sketch.ends.items():
            if body in self.sketch.struts and any(joints[end.number].slides for end in ends):
                yield body, ends, abs(joints[ends[0].number].point - joints[ends[1].number].point)
            for end in ends:
                if end in seats.roots and joints[end.number].slides:
                    yield body, [end], abs(seats.roots[end] - joints[end.number].point)

    def _too_short(
        self, body: str, pair: list[int], span: float, sizes: Sizes, link: float
    ) -> CrowdedError:
        names = " and ".join(self.sketch.joints[number].name for number in pair)
        thickness = self.thicknesses(sizes.thickness)[pair].max()
        if len(pair) == 1:
            return CrowdedError(
                f"Hinge {names}, {thickness:.3g} mm thick, needs more room than the {span:.3g} mm "
                f"from its pivot to {title(body)}. Draw the outline further back, or thin the "
                "hinge."
            )
        cure = "Use thinner hinges" if self.free[pair].any() else "Shorten design.hinge_lengths"
        return CrowdedError(
            f"The hinges {names}, {thickness:.3g} mm thick, leave less than {link:.3g} mm of "
            f"{title(body)}, which is too short at {span:.4g} mm. {cure}, or enlarge the linkage."
        )
