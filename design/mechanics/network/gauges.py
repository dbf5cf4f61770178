"""Ideal joints that keep one point to a path.

Each measures the point's motion as a complex number: along the path, and across it. A network
holds the second at zero, and drives the first.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from leafbar.design.plane import Complexes, Reals

_SHIFTS = np.array([1, 1j, 0])
"""A node's displacement per unit of its x, its y and its rotation."""


class Guide(Protocol):
    def measure(self, pose: Reals) -> tuple[Complexes, Complexes, Complexes]:
        """For (..., 3) motions of the node: the measure, its gradient and its Hessian."""
        ...


@dataclass(frozen=True)
class Slide:
    """A pin of the body in a straight slot of the ground, along the unit vector `way`."""

    way: complex

    def measure(self, pose: Reals) -> tuple[Complexes, Complexes, Complexes]:
        slopes = np.broadcast_to(_SHIFTS / self.way, pose.shape)
        return pose @ _SHIFTS / self.way, slopes, np.zeros((*pose.shape, 3), dtype=complex)


@dataclass(frozen=True)
class Swing:
    """A link to a pivot on the ground. `radius` runs from that to the point at rest, and `sense`
    is 1 for a swing anticlockwise and -1 for one clockwise.
    """

    radius: complex
    sense: float

    def measure(self, pose: Reals) -> tuple[Complexes, Complexes, Complexes]:
        scale, arm = -1j * self.sense * abs(self.radius), self.radius + pose @ _SHIFTS
        slopes = _SHIFTS / arm[..., None]
        bends = -slopes[..., None] * slopes[..., None, :]
        return scale * np.log(arm / self.radius), scale * slopes, scale * bends


@dataclass(frozen=True)
class Slot:
    """A slot of the body, along `way` at rest, on a pin of the ground at `offset` from the node."""

    offset: complex
    way: complex

    def measure(self, pose: Reals) -> tuple[Complexes, Complexes, Complexes]:
        back = np.exp(-1j * pose[..., 2]) / self.way
        seen = (self.offset - pose @ _SHIFTS) * back
        slopes = np.stack([-back, -1j * back, -1j * seen], axis=-1)
        bends = np.zeros((*pose.shape, 3), dtype=complex)
        bends[..., 2, :] = bends[..., :, 2] = -1j * slopes
        return seen - self.offset / self.way, slopes, bends
