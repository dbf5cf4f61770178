"""The stress in one bent flexure."""

import numpy as np

from leafbar.design.library.materials import Material
from leafbar.design.mechanics.flexure import curling
from leafbar.design.mechanics.flexure.corrections import Corrections, Factors
from leafbar.design.mechanics.flexure.profile import Profile
from leafbar.design.mechanics.rod.member import Deflection
from leafbar.design.plane import Reals

STRESS_MARGIN = 1.015
"""Covers most of the scatter of the fit, so that it seldom errs on the unsafe side."""
SWAY_POWER = 1.25
"""The two loads peak in different places. With this, mixes of them are within 2% of solids."""


def peak_stress(
    bent: Deflection, profile: Profile, fit: Corrections, material: Material, depth: float
) -> Reals:
    """For each state: von Mises', or a brittle material's principal stress if that is higher."""
    mean = bent.forces / (depth * profile.thickness_at(bent.member.distances))
    stresses = [
        np.abs(faces(bent, profile, fit, fit.von_mises, material, depth)),
        np.sqrt(mean.real**2 + 3 * (1.5 * mean.imag) ** 2),
    ]
    if material.brittle:
        stresses.append(faces(bent, profile, fit, fit.principal, material, depth))
    return np.asarray(np.concatenate(stresses, axis=-1).max(axis=-1))


def faces(
    bent: Deflection,
    profile: Profile,
    fit: Corrections,
    factors: Factors | None,
    material: Material,
    depth: float,
) -> Reals:
    """The signed stress along one face and then the other. With no `factors` it is the nominal."""
    distances = bent.member.distances
    thickness = profile.thickness_at(distances)
    flexure, pull = (
        6 * bent.moments / (depth * thickness**2),
        bent.forces.real / (depth * thickness),
    )
    if factors:
        curvature = 2 * flexure / (material.youngs_modulus * thickness)
        crowding = curling.crowding(depth, thickness, material.poisson_ratio, curvature)
        edge = curling.edge_factor(crowding, material.poisson_ratio)
        developed = curling.developed(crowding, fit.bending_length / depth)
        near, factor = fit.nearness(profile, distances), _loaded(bent.moments, factors)
        middle = factors.between if profile.is_leaf else factor
        middle = middle + developed * np.maximum(edge - middle, 0)
        factor += (factors.plane_strain - factor) * curling.flattened(crowding)
        flexure *= STRESS_MARGIN * (
            near * factor + (1 - near) * middle if profile.is_leaf else middle
        )
        pull *= STRESS_MARGIN * (near * factors.pull + 1 - near)
    flexure, pull = np.concatenate([flexure, -flexure], axis=-1), np.tile(pull, 2)
    both = np.maximum(flexure * pull, 0) / np.maximum((flexure + pull) ** 2, 1e-300)
    return np.asarray((flexure + pull) * (1 - 4 * both * (factors.apart if factors else 0.0)))


def _loaded(moments: Reals, factors: Factors) -> Reals:
    """What the moment gains from the middle on is sway, and the rest is even."""
    even = moments[..., [moments.shape[-1] // 2]] * moments / np.maximum(moments**2, 1e-300)
    return np.asarray(
        factors.even + (factors.sway - factors.even) * (1 - even.clip(0, 1)) ** SWAY_POWER
    )
