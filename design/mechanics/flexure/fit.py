"""What beam theory misses in a hinge, from a fit to finite-element solids.

Each quantity is a Gaussian-process regression over the logarithms of the hinge's proportions.
`tools/fit_hinges.py` solves the samples and writes `fit.json`.
"""

import json
import math
from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np

from leafbar.design.mechanics.flexure.profile import Contour, Profile
from leafbar.design.plane import Reals

STRESS_MARGIN = 1.01
"""Covers the scatter of the fit, so that it seldom errs on the unsafe side."""

Ranges = dict[str, tuple[float, float]]
_SHARED: Ranges = {"shoulder": (0.25, 15), "depth": (0.5, 300), "Poisson's ratio": (0.15, 0.46)}
_NOTCH: Ranges = {"length": (2, 300), **_SHARED}
RANGES: dict[Contour, Ranges] = {
    "corner-filleted": {"flat length": (1, 300), "fillet radius": (0.1, 8), **_SHARED},
    "circular": _NOTCH,
    "elliptical": _NOTCH,
    "power-function": {**_NOTCH, "exponent": (2, 16)},
}
"""Lengths are in hinge thicknesses. `shoulder` is the step from the flank up to the link."""


@dataclass(frozen=True)
class Corrections:
    """The defaults are plain beam theory.

    `give` is the length of strip, as thick as the hinge, that each shoulder adds to its
    flexibility. `stiffening` multiplies the bending stiffness. The two factors turn nominal
    bending and tensile stress into peak von Mises stress.
    """

    give: float = 0.0
    stiffening: float = 1.0
    bending_factor: float = 1.0
    tension_factor: float = 1.0


def corrections(
    profile: Profile, depth: float, poisson_ratio: float, curvature: float = 0.0
) -> Corrections:
    """For a hinge bent to a typical `curvature`, in 1/mm."""
    family = _family(profile)
    values = variables(profile, depth, poisson_ratio)
    for name in ("flat length", "length"):
        if name in values:  # Past the range, the plate effect depends on depth over length alone.
            values["depth"] /= max(values[name] / RANGES[family][name][1], 1.0)
    samples, scales, weights, means = _regressions(family)
    # The plate share comes first, since it is the last feature of the other three.
    squares = (samples - features(family, values, 0.0)) ** 2
    share = min(max(float(means[0] + kernel(squares @ scales[0]) @ weights[0]), 0.0), 0.999)
    squares[:, -1] = (samples[:, -1] - math.sqrt(share)) ** 2
    extra, bending, tension = (
        means[1:] + (kernel(scales[1:] @ squares.T) * weights[1:]).sum(axis=1)
    ).tolist()
    # The shoulders and the curvature itself both restrain cross curvature, like springs in
    # parallel.
    free = 1 / (
        1 / (1 - share) + 1 / _anticlastic_share(profile, depth, poisson_ratio, curvature) - 1
    )
    stiffening = 1 / (1 - (1 - free) * poisson_ratio**2)
    return Corrections(
        give=extra * profile.thickness / 2 if profile.is_leaf else 0.0,
        stiffening=stiffening if profile.is_leaf else stiffening / math.exp(extra),
        bending_factor=STRESS_MARGIN * math.exp(bending),
        tension_factor=STRESS_MARGIN * math.exp(tension),
    )


def out_of_range(profile: Profile, depth: float, poisson_ratio: float) -> list[str]:
    """A phrase for each variable that lies outside the fit."""
    ranges, phrases = RANGES[_family(profile)], []
    for name, value in variables(profile, depth, poisson_ratio).items():
        low, high = ranges[name]
        if not 0.999 * low <= value <= 1.001 * high:
            unit = "" if name in ("Poisson's ratio", "exponent") else " hinge thicknesses"
            phrases.append(f"its {name} is {value:.3g}{unit}, and the fit covers {low} to {high}")
    return phrases


def variables(profile: Profile, depth: float, poisson_ratio: float) -> dict[str, float]:
    """The fit's variables. A sharp corner counts as the smallest fillet that the fit covers."""
    thickness = profile.thickness
    values = {
        "length": profile.length / thickness,
        "flat length": (profile.length - 2 * profile.fillet_radius) / thickness,
        "fillet radius": profile.fillet_radius / thickness
        or RANGES["corner-filleted"]["fillet radius"][0],
        "shoulder": (profile.shoulder / thickness - 1) / 2,
        "depth": depth / thickness,
        "Poisson's ratio": poisson_ratio,
        "exponent": profile.exponent,
    }
    return {name: values[name] for name in RANGES[_family(profile)]}


def features(family: Contour, values: dict[str, float], plate_share: float) -> Reals:
    """The variables' logarithms, scaled and clipped to run from 0 to 1, and the plate share.

    The share is 0 for a free strip and 1 for a plate. Peak stress follows it closely.
    """
    scaled = [
        math.log(min(max(values[name], low), high) / low) / math.log(high / low)
        for name, (low, high) in RANGES[family].items()
    ]
    return np.array([*scaled, math.sqrt(max(plate_share, 0.0))])


def kernel(squared_distances: Reals) -> Reals:
    """Matérn's, of order 5/2."""
    distances = np.sqrt(squared_distances)
    return np.asarray((1 + distances + squared_distances / 3) * np.exp(-distances))


def _anticlastic_share(
    profile: Profile, depth: float, poisson_ratio: float, curvature: float
) -> float:
    """How much cross curvature a long strip keeps when it is bent hard (Ashwell's effect).

    The strip's energy is that of a plate times 1 − ν²·kept(x), where x is the depth over the
    decay length of an edge load on a cylinder. Its derivative gives the secant stiffness.
    """
    x = depth * (3 * (1 - poisson_ratio**2) * (curvature / profile.thickness) ** 2) ** 0.25
    if x < 0.3:
        return float(1 - x**4 / 90)
    if x > 30:
        return float(1.5 / x)
    across = math.sinh(x) + math.sin(x)
    kept = 2 * (math.cosh(x) - math.cos(x)) / (x * across)
    return float(0.75 * kept + math.sinh(x) * math.sin(x) / across**2)


def _family(profile: Profile) -> Contour:
    return "corner-filleted" if profile.is_leaf else profile.contour


@cache
def _regressions(family: Contour) -> tuple[Reals, Reals, Reals, Reals]:
    """The samples; then the squared scales, weights and means, with a row for each quantity."""
    text = (
        resources.files("leafbar.design.mechanics.flexure").joinpath("fit.json").read_text("utf-8")
    )
    data = json.loads(text)[family]
    fits = [data[name] for name in ("plate share", "flexibility", "bending", "tension")]
    scales, weights, means = (
        np.array([fit[key] for fit in fits]) for key in ("scales", "weights", "mean")
    )
    return np.array(data["samples"]), scales**2, weights, means
