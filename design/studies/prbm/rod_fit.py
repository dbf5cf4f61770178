"""A link fitted to the rod's path, by Howell's rule: stay within a tolerance for longest."""

import math
from collections.abc import Callable

import numpy as np

from leafbar.design.errors import InfeasibleError
from leafbar.design.plane import Reals
from leafbar.design.studies.prbm.link import Case, Link, torque
from leafbar.design.studies.prbm.rod_path import RodPath, load_arm, rod_path

PATH_TOLERANCE = 0.005
"""On the tip's distance from the link's circle, over its displacement."""
LOAD_TOLERANCE = 0.05
"""On the spring's torque, over the loads'."""

Band = Callable[[float], tuple[Reals, Reals]]
"""From a tolerance to the least and the greatest value that meet it in each state."""


def fit(case: Case, up_to: float = math.pi) -> Link:
    """If the tolerances hold up to a link angle of `up_to`, the errors are made least."""
    path, arm = rod_path(case), load_arm(case)
    moved = path.displacements
    if moved[0].imag < 1e-3 * abs(moved[0]) or abs(moved[0]) < 1e-9:
        raise _no_link()

    def radii(tolerance: float) -> tuple[Reals, Reals]:
        slack = tolerance * np.abs(moved)
        chord = (np.abs(moved) ** 2 - slack**2) / 2
        return chord / (slack - moved.real), chord / np.maximum(-slack - moved.real, 1e-300)

    # Each state's own circle gives its link angle before gamma is known.
    own = 2 * np.arctan2(-moved.real, moved.imag)
    gamma, _ = _widest(radii, PATH_TOLERANCE, own, up_to)
    if up_to < math.pi:
        gamma, _ = _widest(radii, PATH_TOLERANCE, path.link_angles(gamma), up_to)
    theta_max = min(path_limit(path, gamma), up_to)

    thetas = path.link_angles(gamma)
    rates = torque(case, path.loads, thetas, gamma, arm) / thetas
    if not (0 < gamma < 2 and rates[0] > 0):
        raise _no_link()
    k_theta, theta_max_load = _widest(
        lambda tolerance: (rates * (1 - tolerance), rates * (1 + tolerance)),
        LOAD_TOLERANCE,
        thetas,
        theta_max,
    )
    return Link(
        gamma=gamma,
        k_theta=k_theta,
        c_theta=tip_slope(path, gamma, theta_max),
        theta_max=theta_max,
        theta_max_load=theta_max_load,
        load_arm=arm,
    )


def path_limit(path: RodPath, gamma: float, *, last: bool = False) -> float:
    """The link angle at which the path first leaves its tolerance, or last does."""
    # A fitted gamma touches the tolerance on the way.
    excess = path.path_errors(gamma) - 1.001 * PATH_TOLERANCE
    start = int(np.flatnonzero(excess <= 0).max(initial=0)) if last else 0
    return _first_crossing(excess[start:], path.link_angles(gamma)[start:])


def load_limit(path: RodPath, gamma: float, k_theta: float, arm: float) -> float:
    """The link angle at which the spring's torque first leaves its tolerance."""
    thetas = path.link_angles(gamma)
    needed = torque(path.case, path.loads, thetas, gamma, arm)
    return _first_crossing(np.abs(k_theta * thetas - needed) - LOAD_TOLERANCE * needed, thetas)


def tip_slope(path: RodPath, gamma: float, theta_max: float) -> float:
    """cθ: the least-squares line through the origin, over evenly spaced link angles."""
    thetas = np.maximum.accumulate(np.concatenate([[0], path.link_angles(gamma)]))
    even = np.linspace(0, max(theta_max, thetas[1]), 201)
    even = (even[1:] + even[:-1]) / 2
    rotations = np.interp(even, thetas, np.concatenate([[0], path.rotations]))
    return float(even @ rotations / (even @ even))


def _widest(band: Band, tolerance: float, thetas: Reals, up_to: float) -> tuple[float, float]:
    """The constant that stays in the band for longest, and the link angle where it leaves."""
    count = max(int(np.searchsorted(np.maximum.accumulate(thetas), up_to, side="right")), 1)

    def narrowed(tolerance: float) -> tuple[Reals, Reals]:
        low, high = band(tolerance)
        return np.maximum.accumulate(low[:count]), np.minimum.accumulate(high[:count])

    low, high = narrowed(tolerance)
    if low[-1] > high[-1]:
        last = max(int(np.argmax(low > high)), 1) - 1
        # The band closes from one side; the other side's bound is the answer.
        rising = low[last + 1] - low[last] > high[last] - high[last + 1]
        value = high[last] if rising else low[last]
        return float(value), _first_crossing(low - high, thetas[:count])
    tight = 0.0
    for _ in range(40):
        middle = (tight + tolerance) / 2
        low, high = narrowed(middle)
        tight, tolerance = (middle, tolerance) if low[-1] > high[-1] else (tight, middle)
    return float(narrowed(tolerance)[0][-1]), min(up_to, float(thetas.max()))


def _first_crossing(excess: Reals, thetas: Reals) -> float:
    over = np.flatnonzero(excess > 0)
    if not len(over):
        return float(thetas.max())
    if over[0] == 0:
        return 0.0
    pair = slice(over[0] - 1, over[0] + 1)
    return float(np.interp(0, excess[pair], thetas[pair]))


def _no_link() -> InfeasibleError:
    return InfeasibleError(
        "No single link follows this beam: its opposing moment holds the tip back, or bends it "
        "away from the force. Reduce the moment."
    )
