"""Hinges and bars as rods, and what a bent hinge shows."""

from functools import lru_cache
from typing import Any

import numpy as np

from leafbar.design.library.materials import Material
from leafbar.design.mechanics.flexure.corrections import Corrections
from leafbar.design.mechanics.flexure.fit import SHEAR_COEFFICIENT
from leafbar.design.mechanics.flexure.placed import Flexure
from leafbar.design.mechanics.flexure.profile import Profile
from leafbar.design.mechanics.rod.member import Deflection, Flexibility, Member, rod
from leafbar.design.plane import Reals, unit

SPARE_STATIONS, BAR_MODES, BAR_STATIONS = 2, 3, 4
_UNIT_BAR = rod(0j, 1, 1, lambda _: (1, 1, 1), modes=BAR_MODES, stations=BAR_STATIONS)


@lru_cache(maxsize=1024)
def flexure_rod(flexure: Flexure, fit: Corrections, material: Material, depth: float) -> Member:
    flexibility, give = flexibilities(flexure.profile, fit, material, depth)
    return rod(
        flexure.start,
        flexure.axis,
        flexure.profile.length,
        flexibility,
        modes=flexure.modes,
        stations=flexure.modes + SPARE_STATIONS,
        panels=flexure.profile.panels(),
        end_give=give,
    )


def flexibilities(
    profile: Profile, fit: Corrections, material: Material, depth: float
) -> tuple[Flexibility, float]:
    """Those along a flexure's rod, and that of the spring at each of its ends."""

    def along(distances: Reals) -> tuple[Reals, Reals, Reals]:
        bending, stretch, shear = _flexibility(material, depth, profile.thickness_at(distances))
        return (
            bending / fit.stiffening_at(profile, distances),
            fit.stretch * stretch,
            fit.shear * shear,
        )

    thinnest = _flexibility(material, depth, profile.thickness)[0]
    return along, fit.give * thinnest * (fit.far + fit.grading)


@lru_cache(maxsize=1024)
def bar_rod(
    start: complex, end: complex, thickness: float, material: Material, depth: float
) -> Member:
    """A uniform rod is a scaled copy of the unit one, which is quicker than making it anew."""
    bending, stretch, shear = map(float, _flexibility(material, depth, thickness))
    length, one = abs(end - start), _UNIT_BAR
    return Member(
        distances=length * one.distances,
        points=start + (end - start) * one.distances,
        tangents=unit(end - start) * one.tangents,
        weights=length * one.weights,
        integral=length * one.integral,
        stretch=stretch * one.stretch,
        shear=shear * one.shear,
        turns=one.turns,
        end_turns=one.end_turns,
        moments=one.moments / (bending * length),
        stiffness=one.stiffness / (bending * length),
    )


def effective_delta(bent: Deflection) -> float:
    """Where a hinge turns, as a fraction of its length.

    That is the centroid of its curvature, by least squares over the states. A hinge that bends
    into an S without turning has no such point, and gets its middle.
    """
    weights, turns = bent.member.weights, bent.end_rotation - bent.start_rotation
    skews = turns / 2 - (bent.rotations @ weights / weights.sum() - bent.start_rotation)
    turning, skewing = turns @ turns, skews @ skews / 0.4**2
    bending = turning**2 + skewing**2
    return float(0.5 + (turns @ skews) * turning / bending) if bending else 0.5


def spring_rate(member: Member, delta: float) -> float:
    """Of a spring at the pivot that stores the hinge's energy, in N·mm/rad.

    A hinge turns about a point off its middle only under a moment that varies along it, and
    that part of the moment stores energy without turning it.
    """
    uniform, varying = np.diag(member.stiffness)[:2]
    return float(uniform * (1 + (2 * delta - 1) ** 2 * uniform / varying))


def _flexibility(material: Material, depth: float, thickness: Any) -> tuple[Any, Any, Any]:
    area = depth * thickness
    return (
        12 / (material.youngs_modulus * area * thickness**2),
        1 / (material.youngs_modulus * area),
        1 / (SHEAR_COEFFICIENT * material.shear_modulus * area),
    )
