"""A four-bar as a spec gives it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from leafbar.design.plane import Complexes, Frame, cross, unit

Link = Literal["input", "coupler", "output"]
LINKS: tuple[Link, ...] = ("input", "coupler", "output")
HINGE_NAMES = "ABCD"


@dataclass(frozen=True)
class Linkage:
    """Pivots A, B, C and D at rest. A and D are on the ground."""

    pivots: tuple[complex, ...]
    coupler_point: complex | None = None
    coupler_angle: float = 0.0
    """At rest, as the poses that the linkage was made for measure it."""

    @property
    def sides(self) -> Complexes:
        """The vectors AB, BC and CD."""
        return np.diff(np.array(self.pivots, dtype=complex))

    @property
    def input_axis(self) -> complex:
        return unit(self.pivots[1] - self.pivots[0])

    @property
    def output_axis(self) -> complex:
        return unit(self.pivots[2] - self.pivots[3])

    @property
    def side_lengths(self) -> tuple[float, float]:
        """Of the input and output links."""
        a, b, c, d = self.pivots
        return abs(b - a), abs(c - d)

    @property
    def size(self) -> float:
        return float(np.abs(self.sides).max())

    @property
    def frame(self) -> Frame:
        """A at zero, D along +x, and the coupler above: the same for every copy of a linkage."""
        a, b, c, d = self.pivots
        axis = unit(d - a) * self.size
        heights = (((point - a) / axis).imag for point in ((b + c) / 2, c))
        return Frame(a, axis, mirrored=next((y < 0 for y in heights if abs(y) > 1e-7), False))

    @property
    def is_crossed(self) -> bool:
        """Whether the side links cross or touch."""
        a, b, c, d = self.pivots
        straddles = (
            cross(b - a, c - a) * cross(b - a, d - a),
            cross(d - c, a - c) * cross(d - c, b - c),
        )
        return bool(max(straddles) <= 0)
