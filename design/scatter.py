"""How the tolerances on hinge thickness and modulus scatter force, stress and path error.

Each hinge's thickness varies on its own. The rod model is solved at every corner of that box and
at the middle of each face. The worst case is read from those, and the Monte Carlo runs on a
quadratic surface through them.
"""

import itertools
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from leafbar.design.errors import InfeasibleError, trials
from leafbar.design.hinge_fit import corrections
from leafbar.design.motion import Motion, rigid_drive
from leafbar.design.plane import Reals
from leafbar.design.rod.solver import solve
from leafbar.design.rod.structure import System

SAMPLES, SEED = 10_000, 0
CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=4)))
_TRIALS = np.vstack([np.zeros(4), CORNERS, np.eye(4), -np.eye(4)])
_EVERY = 5
"""The steps of the stroke that are solved."""


@dataclass(frozen=True)
class Spread:
    """`worst` is the lowest and highest within the tolerances; `likely` holds 99% of parts."""

    nominal: float
    worst: tuple[float, float]
    likely: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Scatter:
    """A spec with a stroke holds that stroke, and one with a force alone holds the force."""

    thickness_tolerance: float
    modulus_tolerance: float
    force: Spread
    travel: Spread
    peak_stress: Spread
    path_error: Spread
    overstressed_share: float


def worst_stress(motion: Motion) -> Reals:
    """Each hinge's governing stress at its worst corner of the tolerances."""
    spec = motion.mechanism.spec
    stiffer = 1 + spec.tolerance.modulus if spec.load.has_stroke else 1.0
    return np.asarray(
        stiffer * np.max([trial.governing_stress for trial in _perturbed(motion, CORNERS)], axis=0)
    )


def scatter(motion: Motion) -> Scatter:
    spec, layout = motion.mechanism.spec, motion.mechanism.layout
    parts = _perturbed(motion, _TRIALS)
    end = -1 if motion.end else 0
    force, travel = (
        np.abs([getattr(trial, name)[end] for trial in parts]) for name in ("force", "travel")
    )
    stress = np.array([trial.stress.max(axis=0) for trial in parts])
    carrier = motion.mechanism.rod_ending_at("coupler", layout.coupler_point)
    moved = np.array([trial.deflections[carrier].displacements[:, -1] for trial in parts])
    poses = rigid_drive(spec, layout).poses(np.concatenate([trial.travel for trial in parts]))
    if np.isnan(poses).any():
        raise InfeasibleError("Within its tolerances the linkage reaches a dead point.")
    errors = moved - spec.linkage.displacement(poses, "coupler", layout.coupler_point).reshape(
        moved.shape
    )

    # A tolerance is three standard deviations, and parts outside it are rejected.
    draws = np.random.default_rng(SEED).normal(0, 1 / 3, (SAMPLES, 5))
    draws = draws[np.abs(draws).max(axis=1) <= 1]
    features, fitted = _quadratic(draws[:, :4]), np.linalg.pinv(_quadratic(_TRIALS))

    def spread(solved: Reals, drawn: Reals, power: int) -> tuple[Spread, Reals]:
        """`power` is that of the modulus in the quantity."""
        extremes = np.outer(solved, (1 + spec.tolerance.modulus * np.array([-1, 1])) ** power)
        drawn = drawn * (1 + spec.tolerance.modulus * draws[:, 4]) ** power
        low, high = np.clip(np.percentile(drawn, [0.5, 99.5]), extremes.min(), extremes.max())
        return Spread(
            float(solved[0]),
            (float(extremes.min()), float(extremes.max())),
            (float(low), float(high)),
        ), drawn

    def surface(values: Reals) -> Reals:
        """Through the nominal part exactly, since most draws are near it."""
        return np.asarray(values[0] + features @ (fitted @ (values - values[0])))

    held = int(spec.load.has_stroke)
    peak_stress, drawn_stress = spread(
        stress.max(axis=1), np.exp(surface(np.log(stress))).max(axis=1), held
    )
    return Scatter(
        thickness_tolerance=spec.tolerance.on(layout.hinges[0].profile.thickness),
        modulus_tolerance=spec.tolerance.modulus,
        force=spread(force, np.exp(surface(np.log(force))), held)[0],
        travel=spread(travel, np.exp(surface(np.log(travel))), held - 1)[0],
        peak_stress=peak_stress,
        path_error=spread(
            np.abs(errors).max(axis=1), np.abs(surface(errors)).max(axis=1), held - 1
        )[0],
        overstressed_share=float(np.mean(drawn_stress > spec.allowable_stress)),
    )


def why_no_scatter(motion: Motion) -> str:
    """The cause, and the widest tolerance of a few that this same part can be analysed for."""
    spec, reason = motion.mechanism.spec, ""
    thickness = motion.mechanism.layout.hinges[0].profile.thickness
    given = spec.tolerance.on(thickness)
    widest = thickness / 2 if given > thickness / 2 else given / 2
    for tolerance in (
        given,
        *(float(f"{widest * share:.2g}") for share in (1, 0.9, 0.5, 0.2, 0.05)),
    ):
        mechanism = copy(motion.mechanism)
        mechanism.spec = replace(spec, tolerance=replace(spec.tolerance, thickness=tolerance))
        try:
            scatter(replace(motion, mechanism=mechanism))
        except InfeasibleError as error:
            reason = reason or str(error)
        else:
            return f"{reason} They can be with tolerance.thickness = {tolerance:g}."
    return reason


def _quadratic(points: Reals) -> Reals:
    first, second = np.triu_indices(points.shape[1])
    return np.hstack([points, points[:, first] * points[:, second]])


def _perturbed(motion: Motion, offsets: Reals) -> list[Motion]:
    """The motion with each hinge's thickness moved by its share of the tolerance, as one batch."""
    nominal, spec = motion.mechanism, motion.mechanism.spec
    thickness = nominal.layout.hinges[0].profile.thickness
    tolerance = spec.tolerance.on(thickness)
    if tolerance > 0.5 * thickness:
        raise InfeasibleError(
            f"A tolerance of {tolerance:g} mm is more than half the hinge thickness of "
            f"{thickness:.3g} mm.",
            trials("tolerance.thickness", thickness, 0.495, 0.25, 0.1, 0.02),
        )
    hinges, fits = {}, {}
    for index, (hinge, curvature) in enumerate(
        zip(nominal.layout.hinges, nominal.curvatures, strict=True)
    ):
        for offset in (-1, 0, 1):
            change = offset * tolerance
            profile = replace(
                hinge.profile,
                thickness=thickness + change,
                shoulder=hinge.profile.shoulder + change,
            )
            hinges[index, offset] = replace(hinge, profile=profile)
            fits[index, offset] = corrections(
                profile, spec.section.depth, spec.material.poisson_ratio, curvature
            )
    mechanisms = [
        nominal.with_hinges(
            *zip(*((hinges[key], fits[key]) for key in enumerate(row)), strict=True)
        )
        for row in offsets.tolist()
    ]

    pattern = motion.pattern if spec.load.has_stroke else None
    values = (motion.force if pattern is None else motion.values)[::_EVERY]
    guess = np.repeat(motion.states[::_EVERY, None], len(offsets), axis=1)
    batch = System.stack([mechanism.system for mechanism in mechanisms])
    states, done = solve(
        batch, nominal.control(pattern), nominal.targets(pattern, values[:, None]), guess
    )
    return [
        Motion(
            mechanism,
            motion.pattern,
            values,
            states[:, index] if done[:, index].all() else mechanism.equilibria(pattern, values),
            motion.end // _EVERY,
        )
        for index, mechanism in enumerate(mechanisms)
    ]
