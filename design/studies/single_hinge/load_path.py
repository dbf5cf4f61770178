"""Loads as functions of a time that runs from 0 at rest to 1 at the last waypoint."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from leafbar.design.plane import Reals


@dataclass(frozen=True, eq=False)
class Leg:
    """A smooth stretch of a load path. It extends past its ends, for differentiation."""

    times: Reals
    spline: CubicSpline

    def loads(self, times: ArrayLike) -> Reals:
        return np.asarray(self.spline(times))


def legs(waypoints: Reals, *, smooth: bool) -> tuple[Leg, ...]:
    """Through rows of loads at equal steps of time: one spline, or a straight leg to each."""
    times = np.linspace(0, 1, len(waypoints))
    spans = [slice(None)] if smooth else [slice(at, at + 2) for at in range(len(times) - 1)]
    return tuple(Leg(times[span], CubicSpline(times[span], waypoints[span])) for span in spans)
