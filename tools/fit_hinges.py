"""Fit the hinge corrections to CalculiX solids, and write the flexures' fit.json.

    python tools/fit_hinges.py

Needs `ccx` and the `fem` extra. Solved samples are kept in build/, so a run can be resumed.
It prints each fit's leave-one-out error.
"""

import json
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from hinge_solid import bend, quarter_mesh, tension_factor
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.stats import qmc

from leafbar.design.mechanics.flexure.fit import RANGES, features, kernel
from leafbar.design.mechanics.flexure.profile import Contour, Profile
from leafbar.design.plane import Reals

ROOT = Path(__file__).parents[1]
COUNTS: dict[Contour, int] = {
    "corner-filleted": 512,
    "circular": 256,
    "elliptical": 128,
    "power-function": 256,
}
Sample = dict[str, float]


def samples(family: Contour) -> list[Sample]:
    """Sobol points in the logarithms, crowded toward the ends, where a fit strays."""
    ranges = RANGES[family]
    points = (1 - np.cos(np.pi * qmc.Sobol(len(ranges), seed=1).random(COUNTS[family]))) / 2
    low, high = np.log(list(ranges.values())).T
    rows = [dict(zip(ranges, row, strict=True)) for row in np.exp(low + points * (high - low))]
    for row in rows:
        if "fillet radius" in row:
            row["shoulder"] = max(row["shoulder"], row["fillet radius"])
    return rows


def solve(family: Contour, index: int, sample: Sample) -> Sample:
    """The sample with its results. Three-dimensional effects are ratios on one coarse mesh."""
    store = ROOT / "build" / "hinge-samples" / f"{family}-{index}.json"
    if store.exists():
        return dict(json.loads(store.read_text()))
    radius, poisson_ratio = sample.get("fillet radius", 0.0), sample["Poisson's ratio"]
    length = sample.get("length") or sample["flat length"] + 2 * radius
    shoulder = 1 + 2 * sample["shoulder"]
    profile = Profile(family, length, 1.0, shoulder, radius, sample.get("exponent", 4.0))
    fine, coarse = quarter_mesh(profile, 3.5), quarter_mesh(profile, 1.3)
    plane, rough = bend(profile, fine, None, 0.0), bend(profile, coarse, None, 0.0)
    solid = bend(profile, coarse, sample["depth"], poisson_ratio)
    result = sample | {
        "beam": profile.bending_length(),
        "plane": plane.bending_length,
        "plate share": (1 - solid.bending_length / rough.bending_length) / poisson_ratio**2,
        "bending": plane.stress_factor * solid.stress_factor / rough.stress_factor,
        "tension": tension_factor(profile, fine),
    }
    store.parent.mkdir(parents=True, exist_ok=True)
    store.write_text(json.dumps(result))
    return result


def fit(family: Contour, results: list[Sample]) -> dict[str, Any]:
    """The regressions that `fit.corrections` reads."""
    beam, plane, share, bending, tension, poisson_ratio = (
        np.array([result[name] for result in results])
        for name in ("beam", "plane", "plate share", "bending", "tension", "Poisson's ratio")
    )
    points = np.round([features(family, result, result["plate share"]) for result in results], 4)
    names = [*RANGES[family], "plate share"]
    planar = [name not in ("depth", "Poisson's ratio", "plate share") for name in names]
    leaf = family == "corner-filleted"
    # Each target has the features it depends on, and the relative error in stiffness or stress
    # that one unit of error in it causes.
    targets = {
        "flexibility": (plane - beam, planar, 1 / plane)
        if leaf
        else (np.log(plane / beam), planar, 1),
        "plate share": (share, [name != "plate share" for name in names], poisson_ratio**2),
        "bending": (np.log(bending), [True] * len(names), 1),
        "tension": (np.log(tension), planar, 1),
    }
    fits: dict[str, Any] = {"samples": points.tolist()}
    for name, (target, used, effect) in targets.items():
        fits[name], errors = regress(points, target, np.array(used))
        errors = 100 * effect * errors
        usual = np.abs(errors[poisson_ratio < 0.37]).max()
        print(
            f"{family:16} {name:12} rms {errors.std():.2f}%, worst {np.abs(errors).max():.1f}%, "
            f"worst with Poisson's ratio below 0.37 {usual:.1f}%"
        )
    return fits


def regress(points: Reals, target: Reals, used: np.ndarray) -> tuple[dict[str, Any], Reals]:
    """Length scales and noise by maximum likelihood. Also returns the leave-one-out errors."""
    centred = target - target.mean()
    squares = (points[:, None, used] - points[None, :, used]) ** 2

    def covariance(logs: Reals) -> Reals:
        return kernel(squares @ np.exp(2 * logs[:-1])) + np.exp(logs[-1]) * np.eye(len(target))

    def misfit(logs: Reals) -> float:
        factor = cho_factor(covariance(logs))
        spread = centred @ cho_solve(factor, centred)
        return float(len(target) / 2 * np.log(spread) + np.log(np.diag(factor[0])).sum())

    bounds = [(-3.0, 3.0)] * used.sum() + [(-13.0, -3.0)]
    start = np.append(np.zeros(used.sum()), -9.0)
    logs = minimize(misfit, start, bounds=bounds, options={"maxiter": 20, "eps": 1e-5}).x
    inverse = np.linalg.inv(covariance(logs))
    scales, weights = np.zeros(len(used)), inverse @ centred
    scales[used] = np.exp(logs[:-1])
    fitted = {
        "mean": target.mean(),
        "scales": scales.tolist(),
        "weights": weights.round(6).tolist(),
    }
    return fitted, weights / np.diag(inverse)


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    fits = {}
    with ProcessPoolExecutor() as pool:
        for family in COUNTS:
            jobs = [pool.submit(solve, family, *item) for item in enumerate(samples(family))]
            fits[family] = fit(family, [job.result() for job in jobs])
    (ROOT / "design/mechanics/flexure/fit.json").write_text(
        json.dumps(fits, separators=(",", ":")) + "\n"
    )


if __name__ == "__main__":
    main()
