"""A load case, and the rigid link that stands for the beam under it.

With g for `gamma`, the link has length g·l and turns by Θ, so the tip is at
l(1 − g + g cos Θ, g sin Θ) and turns by cθ·Θ. Its spring has the rate g·KΘ·EI/l. Loads are made
dimensionless with l and EI.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from leafbar.design.mechanics.flexure.profile import Profile

LOAD_ARM = 0.4
"""Where the whole distributed load on a plain strip acts, as a fraction of the link."""


class Loads(NamedTuple):
    """Fl²/EI, wl³/EI and Ml/EI, as numbers or arrays."""

    force: Any
    distributed: Any
    moment: Any


@dataclass(frozen=True, kw_only=True)
class Case:
    """A beam's shape and the mix of its loads. Angles are in radians from the beam at rest.

    `mu` is 1 for an end force alone and 0 for a distributed load alone. `moment_share` is the end
    moment over |M| + Fl + wl²/2. The first `flexible` part of the length bends; it is a plain
    strip unless it has a `profile`.
    """

    angle: float
    distributed_angle: float
    mu: float = 1.0
    moment_share: float = 0.0
    flexible: float = 1.0
    profile: Profile | None = None

    def loads(self, size: Any) -> Loads:
        """The loads with this mix. `size` is √(Fl²/EI) + ∛(wl³/EI) if there is no moment."""
        force, distributed = (self.mu * size) ** 2, ((1 - self.mu) * size) ** 3
        rest = 1 - abs(self.moment_share)
        if not rest:
            return Loads(0 * size, 0 * size, self.moment_share * size**2)
        return Loads(force, distributed, self.moment_share / rest * (force + distributed / 2))


@dataclass(frozen=True, kw_only=True)
class Link:
    """`theta_max` limits Θ for the tip's path, and `theta_max_load` for the loads."""

    gamma: float
    k_theta: float
    c_theta: float
    theta_max: float
    theta_max_load: float
    load_arm: float = LOAD_ARM


def mix(loads: Loads) -> tuple[float, float]:
    """The `mu` and `moment_share` of these loads."""
    end, spread = loads.force**0.5, loads.distributed ** (1 / 3)
    total = abs(loads.moment) + loads.force + loads.distributed / 2
    return end / (end + spread) if spread else 1.0, loads.moment / total if total else 0.0


def torque(case: Case, loads: Loads, theta: Any, gamma: float, load_arm: float) -> Any:
    """The loads' torque about the pivot over gamma·EI/l. In equilibrium it equals KΘ·Θ."""
    return (
        loads.force * np.sin(case.angle - theta)
        + load_arm * loads.distributed * np.sin(case.distributed_angle - theta)
        + loads.moment / gamma
    )
