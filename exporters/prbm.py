"""A pseudo-rigid-body model as JSON, and its error map as a table. Angles are in degrees."""

import csv
import io
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from leafbar.design.studies.prbm.error_map import ErrorMap
from leafbar.design.studies.prbm.result import Prbm
from leafbar.exporters.result import FORMAT_VERSION


def record(prbm: Prbm) -> dict[str, Any]:
    solution = prbm.solution and asdict(prbm.solution)
    if solution:
        solution |= {name: math.degrees(solution[name]) for name in ("theta", "tip_angle")}
    return {
        "format_version": FORMAT_VERSION,
        "model": prbm.model,
        "angle": round(math.degrees(prbm.case.angle), 10),
        "mu": prbm.case.mu,
        "moment_share": prbm.case.moment_share,
        "gamma": prbm.gamma,
        "k_theta": prbm.k_theta,
        "c_theta": prbm.c_theta,
        "theta_max": round(math.degrees(prbm.theta_max), 10),
        "theta_max_load": round(math.degrees(prbm.theta_max_load), 10),
        "load_arm": prbm.load_arm,
        "corrections": correction_table(prbm),
        "solution": solution,
        "warnings": list(prbm.warnings),
    }


def correction_table(prbm: Prbm) -> dict[str, list[float]] | None:
    if prbm.model != "combined":
        return None
    thetas = np.linspace(0, prbm.theta_max_load, 6)
    force, distributed = zip(*map(prbm.corrections, thetas), strict=True)
    return {
        "theta": np.degrees(thetas).round(10).tolist(),
        "chi_force": list(force),
        "chi_distributed": list(distributed),
    }


def map_record(errors: ErrorMap) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "angles": np.degrees(errors.angles).round(10).tolist(),
        "mus": errors.mus.tolist(),
        **{f"{name}_error": grid.tolist() for name, grid in errors.grids.items()},
    }


def map_table(errors: ErrorMap) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["angle", "mu", *(f"{name}_error" for name in errors.grids)])
    for row, angle in enumerate(np.degrees(errors.angles)):
        for column, mu in enumerate(errors.mus):
            cells = (angle, mu, *(grid[row, column] for grid in errors.grids.values()))
            writer.writerow(f"{cell:.6g}" for cell in cells)
    return text.getvalue().encode()
