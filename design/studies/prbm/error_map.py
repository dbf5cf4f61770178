"""The combined model's worst errors against the rod, over load angle and μ."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from leafbar.design.plane import Reals
from leafbar.design.studies.prbm import combined, rod_fit
from leafbar.design.studies.prbm.link import Case
from leafbar.design.studies.prbm.models import errors

ANGLES = tuple(math.radians(angle) for angle in range(20, 171, 10))
MUS = tuple(step / 10 for step in range(11))


@dataclass(frozen=True, eq=False)
class ErrorMap:
    """Each grid has a row per angle and a column per μ, and holds sizes of relative errors."""

    angles: Reals
    mus: Reals
    grids: dict[str, Reals]


def error_map(angles: Sequence[float] = ANGLES, mus: Sequence[float] = MUS) -> ErrorMap:
    cells = [[_worst(angle, mu) for mu in mus] for angle in angles]
    grids = {
        name: np.array([[cell[name] for cell in row] for row in cells]) for name in cells[0][0]
    }
    return ErrorMap(np.array(angles), np.array(mus), grids)


def _worst(angle: float, mu: float) -> dict[str, float]:
    """Each within the model's own limit on the link angle."""
    case, link = Case(angle=angle, distributed_angle=angle, mu=mu), combined.link(angle, mu)
    found = errors("combined", case, link)
    on_path, loaded = found.thetas <= link.theta_max, found.thetas <= link.theta_max_load
    return {
        "gamma": abs(link.gamma / rod_fit.fit(case).gamma - 1),
        "path": found.path[on_path].max(),
        "tip_angle": np.abs(found.tip_angle[on_path]).max(),
        "load": np.abs(found.load[loaded]).max(),
    }
