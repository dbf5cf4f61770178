"""Logan's fits for an end force with a parallel distributed load.

The coefficients are those of P. J. Logan's dissertation (University of South Florida, 2015),
equations 56, 57, 59 and 84 to 90. Polynomials are listed from the highest power down.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from leafbar.design.studies.prbm.link import Link

ANGLES = (20.0, 170.0)
"""The load angles that were fitted, in degrees."""
LEAST_C_THETA_ANGLE = 31.5
_SEAM = math.radians(100)
"""Each correction factor has one fit up to this load angle, and another above it."""

# Row i, column j multiplies (φ/π)^i · (Θ/φ)^j up to the seam, and (φ/π)^i · (Θ/π)^j above it.
_FORCE_LOW = (
    (0.9572, 0.4362, -3.918, 9.698, -11.79, 5.143),
    (0.5625, -1.796, 13.34, -17.73, 10.8, 0),
    (-3.358, 0.6124, -18.3, 6.785, 0, 0),
    (10.6, 6.454, 10.28, 0, 0, 0),
    (-16.79, -7.822, 0, 0, 0, 0),
    (10.41, 0, 0, 0, 0, 0),
)
_DISTRIBUTED_LOW = (
    (0.977, 0.3, -2.522, 7.207, -9.493, 4.517),
    (0.3589, -0.4842, 7.867, -10.62, 7.767, 0),
    (-2.355, -1.915, -10.76, 1.761, 0, 0),
    (7.796, 7.218, 8.156, 0, 0, 0),
    (-12.6, -7.536, 0, 0, 0, 0),
    (7.87, 0, 0, 0, 0, 0),
)
_FORCE_HIGH = (
    (1.608, 2.225, 2.722, 11.91, 62.37, 32.37),
    (-4.706, -15.06, -25.48, -94.92, -119.8, 0),
    (14.46, 38.49, 68.46, 116.2, 0, 0),
    (-22.11, -44.84, -54.01, 0, 0, 0),
    (16.86, 19.9, 0, 0, 0, 0),
    (-5.134, 0, 0, 0, 0, 0),
)
_DISTRIBUTED_HIGH = (
    (2.658, 5.379, 9.967, 16.61, 42.31, 4.942),
    (-12.66, -32.82, -49.82, -79.33, -54.47, 0),
    (38.49, 76.2, 87.3, 67.32, 0, 0),
    (-58.19, -79.15, -46.27, 0, 0, 0),
    (43.74, 29.61, 0, 0, 0, 0),
    (-13.07, 0, 0, 0, 0, 0),
)


def link(angle: float, mu: float) -> Link:
    def over_log(*coefficients: float) -> float:
        return 1 / math.log(np.polyval(coefficients, math.tan(angle / 2)))

    def step(*coefficients: float) -> float:
        return 1 / (1 + math.exp(np.polyval(coefficients, mu)))

    gamma = 0.7987 + 0.1758 * over_log(5.647, -5.774, 26.31, 1.1)
    gamma += (0.0003257 + 1.272 * step(9.889, -0.4737, -1.296)) * (
        0.04462 - 0.01106 * over_log(8.296, -11.33, 26.11, 1.336)
    )
    c_theta = 1.262 - 0.1221 * over_log(1.803, 2.399, 14.26, 50.4, 1.1, 1.262)
    c_theta -= (1.333 * step(-15.05, 16.2, 4.905, 0.04808, -1.113)) * (
        0.08554 - 0.03772 * over_log(1.555, 10.03, 13.39, 16.63, 1.1, 3.043)
    )
    k_theta = 2.398 + 0.5074 * over_log(5.062, -5.485, 24.11, 1.18)
    k_theta += (-0.248 * mu**2 - 0.2399 * mu + 0.3882) * step(-11.21, 22.52, -4.814, -1.258)
    theta_max = 0.3267 + 0.0336 * step(14.78, -1.754, 0.4065, -0.2566)
    theta_max += float(
        np.polyval((-0.7882, 2.258, -1.944, 1.723, -0.1701), angle / math.pi)
        * np.polyval((5.162, -164, 605.6, -934.3, 731.4, -299.6, 62.17, -6.786, 0.24, 1.929), mu)
    )
    return Link(
        gamma=gamma,
        k_theta=k_theta,
        c_theta=c_theta,
        theta_max=theta_max,
        theta_max_load=0.75 * min(angle, _SEAM),
    )


def corrections(angle: float, theta: Any) -> tuple[Any, Any]:
    """The factors χ on the end force and on the distributed load, at link angles `theta`."""
    low = angle <= _SEAM
    y = np.asarray(theta / (angle if low else math.pi))
    x = np.full_like(y, angle / math.pi)
    force, spread = (_FORCE_LOW, _DISTRIBUTED_LOW) if low else (_FORCE_HIGH, _DISTRIBUTED_HIGH)
    return polyval2d(x, y, force), polyval2d(x, y, spread)


def last_corrected(angle: float) -> float:
    """The link angle at which the data behind the correction factors end."""
    return 0.8 * min(angle, _SEAM)
