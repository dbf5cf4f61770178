"""Stresses in a bent mechanism, from its rods' moments and forces."""

from collections.abc import Iterator, Sequence

import numpy as np

from leafbar.design.mechanics.mechanism import Mechanism
from leafbar.design.mechanics.rod.member import Deflection
from leafbar.design.plane import Reals

CORNER_FACTOR = 2.0
"""Our allowance for the stress at a link's rounded corners and at the load hole."""
SLAB_FACTOR = 1.2
"""Likewise for a slab, whose mesh already shows most of the stress at its corners."""


def hinge_stress(mechanism: Mechanism, hinges: Sequence[Deflection]) -> Reals:
    """Peak von Mises stress, with a row per state and a column per hinge."""
    return np.stack([_peak(*stresses) for stresses in _in_hinges(mechanism, hinges)], axis=-1)


def fatigue_stress(mechanism: Mechanism, hinges: Sequence[Deflection]) -> Reals:
    """For each hinge, the steady stress equivalent to cycling through all the states."""
    fatigue, strength = mechanism.brief.fatigue, mechanism.brief.material.yield_strength
    assert fatigue
    return np.array(
        [
            fatigue.equivalent(faces.max(axis=0), faces.min(axis=0), strength).max()
            for faces, _ in _in_hinges(mechanism, hinges)
        ]
    )


def body_stress(
    mechanism: Mechanism, states: Reals, deflections: Sequence[Deflection]
) -> dict[str, float]:
    """The highest stress in each body, over all the states."""
    poses, bars = mechanism.network.poses(states), len(mechanism.layout.flexures)
    peaks = {
        sheet.slab.body: SLAB_FACTOR
        * float(sheet.plate.peak_stress(sheet.displacements(poses)).max())
        for sheet in mechanism.sheets
    }
    for body, thickness, bent in zip(
        mechanism.owners[bars:], mechanism.thicknesses[bars:], deflections[bars:], strict=True
    ):
        stress = peak_stress(bent, mechanism.brief.depth, thickness, CORNER_FACTOR, CORNER_FACTOR)
        peaks[body] = max(peaks.get(body, 0.0), float(stress.max()))
    return peaks


def peak_stress(
    bent: Deflection, depth: float, thickness: Reals | float, bending: float, tension: float
) -> Reals:
    """In one rod, for each state, given its stress factors in bending and in tension."""
    return _peak(*_stresses(bent, depth, thickness, bending, tension))


def _in_hinges(mechanism: Mechanism, hinges: Sequence[Deflection]) -> Iterator[tuple[Reals, Reals]]:
    for flexure, fit, bent in zip(mechanism.layout.flexures, mechanism.fits, hinges, strict=True):
        thickness = flexure.profile.thickness_at(bent.member.distances)
        yield _stresses(
            bent, mechanism.brief.depth, thickness, fit.bending_factor, fit.tension_factor
        )


def _stresses(
    bent: Deflection, depth: float, thickness: Reals | float, bending: float, tension: float
) -> tuple[Reals, Reals]:
    """The signed stress along both faces, and the von Mises stress along the neutral axis."""
    mean = bent.forces / (depth * thickness)
    flexure, pull = bending * 6 * bent.moments / (depth * thickness**2), tension * mean.real
    return np.concatenate([pull + flexure, pull - flexure], axis=-1), np.sqrt(
        mean.real**2 + 3 * (1.5 * mean.imag) ** 2
    )


def _peak(faces: Reals, core: Reals) -> Reals:
    return np.asarray(np.maximum(np.abs(faces).max(axis=-1), core.max(axis=-1)))
