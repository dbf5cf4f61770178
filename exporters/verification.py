"""The outcome of a finite-element check, as JSON and as a picture of the stress."""

import math
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from leafbar.design.model.design import Hinge, Output
from leafbar.design.plane import Complexes
from leafbar.exporters.figures import draw_outline, save
from leafbar.exporters.result import FORMAT_VERSION, encode
from leafbar.verification.part import Part
from leafbar.verification.solid.check import Verification, predictions

CLOSE_UPS = 4
LONGEST = 40
"""In thicknesses. A longer stretch of leaf would be too thin to show its stress."""
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]


def record(part: Part, check: Verification) -> bytes:
    design, effort = part.design, "torque" if part.design.layout.drive.torque else "force"
    computed, predicted = (
        _extras(effort, check.outputs, check.rotation, check.peak_effort, check.last_pose),
        _extras(effort, design.outputs, design.load.rotation, *predictions(design)),
    )
    return encode(
        {
            "format_version": FORMAT_VERSION,
            "leafbar_version": version("leafbar"),
            "name": part.name,
            "force": design.load.force,
            **({} if design.load.torque is None else {"torque": design.load.torque}),
            "travel": check.travel,
            **computed,
            "hinges": [hinge.name for hinge in design.hinges],
            "peak_stress": check.peak_stress,
            "part_stress": check.part_stress,
            "principal_stress": check.principal_stress,
            "allowable_stress": design.allowable_stress,
            "overstressed": check.overstressed,
            "misses_travel": check.misses_travel,
            "predicted": {
                "travel": design.load.travel,
                **predicted,
                "peak_stress": [hinge.peak_stress for hinge in design.hinges],
            },
            "difference": {
                "travel": check.travel_difference,
                "stress": check.stress_difference,
                **({} if check.effort_difference is None else {effort: check.effort_difference}),
                **({"outputs": check.output_differences} if check.outputs else {}),
            },
            "mesh_error": {
                "travel": check.travel_error,
                "stress": check.stress_error,
                **({} if check.effort_error is None else {effort: check.effort_error}),
            },
            "elements": len(check.mesh.triangles),
            "warnings": check.warnings,
            "spec": design.spec.to_dict(),
        }
    )


def _extras(
    effort: str,
    outputs: Sequence[Output],
    rotation: float | None,
    peak_effort: float | None,
    last_pose: Output | None,
) -> dict[str, Any]:
    """The figures that only some parts have. Angles are in degrees."""

    def moved(output: Output) -> dict[str, Any]:
        return {"displacement": output.displacement, "rotation": math.degrees(output.rotation)}

    figures = {
        "rotation": rotation and math.degrees(rotation),
        f"peak_{effort}": peak_effort,
        "last_pose": last_pose and moved(last_pose),
        "outputs": [{"name": output.name, **moved(output)} for output in outputs],
    }
    return {key: value for key, value in figures.items() if value is not None}


def most_stressed(check: Verification, count: int) -> list[int]:
    """The numbers of so many hinges, in the part's order."""
    return sorted(np.argsort(check.peak_stress)[-count:].tolist())


def picture(part: Part, check: Verification) -> bytes:
    """The deflected part over its outline at rest, and its most stressed hinges close up."""
    hinges, nodes, shown = part.design.hinges, check.mesh.nodes, most_stressed(check, CLOSE_UPS)
    figure = Figure(figsize=(13, 7.5), dpi=100, layout="constrained")
    grid = figure.add_gridspec(len(shown), 2, width_ratios=(3, 2))
    whole = figure.add_subplot(grid[:, 0])
    draw_outline(
        whole, part.outline, part.chord_tolerance, facecolor="none", linewidth=0.4, zorder=0
    )
    colours = _paint(whole, nodes + check.displacements, check, np.ones(len(nodes), dtype=bool))
    whole.use_sticky_edges = False
    whole.margins(0.04)
    whole.set(xlabel="x (mm)", ylabel="y (mm)")
    reach = (
        f"{check.travel:.4g} mm"
        if check.rotation is None
        else f"{math.degrees(check.rotation):.4g}°"
    )
    whole.set_title(f"{part.name}: {reach}, {check.part_stress:.4g} MPa", parse_math=False)
    for row, index in enumerate(shown):
        _close_up(figure.add_subplot(grid[row, 1]), hinges[index], check.peak_stress[index], check)
    measure = "von Mises or principal" if part.design.material.brittle else "von Mises"
    figure.colorbar(
        colours,
        ax=figure.axes,
        format="%.3g",
        label=f"{measure} stress, highest over depth and stroke (MPa)",
    )
    return save(figure)


def _close_up(axes: Axes, hinge: Hinge, peak: float, check: Verification) -> None:
    """At rest. Of a long leaf, the stretch round its peak."""
    local = (check.mesh.nodes - complex(hinge.start)) / hinge.axis
    length = min(hinge.length, LONGEST * hinge.thickness)
    hottest = local[np.abs(check.von_mises - peak).argmin()].real
    start = float(np.clip(hottest - length / 2, 0, hinge.length - length))
    half = max(length / 8, hinge.thickness + hinge.fillet_radius)
    near = np.abs(local - start - length / 2) < length + 3 * hinge.profile.shoulder
    _paint(axes, local, check, near)
    axes.set(xlim=(start - half, start + length + half), ylim=(-half, half), yticks=[])
    axes.set_title(
        f"Hinge {hinge.name}: {peak:.4g} MPa, predicted {hinge.peak_stress:.4g}",
        fontsize=10,
        parse_math=False,
    )


def _paint(axes: Axes, points: Complexes, check: Verification, shown: np.ndarray) -> ScalarMappable:
    triangles = check.mesh.triangles[shown[check.mesh.triangles].any(axis=1)][:, _QUARTERS].reshape(
        -1, 3
    )
    axes.set_aspect("equal")
    mesh, levels = (
        Triangulation(points.real, points.imag, triangles),
        np.linspace(0, check.part_stress, 41),
    )
    return axes.tricontourf(mesh, check.von_mises, levels=levels, cmap="turbo")
