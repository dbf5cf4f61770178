"""Instant centres of a body's motion, from its pose at three close values of the drive."""

from dataclasses import dataclass

import numpy as np

from leafbar.design.plane import Complexes, Reals


@dataclass(frozen=True, eq=False)
class Stencil:
    """A point of a body, and the body's rotation from rest. The first axis is before, at, after."""

    points: Complexes
    rotations: Reals

    def relative_to(self, other: "Stencil", rest: complex) -> "Stencil":
        """As seen from another body, whose point is at `rest` when nothing has moved."""
        points = rest + (self.points - other.points) * np.exp(-1j * other.rotations)
        return Stencil(points, self.rotations - other.rotations)

    def pole(self, horizon: float) -> Complexes:
        """The instant centre; NaN where it is further away than `horizon`."""
        return np.asarray(self.points[1] + 1j * _slope(self.points) * self._turning(horizon) ** -1)

    def inflection_pole(self, horizon: float) -> Complexes:
        """The far end of the inflection circle's diameter through the instant centre."""
        turning = self._turning(horizon)
        bend = _bend(self.points) * turning - _slope(self.points) * _bend(self.rotations)
        return np.asarray(self.points[1] + bend * turning**-3)

    def _turning(self, horizon: float) -> Reals:
        turning = _slope(self.rotations)
        return np.where(np.abs(turning) * horizon > np.abs(_slope(self.points)), turning, np.nan)


def _slope(values: np.ndarray) -> np.ndarray:
    return np.asarray((values[2] - values[0]) / 2)


def _bend(values: np.ndarray) -> np.ndarray:
    return np.asarray(values[2] - 2 * values[1] + values[0])
