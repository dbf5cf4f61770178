"""Hinges and bars as rods, and what a bent hinge shows."""

import math
from functools import lru_cache

import numpy as np

from leafbar.design.library.materials import Material
from leafbar.design.mechanics.flexure.fit import Corrections
from leafbar.design.mechanics.flexure.placed import Flexure
from leafbar.design.mechanics.flexure.profile import Profile
from leafbar.design.mechanics.rod.member import Deflection, Member, rod
from leafbar.design.plane import Reals, unit

SPARE_STATIONS, BAR_MODES, BAR_STATIONS = 2, 3, 4
SHEAR_COEFFICIENT = 5 / 6
_UNIT_BAR = rod(0j, 1, 1, lambda _: (1, 1, 1), modes=BAR_MODES, stations=BAR_STATIONS)


@lru_cache(maxsize=1024)
def flexure_rod(
    flexure: Flexure,
    fit: Corrections,
    material: Material,
    depth: float,
    spread: tuple[float, float],
) -> Member:
    """`spread` is the length of leaf that each end adds to its stretch."""
    profile = flexure.profile
    bending, stretch, _ = _flexibility(material, depth, profile.thickness, fit.stiffening)

    def stiffening(distances: Reals) -> Reals | float:
        if not (flexure.graded and profile.is_leaf):
            return fit.stiffening
        return graded_stiffening(profile, fit.stiffening, depth, material.poisson_ratio, distances)

    member = rod(
        flexure.start,
        flexure.axis,
        profile.length,
        lambda s: _flexibility(material, depth, profile.thickness_at(s), stiffening(s)),
        modes=flexure.modes,
        stations=flexure.modes + SPARE_STATIONS,
        panels=profile.panels(),
        end_give=fit.give * float(bending),
    )
    member.stretch[[0, -1]] += stretch * np.array(spread) / member.weights[[0, -1]]
    return member


def graded_stiffening(
    profile: Profile, mean: float, depth: float, poisson_ratio: float, distances: Reals
) -> Reals:
    """The plate effect along a leaf, with its `mean` under an even moment kept.

    The shoulders stop the cross curvature, and the leaf's twisting stiffness lets it back over
    about a third of the depth. A leaf that bends into an S bends most just there.
    """
    flat, squared = profile.length / 2 - profile.fillet_radius, poisson_ratio**2
    decay = depth * math.sqrt((1 - poisson_ratio) / 6) / flat
    places = np.minimum(np.abs(distances - profile.length / 2) / flat, 1.0)
    held = (np.exp((places - 1) / decay) + np.exp((-places - 1) / decay)) / (
        1 + math.exp(-2 / decay)
    )
    usual, wanted = squared * decay * math.tanh(1 / decay), 1 - 1 / mean
    if wanted <= usual:
        return np.asarray(1 / (1 - wanted * held / (decay * math.tanh(1 / decay))))
    return np.asarray(
        1 / (1 - squared * held - (wanted - usual) * (1 - held) / (1 - usual / squared))
    )


def spread_length(profile: Profile) -> float:
    """A force has to spread from a flexure's root into the whole shoulder, like a flow out of a
    slot. That adds a length of leaf which grows with the logarithm of the step.
    """
    root = profile.thickness + (0.6 if profile.is_leaf else 2) * profile.rise
    return -profile.thickness / math.pi * math.log(math.sin(math.pi / 2 * root / profile.shoulder))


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


def _flexibility(
    material: Material, depth: float, thickness: Reals | float, stiffening: Reals | float = 1.0
) -> tuple[Reals | float, Reals | float, Reals | float]:
    area = depth * thickness
    return (
        12 / (stiffening * material.youngs_modulus * area * thickness**2),
        1 / (material.youngs_modulus * area),
        1 / (SHEAR_COEFFICIENT * material.shear_modulus * area),
    )
