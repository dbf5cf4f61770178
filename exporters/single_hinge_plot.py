"""A single hinge's shapes and polodes, with its rotation and stress along the path."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from leafbar.design.plane import Complexes
from leafbar.design.studies.single_hinge.analysis import HingeAnalysis, HingeMotion
from leafbar.exporters.figures import ACCENT, INK, LINKAGE, METAL, save

SHAPES = 5
COLOURS = {"load": ACCENT, "compare": LINKAGE}


def picture(analysis: HingeAnalysis) -> bytes:
    figure = Figure(figsize=(14, 6), dpi=90, layout="constrained")
    figure.suptitle(analysis.spec.name, x=0.01, ha="left", parse_math=False)
    panels = figure.subplot_mosaic("abc;abd", width_ratios=(3, 3, 2))
    whole, close, turning, stress = (panels[key] for key in "abcd")
    _draw_shapes(whole, analysis)
    for name, motion in analysis.motions.items():
        colour, near = COLOURS[name], _near(analysis, motion)
        _line(whole, motion.load_point, ":", color=colour, label=f"{name}: load point")
        for axes in (whole, close):
            fixed = _broken(motion, motion.fixed_polode, near)
            _line(axes, fixed, color=colour, label=f"{name}: fixed polode")
        moving = _broken(motion, motion.moving_polode, near)
        _line(close, moving, "--", color=colour, label=f"{name}: moving polode, body at rest")
        if near[0]:
            _line(close, motion.fixed_polode[:1], "o", color=colour, label=f"{name}: start")
        _draw_circle(whole, motion, colour, name)
        turning.plot(motion.time, np.degrees(motion.rotation), color=colour)
        stress.plot(motion.time, motion.peak_stress, color=colour)
    center = analysis.motion.overall_center
    if center and abs(complex(center)) < _reach(analysis):
        for axes in (whole, close):
            axes.plot(*center, "+", color=INK, markersize=11, label="overall centre")
    strength = analysis.spec.material.yield_strength
    if strength < 3 * analysis.motion.peak_stress.max():
        stress.axhline(strength, color=INK, linestyle=":", label="yield")
        stress.legend(fontsize=8)
    turning.set(title="Rotation", ylabel="degrees")
    stress.set(title="Peak stress", ylabel="MPa", xlabel="fraction of the path")
    for axes, title in ((whole, "Deflected shapes"), (close, "Polodes")):
        axes.set(title=title, xlabel="x (mm)", ylabel="y (mm)")
        axes.set_aspect("equal", adjustable="datalim")
        axes.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=2)
    return save(figure)


def _draw_shapes(axes: Axes, analysis: HingeAnalysis) -> None:
    motion = analysis.motion
    half = analysis.spec.profile.thickness_at(analysis.stations) / 2
    last = len(motion.time) - 1
    for row in np.linspace(0, last, SHAPES).round().astype(int):
        across = 1j * half * np.exp(1j * motion.section_angles[row])
        edge = np.concatenate([motion.shapes[row] + across, (motion.shapes[row] - across)[::-1]])
        alpha = 1.0 if row == last else 0.4
        axes.fill(edge.real, edge.imag, facecolor=METAL, edgecolor=INK, linewidth=0.7, alpha=alpha)
        arm = np.array([motion.tip[row], motion.load_point[row]])
        _line(axes, arm, ".-", color=INK, alpha=alpha)


def _draw_circle(axes: Axes, motion: HingeMotion, colour: str, name: str) -> None:
    """A large circle runs off the plot, and does not shrink the hinge."""
    center, radius = motion.inflection_center[-1], motion.inflection_radius[-1]
    if np.isfinite(radius):
        ring = center + radius * np.exp(2j * np.pi * np.linspace(0, 1, 1441))
        size = np.abs(motion.shapes).max()
        ring[np.abs(ring - motion.shapes[-1].mean()) > 1.2 * size] = np.nan
        _line(axes, ring, "-.", color=colour, linewidth=0.8, label=f"{name}: inflection circle")


def _reach(analysis: HingeAnalysis) -> float:
    return 2 * (analysis.spec.profile.length + abs(analysis.spec.point))


def _near(analysis: HingeAnalysis, motion: HingeMotion) -> Any:
    return np.abs(motion.fixed_polode) < _reach(analysis)


def _broken(motion: HingeMotion, points: Complexes, near: Any) -> Complexes:
    """With gaps where a polode jumps or is far away."""
    corners = np.flatnonzero(np.diff(motion.leg)) + 1
    return np.insert(np.where(near, points, np.nan), corners, np.nan)


def _line(axes: Axes, points: Complexes, style: str = "-", **options: Any) -> None:
    axes.plot(points.real, np.where(np.isnan(points), np.nan, points.imag), style, **options)
