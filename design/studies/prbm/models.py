"""The five models behind one face, and their errors against the rod."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from leafbar.design.plane import Reals
from leafbar.design.studies.prbm import combined, howell, rod_fit
from leafbar.design.studies.prbm.link import Case, Link, Loads, torque
from leafbar.design.studies.prbm.request import Model
from leafbar.design.studies.prbm.rod_path import rod_path


@dataclass(frozen=True, eq=False)
class Errors:
    """Relative errors along the rod's path, at the link angles `thetas`.

    `load` is that of the loads which the link needs for the rod's deflection, and is NaN where
    the model gives none.
    """

    thetas: Reals
    path: Reals
    tip_angle: Reals
    load: Reals


def link_for(model: Model, case: Case, up_to: float = math.pi) -> Link:
    if model == "combined":
        return combined.link(case.angle, case.mu)
    if model == "rod":
        return rod_fit.fit(case, up_to)
    return {
        "end-force": howell.end_force,
        "end-moment": howell.end_moment,
        "small-length": howell.small_length,
    }[model](case)


def corrections(model: Model, case: Case, theta: Any) -> tuple[Any, Any]:
    """The factors on the force and the distributed load. Only the combined model has any."""
    if model != "combined":
        return 1.0, 1.0
    return combined.corrections(case.angle, np.minimum(theta, last_angle(model, case)))


def last_angle(model: Model, case: Case) -> float:
    """Past this link angle, the model says nothing about loads."""
    return combined.last_corrected(case.angle) if model == "combined" else math.pi


def drive(model: Model, case: Case, link: Link, loads: Loads, theta: Any) -> Any:
    """The corrected loads' torque. In equilibrium it equals KΘ·Θ."""
    force, distributed = corrections(model, case, theta)
    corrected = Loads(force * loads.force, distributed * loads.distributed, loads.moment)
    return torque(case, corrected, theta, link.gamma, link.load_arm)


def errors(model: Model, case: Case, link: Link) -> Errors:
    path = rod_path(case)
    thetas = loaded = path.link_angles(link.gamma)
    if model == "combined":  # Its correction factors are for Θ from the deflection alone.
        loaded = np.arcsin(np.clip(path.displacements.imag / link.gamma, -1, 1))
    needed = drive(model, case, link, path.loads, loaded)
    usable = (needed > 0) & (thetas <= last_angle(model, case))
    return Errors(
        thetas=thetas,
        path=path.path_errors(link.gamma),
        tip_angle=link.c_theta * thetas / np.where(path.rotations, path.rotations, np.nan) - 1,
        load=link.k_theta * loaded / np.where(usable, needed, np.nan) - 1,
    )
