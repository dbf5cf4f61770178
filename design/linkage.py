"""The rigid four-bar, and how it moves."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from leafbar.design.plane import Complexes, Frame, Reals, cross, dot, unit

Link = Literal["input", "coupler", "output"]
LINKS: tuple[Link, ...] = ("input", "coupler", "output")
HINGE_NAMES = "ABCD"


@dataclass(frozen=True)
class Linkage:
    """Pivots A, B, C and D at rest. A and D are on the ground.

    A pose is the three moving links' rotations from rest, along an array's last axis.
    """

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

    def displacement(self, poses: Reals, link: Link, point: complex) -> Complexes:
        """How far a point on a link has moved from rest."""
        return np.asarray(np.expm1(1j * poses) @ self._arms(link, point))

    def velocity(self, poses: Reals, link: Link, point: complex) -> Complexes:
        """Of a point on a link, when the links turn at `rates`."""
        return np.asarray((1j * self.rates(poses) * np.exp(1j * poses)) @ self._arms(link, point))

    def rates(self, poses: Reals) -> Reals:
        """The links' angular velocities, to a common factor. All vanish at a change point."""
        sides = self.sides * np.exp(1j * poses) / self.size
        return np.asarray(cross(sides[..., [1, 2, 0]], sides[..., [2, 0, 1]]))

    def close(self, poses: Reals) -> Reals:
        """The nearest poses in which the loop is closed."""
        for _ in range(3):
            turned = np.expm1(1j * poses) * self.sides
            gap, slopes = turned.sum(axis=-1)[..., None], 1j * (turned + self.sides)
            # The least-squares step of one complex equation in three real unknowns.
            power = (np.abs(slopes) ** 2).sum(axis=-1)[..., None]
            square = (slopes**2).sum(axis=-1)[..., None]
            scale = np.maximum(power**2 - np.abs(square) ** 2, 1e-14 * power**2)
            poses = poses - dot(slopes, 2 * (power * gap - square * gap.conj()) / scale)
        return poses

    def _arms(self, link: Link, point: complex) -> Complexes:
        a, b, _, d = self.pivots
        arms = {
            "input": (point - a, 0, 0),
            "coupler": (b - a, point - b, 0),
            "output": (0, 0, point - d),
        }
        return np.array(arms[link], dtype=complex)


def hinge_turns(poses: Reals) -> Reals:
    """The turn across each of the joints A, B, C and D, going round the loop from A."""
    return np.diff(poses, prepend=0.0, append=0.0)
