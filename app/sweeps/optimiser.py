"""Search within bounds for the design that is best by one metric and passes every check."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from leafbar.design.errors import InfeasibleError, SpecError
from leafbar.design.plane import Reals
from leafbar.sweeps.evaluation import OK, Outcome, Study
from leafbar.sweeps.headings import key_named
from leafbar.sweeps.metrics import Goal
from leafbar.sweeps.variables import amount
from leafbar.sweeps.workers import Workers

Bounds = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Optimum:
    """`before` is the goal's value for the spec as it stands, if that can be built."""

    values: dict[str, float]
    value: float
    before: float | None
    evaluations: int


def read_bounds(settings: list[str]) -> Bounds:
    bounds = {}
    for setting in settings:
        key, _, words = setting.partition("=")
        name, ends = key_named(key), words.split(":")
        if len(ends) != 2 or not (low := amount(name, ends[0])) < (high := amount(name, ends[1])):
            raise SpecError(
                f"--free {setting} is not a range. Write KEY=LOW:HIGH, with LOW below HIGH."
            )
        if name in bounds:
            raise SpecError(f"{name} is freed twice. Keep one.")
        bounds[name] = (low, high)
    return bounds


def optimise(
    study: Study,
    bounds: Bounds,
    start: Mapping[str, float],
    goal: Goal,
    budget: int,
    workers: Workers,
    tick: Callable[[], object],
) -> Optimum:
    """A third of the budget explores the whole box in parallel; Nelder-Mead refines the best.

    `start` holds the spec's own values of the free keys, where it has them.
    """
    low, high = np.array(list(bounds.values())).T
    tried: dict[tuple[float, ...], float] = {}
    reasons: list[str] = []

    def case(shares: Reals) -> dict[str, float]:
        """Rounded, so that the values printed are the ones that were built."""
        places = 5 - np.floor(np.log10(high - low)).astype(int)
        values = (
            min(max(round(float(v), int(n)), a), b)
            for v, n, a, b in zip(
                low + shares * (high - low), places, low.tolist(), high.tolist(), strict=True
            )
        )
        return dict(zip(bounds, values, strict=True))

    def score(values: dict[str, float], outcome: Outcome) -> float:
        tick()
        if outcome.status != OK:
            reasons.append(outcome.status)
        elif math.isnan(outcome.metrics[goal.name]):
            raise SpecError(
                f"This kind of part, or its material, has no {goal.name}. Choose another --goal."
            )
        tried[tuple(values.values())] = goal.sign * outcome.metrics.get(
            goal.name, goal.sign * 1e300
        )
        return tried[tuple(values.values())]

    def objective(shares: Reals) -> float:
        values = case(shares)
        known = tried.get(tuple(values.values()))
        return score(values, study.evaluate(0, values)) if known is None else known

    own = np.array([start.get(name, (a + b) / 2) for name, (a, b) in bounds.items()])
    seeds = [
        np.clip((own - low) / (high - low), 0, 1),
        *qmc.LatinHypercube(len(bounds), seed=0).random(budget // 3),
    ]
    cases = [case(seed) for seed in seeds]
    for number, outcome in workers.run(study, enumerate(cases)):
        score(cases[number], outcome)
    if min(tried.values()) >= 1e300:
        raise InfeasibleError(
            f"None of {len(cases)} designs within the bounds can be built. The first: {reasons[0]}"
        )
    for reach in (
        0.15,
        0.04,
        0.01,
    ):  # A fresh simplex gets past a kink that has flattened the last.
        best = (np.array(min(tried, key=tried.__getitem__)) - low) / (high - low)
        simplex = np.vstack([best, best + reach * np.diag(np.where(best < 0.5, 1, -1))])
        if (left := budget - len(tried)) > len(bounds):
            options = {"maxfev": left, "initial_simplex": simplex, "xatol": 1e-3, "fatol": math.inf}
            minimize(
                objective,
                best,
                method="Nelder-Mead",
                bounds=[(0, 1)] * len(bounds),
                options=options,
            )
    found = min(tried, key=tried.__getitem__)
    before = study.evaluate(0, {}).metrics.get(goal.name)
    return Optimum(
        dict(zip(bounds, found, strict=True)), goal.sign * tried[found], before, len(tried)
    )
