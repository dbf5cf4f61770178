"""Fit the hinge corrections to finite-element solids, and write the flexures' fit.json.

    python tools/fit_hinges.py

Needs the `fem` extra. Solved samples are kept in build/, so a run can be resumed.
It prints each fit's leave-one-out error.
"""

import itertools
import json
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from hinge_elasticity import Quarter, terms_for
from hinge_solid import quarter_mesh
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.stats import qmc

from leafbar.design.mechanics.flexure.fit import (
    LOADS,
    QUANTITIES,
    RANGES,
    beam_lengths,
    features,
    kernel,
)
from leafbar.design.mechanics.flexure.profile import Contour, Profile
from leafbar.design.plane import Reals

ROOT = Path(__file__).parents[1]
COUNTS: dict[Contour, int] = {
    "corner-filleted": 512,
    "circular": 256,
    "elliptical": 256,
    "power-function": 256,
}
USUAL = {
    "fillet radius": (0.3, 3),
    "flat length": (1, 150),
    "length": (2.5, 50),
    "shoulder": (0.5, 7),
    "depth": (1.5, 50),
    "Poisson's ratio": (0.27, 0.45),
    "exponent": (2, 8),
}
"""Half as many samples again lie within these ranges, where most hinges do."""
Sample = dict[str, Any]


def samples(family: Contour) -> list[Sample]:
    """Sobol points in the logarithms, crowded toward the ends, where a fit strays."""
    names, rows = list(RANGES[family]), []
    for ranges, count in ((RANGES[family], COUNTS[family]), (USUAL, COUNTS[family] // 2)):
        even = qmc.Sobol(len(names), seed=1).random(count)
        points = even / 2 + (1 - np.cos(np.pi * even)) / 4
        low, high = np.log([ranges[name] for name in names]).T
        rows += [dict(zip(names, row, strict=True)) for row in np.exp(low + points * (high - low))]
    for row in rows:
        if "fillet radius" in row:
            row["shoulder"] = max(row["shoulder"], row["fillet radius"])
    return rows


def profile_of(family: Contour, sample: Sample) -> Profile:
    radius, shoulder = sample.get("fillet radius", 0.0), 1 + 2 * sample["shoulder"]
    length = sample.get("length") or sample["flat length"] + 2 * radius
    return Profile(family, length, 1.0, shoulder, radius, sample.get("exponent", 4.0))


def solve(family: Contour, index: int, sample: Sample) -> Sample:
    """The sample with its results. Three-dimensional effects are ratios on one coarse mesh."""
    store = ROOT / "build" / "hinge-samples" / f"{family}-{index}.json"
    if store.exists():
        return dict(json.loads(store.read_text()))
    profile, poisson_ratio = profile_of(family, sample), sample["Poisson's ratio"]
    fine, coarse, depth = quarter_mesh(profile, 3.5), quarter_mesh(profile, 0.6), sample["depth"]
    plane, rough, solid = (
        np.array([model.respond(load) for load in LOADS])
        for model in (
            Quarter(profile, fine, None, poisson_ratio),
            Quarter(profile, coarse, None, poisson_ratio),
            Quarter(profile, coarse, depth, poisson_ratio, terms_for(depth)),
        )
    )
    result = sample | {"plane": plane.tolist(), "ratios": (solid / rough).tolist()}
    store.parent.mkdir(parents=True, exist_ok=True)
    store.write_text(json.dumps(result))
    return result


def fit(family: Contour, results: list[Sample]) -> dict[str, Any]:
    """The regressions that `fit.fitted` reads."""
    plane, ratios, poisson_ratio = (
        np.array([result[name] for result in results])
        for name in ("plane", "ratios", "Poisson's ratio")
    )
    squared, leaf = poisson_ratio[:, None] ** 2, family == "corner-filleted"
    beam = np.array(
        [beam_lengths(profile_of(family, own), own["Poisson's ratio"]) for own in results]
    )
    shares, lengths = (1 - ratios[..., 0]) / squared, plane[..., 0]
    points = [features(family, *pair) for pair in zip(results, shares[:, 0], strict=True)]
    names = [*RANGES[family], "plate share"]
    # Each target has the features that it does not depend on, and the relative error in stiffness
    # or stress that one unit of error in it causes.
    planar, ones = ["depth", "Poisson's ratio", "plate share"], np.ones_like(beam)
    targets = {
        "share": (shares, [], squared * ones),
        "length": (lengths - beam, planar, 1 / lengths)
        if leaf
        else (np.log(lengths / beam), planar, ones),
        "factor": (np.log(plane[..., 1]), planar, ones),
        "von Mises": (np.log(ratios[..., 1]), [], ones),
        "principal": (np.log(ratios[..., 2]), [], ones),
    }
    special = {"even share": ["plate share"], "sway length": ["depth", "plate share"]}
    fits: dict[str, Any] = {"samples": np.round(points, 4).tolist()}
    for quantity, (index, load) in itertools.product(QUANTITIES, enumerate(LOADS)):
        name, (target, unused, effect) = f"{load} {quantity}", targets[quantity]
        used = ~np.isin(names, special.get(name, unused))
        fits[name], errors = regress(np.array(fits["samples"]), target[:, index], used)
        errors = 100 * effect[:, index] * errors
        usual = errors[COUNTS[family] :]
        print(
            f"{family:16} {name:15} rms {errors.std():.2f}%, worst {np.abs(errors).max():.1f}%, "
            f"within the usual ranges {usual.std():.2f}% and {np.abs(usual).max():.1f}%"
        )
    return fits


def regress(points: Reals, target: Reals, used: np.ndarray) -> tuple[dict[str, Any], Reals]:
    """Length scales and noise by maximum likelihood. Also returns the leave-one-out errors."""
    centred = target - target.mean()
    squares = (points[:, None, used] - points[None, :, used]) ** 2

    def covariance(logs: Reals) -> Reals:
        return kernel(squares @ np.exp(2 * logs[:-1])) + np.exp(logs[-1]) * np.eye(len(target))

    def misfit(logs: Reals) -> tuple[float, Reals]:
        factor = cho_factor(covariance(logs))
        inverse = cho_solve(factor, np.eye(len(target)))
        weights = inverse @ centred
        value = len(target) / 2 * np.log(centred @ weights) + np.log(np.diag(factor[0])).sum()
        slopes = (inverse - len(target) * np.outer(weights, weights) / (centred @ weights)) / 2
        distances = np.sqrt(squares @ np.exp(2 * logs[:-1]))
        falls = -slopes * (1 + distances) * np.exp(-distances) / 3
        gradient = np.tensordot(falls, squares) * np.exp(2 * logs[:-1])
        return float(value), np.append(gradient, np.trace(slopes) * np.exp(logs[-1]))

    bounds = [(-3.0, 3.0)] * used.sum() + [(-13.0, -3.0)]
    start = np.append(np.zeros(used.sum()), -9.0)
    logs = minimize(misfit, start, jac=True, bounds=bounds, options={"maxiter": 40}).x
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
