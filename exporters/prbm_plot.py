"""A pseudo-rigid-body model beside the exact rod, and the map of its errors."""

import math

import numpy as np
from matplotlib.figure import Figure

from leafbar.design.studies.prbm.error_map import ErrorMap
from leafbar.design.studies.prbm.models import errors
from leafbar.design.studies.prbm.result import Prbm
from leafbar.design.studies.prbm.rod_fit import PATH_TOLERANCE
from leafbar.design.studies.prbm.rod_path import rod_path
from leafbar.exporters.figures import ACCENT, INK, LINKAGE, save

TITLES = {
    "gamma": "Link length (gamma)",
    "path": "Tip position",
    "tip_angle": "Tip angle",
    "load": "Load",
}


def picture(prbm: Prbm) -> bytes:
    figure = Figure(figsize=(13, 4.6), dpi=90, layout="constrained")
    figure.suptitle(
        f"{prbm.model} model: gamma {prbm.gamma:.4f}, k_theta {prbm.k_theta:.5g}, "
        f"c_theta {prbm.c_theta:.4f}",
        x=0.01,
        ha="left",
    )
    plane, position, others = figure.subplots(1, 3)
    found, gamma = errors(prbm.model, prbm.case, prbm), prbm.gamma
    turned = prbm.solution.theta if prbm.solution else prbm.theta_max
    last = max(1.1 * max(prbm.theta_max, prbm.theta_max_load, turned), found.thetas[0])
    shown = np.maximum.accumulate(found.thetas) <= last

    tips = 1 + np.append(0, rod_path(prbm.case).displacements[shown])
    arc = 1 + gamma * np.expm1(1j * np.linspace(0, last, 100))
    link = np.array([0, 1 - gamma, 1 + gamma * np.expm1(1j * turned)])
    plane.plot(tips.real, tips.imag, color=ACCENT, label="exact rod")
    plane.plot(arc.real, arc.imag, "--", color=LINKAGE, label="link")
    plane.plot(link.real, link.imag, "o-", color=INK, label=f"Θ = {math.degrees(turned):.3g}°")
    plane.set(title="Tip path", xlabel="x / l", ylabel="y / l")
    plane.set_aspect("equal", adjustable="datalim")

    degrees = np.degrees(found.thetas[shown])
    position.plot(degrees, 100 * found.path[shown], color=ACCENT)
    position.axhline(100 * PATH_TOLERANCE, color=LINKAGE, linestyle="--", label="tolerance")
    position.set(title="Error in tip position", ylabel="% of the displacement")
    others.plot(degrees, 100 * found.load[shown], color=ACCENT, label="load")
    others.plot(degrees, 100 * found.tip_angle[shown], color=LINKAGE, label="tip angle")
    low, high = others.get_ylim()
    others.set(
        title="Errors in load and tip angle", ylabel="%", ylim=(max(low, -25), min(high, 25))
    )
    for axes, limit, label in (
        (position, prbm.theta_max, "limit for the path"),
        (others, prbm.theta_max_load, "limit for loads"),
    ):
        axes.axvline(math.degrees(limit), color=INK, linestyle=":", label=label)
        axes.set_xlabel("link angle Θ (degrees)")
    for axes in (plane, position, others):
        axes.legend(fontsize=8)
    return save(figure)


def map_picture(found: ErrorMap) -> bytes:
    figure = Figure(figsize=(11, 7), dpi=90, layout="constrained")
    figure.suptitle(
        "Worst error of the combined model against the rod, within its limits", x=0.01, ha="left"
    )
    for axes, (name, grid) in zip(figure.subplots(2, 2).flat, found.grids.items(), strict=True):
        cells = axes.pcolormesh(np.degrees(found.angles), found.mus, 100 * grid.T, vmin=0)
        figure.colorbar(cells, label="%")
        axes.set(title=TITLES[name], xlabel="load angle (degrees)", ylabel="μ")
    return save(figure)
