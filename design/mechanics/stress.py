"""Stresses in a bent mechanism, from its rods' moments and forces and from its plates.

A ductile material is held to its von Mises stress. A crack opens under the largest principal
stress, which in a deep flexure is up to an eighth higher. So fatigue, and a brittle material, take
that too.
"""

from collections.abc import Sequence

import numpy as np

from leafbar.design.mechanics.brief import Brief
from leafbar.design.mechanics.flexure.peaks import faces, peak_stress
from leafbar.design.mechanics.mechanism import Mechanism
from leafbar.design.mechanics.rod.member import Deflection
from leafbar.design.plane import Reals


def hinge_stress(mechanism: Mechanism, hinges: Sequence[Deflection]) -> Reals:
    """The peak, with a row per state and a column per hinge."""
    brief, each = (
        mechanism.brief,
        zip(hinges, mechanism.layout.flexures, mechanism.fits, strict=True),
    )
    peaks = [
        peak_stress(bent, own.profile, fit, brief.material, brief.depth) for bent, own, fit in each
    ]
    return np.stack(peaks, axis=-1)


def fatigue_stress(mechanism: Mechanism, hinges: Sequence[Deflection]) -> Reals:
    """For each hinge, the steady stress equivalent to cycling through all the states."""
    brief = mechanism.brief
    return np.array(
        [
            max(
                _cycled(
                    brief, faces(bent, flexure.profile, fit, factors, brief.material, brief.depth)
                )
                for factors in (fit.von_mises, fit.principal)
            )
            for bent, flexure, fit in zip(
                hinges, mechanism.layout.flexures, mechanism.fits, strict=True
            )
        ]
    )


def body_stress(
    mechanism: Mechanism, states: Reals, deflections: Sequence[Deflection], cycled: bool = False
) -> dict[str, float]:
    """The highest in each body over all the states, or the steady equivalent of cycling them."""
    brief, poses, first = mechanism.brief, mechanism.network.poses(states), len(mechanism.fits)
    found = [
        (sheet.cut.body, sheet.plate.stresses(sheet.displacements(poses)))
        for sheet in mechanism.sheets
    ]
    for body, thickness, bent in zip(
        mechanism.owners[first:], mechanism.thicknesses[first:], deflections[first:], strict=True
    ):
        mean = bent.forces / (brief.depth * thickness)
        flexure, zero = 6 * bent.moments / (brief.depth * thickness**2), 0 * mean.real
        places = [[mean.real + flexure, zero, zero], [mean.real - flexure, zero, zero]]
        found.append((body, np.concatenate([*places, [mean.real, zero, 1.5 * mean.imag]], axis=-1)))
    peaks: dict[str, float] = {}
    for body, (xx, yy, xy) in found:
        centre, radius = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
        peak = float(np.sqrt(centre**2 + 3 * radius**2).max(initial=0))
        if cycled:
            peak = _cycled(brief, centre + np.copysign(radius, centre))
        elif brief.material.brittle:
            peak = float((centre + radius).max(initial=peak))
        peaks[body] = max(peaks.get(body, 0.0), peak)
    return peaks


def _cycled(brief: Brief, signed: Reals) -> float:
    """At the worst place, for stresses with a row per state."""
    assert brief.fatigue
    highest, lowest, strength = (
        signed.max(axis=0),
        signed.min(axis=0),
        brief.material.yield_strength,
    )
    return float(brief.fatigue.equivalent(highest, lowest, strength).max(initial=0))
