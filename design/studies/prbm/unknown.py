"""Solve for the deflection, one load or the rigidity: on the link, or on the rod itself."""

import cmath
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from leafbar.design.errors import InfeasibleError
from leafbar.design.studies.prbm.link import Case, Link, Loads, mix
from leafbar.design.studies.prbm.models import drive, last_angle, link_for
from leafbar.design.studies.prbm.request import LOADS, Problem, Request
from leafbar.design.studies.prbm.rod_path import rod_tip

_WIDEST = 1e7
"""How far the search for an unknown goes from its first guess, as a ratio."""


@dataclass(frozen=True, kw_only=True)
class Balance:
    """An equilibrium. `values` has the deflection, the three loads and the rigidity.

    `tip` is a fraction of the length.
    """

    values: dict[str, float]
    loads: Loads
    case: Case
    link: Link
    theta: float
    tip: complex
    tip_angle: float


def solve(request: Request, problem: Problem) -> Balance:
    values = problem.known
    if problem.unknown != "deflection":
        values = _load_or_rigidity(request, problem)
    loads = _loads(values, problem.length)
    case = _case(request, loads)
    link = link_for(request.model, case, request.up_to)
    if request.model == "rod":
        tip, tip_angle = rod_tip(case, loads)
        theta = cmath.phase(tip - 1 + link.gamma) % math.tau
    else:
        if problem.unknown == "deflection":
            theta = _link_angle(request, case, link, loads)
        else:
            sine = values["deflection"] / (link.gamma * problem.length)
            if sine > 1 or (theta := math.asin(sine)) > last_angle(request.model, case):
                raise _out_of_reach(request, problem)
        tip, tip_angle = 1 - link.gamma + cmath.rect(link.gamma, theta), link.c_theta * theta
    return Balance(
        values={"deflection": problem.length * tip.imag} | values,
        loads=loads,
        case=case,
        link=link,
        theta=theta,
        tip=tip,
        tip_angle=tip_angle,
    )


def _loads(values: Mapping[str, float], length: float) -> Loads:
    force, distributed, moment = (values[name] * length / values["rigidity"] for name in LOADS)
    return Loads(force * length, distributed * length**2, moment)


def _case(request: Request, loads: Loads) -> Case:
    mu, moment_share = mix(loads)
    return replace(request.case, mu=mu, moment_share=moment_share)


def _link_angle(request: Request, case: Case, link: Link, loads: Loads) -> float:
    def excess(theta: float) -> float:
        return float(link.k_theta * theta - drive(request.model, case, link, loads, theta))

    last = last_angle(request.model, case)
    if excess(0) >= 0:
        raise InfeasibleError(
            f"{request.spell('moment')} turns the link against the forces. Make it less negative."
        )
    if excess(last) < 0:
        raise InfeasibleError(
            f"The loads turn the link past {math.degrees(last):.3g}°, where the {request.model} "
            f"model ends. Reduce them{_or_rod(request)}."
        )
    return float(brentq(excess, 0, last, xtol=1e-300, maxiter=2000))


def _load_or_rigidity(request: Request, problem: Problem) -> dict[str, float]:
    """The unknown changes the mix of loads, and so the link. It is found with both."""
    length, unknown, known = problem.length, problem.unknown, problem.known
    across = known["deflection"] / length
    if across >= 1:
        raise _out_of_reach(request, problem)
    if unknown == "rigidity":
        per_size = sum(map(abs, _loads(known | {unknown: 1.0}, length)))
    else:
        per_size = known["rigidity"] / length ** {"moment": 1, "force": 2}.get(unknown, 3)

    def values(size: float) -> dict[str, float]:
        """`size` is the dimensionless unknown load, or the sum of them all."""
        return known | {unknown: per_size / size if unknown == "rigidity" else per_size * size}

    def shortfall(size: float) -> float:
        loads = _loads(values(size), length)
        case = _case(request, loads)
        if request.model == "rod":
            return 1 - rod_tip(case, loads)[0].imag / across
        link = link_for(request.model, case)
        theta = math.asin(min(across / link.gamma, 1.0))
        return float(1 - drive(request.model, case, link, loads, theta) / (link.k_theta * theta))

    guess = across / request.case.flexible
    short = shortfall(guess) > 0
    # A rod's deflection passes a peak, which a long step would miss.
    rise = 1.1 if request.model == "rod" else 4.0
    try:
        size = _root(shortfall, guess, rise if short else 0.25, short=short)
    except InfeasibleError:
        raise _out_of_reach(request, problem) from None
    if size is not None:
        return values(size)
    if short:
        raise _out_of_reach(request, problem)
    raise InfeasibleError(
        f"{request.spell('deflection')} = {known['deflection']:g} is less than the other loads "
        f"give with no {request.spell(unknown)}. Increase it, or reduce them."
    )


def _root(
    shortfall: Callable[[float], float], size: float, factor: float, *, short: bool
) -> float | None:
    """The first, in steps of `factor` from `size`, where the shortfall has the sign `short`."""
    for _ in range(math.ceil(math.log(_WIDEST) / abs(math.log(factor)))):
        if (shortfall(size * factor) > 0) != short:
            root = float(brentq(shortfall, size, size * factor, xtol=1e-11 * size))
            return root if abs(shortfall(root)) < 1e-3 else None
        size *= factor
    return None


def _out_of_reach(request: Request, problem: Problem) -> InfeasibleError:
    return InfeasibleError(
        f"{request.spell('deflection')} = {problem.known['deflection']:g} is beyond the reach of "
        f"the {request.model} model under these loads. Reduce it{_or_rod(request)}."
    )


def _or_rod(request: Request) -> str:
    return f", or set {request.spell('model')} to rod" if request.model == "combined" else ""
