"""A picture of the part, with its pseudo-rigid-body model, its loads and its outputs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from leafbar.design.plane import Complexes, to_xy, unit
from leafbar.exporters.drive_terms import drive_terms
from leafbar.exporters.figures import (
    ACCENT,
    INK,
    LINKAGE,
    SERVICE,
    draw_outline,
    draw_shapes,
    headline,
    save,
)
from leafbar.exporters.labels import MOST_LABELLED, Room, labelled, shortened
from leafbar.geometry.linkage_lines import linkage_lines
from leafbar.verification.part import Part

_LARGE_MOTION = 0.1
"""A part that moves by this share of its size is shown at the end of its stroke too."""
_ARROW, _TEXT = 0.14, 0.024
"""An arrow's length and the height of a label, as shares of the part's size."""


class _Label(NamedTuple):
    words: str
    anchor: complex
    side: complex
    gap: float
    colour: str


class _Arrow(NamedTuple):
    """It has its head at the end of the path."""

    path: Complexes
    colour: str
    words: str = ""


def render(part: Part) -> bytes:
    width, height = part.size
    figure = Figure(dpi=130)
    axes = figure.add_subplot()
    draw_outline(axes, part.outline, part.chord_tolerance)
    for outline in part.mates.values():
        draw_outline(axes, outline, part.chord_tolerance, facecolor="none", linestyle=":")
    tracks = part.design.tracks.values()
    reach = max(np.abs(track.points[-1] - track.rest).max() for track in tracks)
    if reach > _LARGE_MOTION * max(part.size):
        draw_shapes(axes, part, -1, ACCENT)
    room = Room(part, _TEXT * max(part.size))
    labels = [
        *_draw_linkage(axes, part),
        *_draw_outputs(axes, part),
        *_draw_loads(axes, part, room),
    ]
    for label in labels:
        _write(axes, room, label, _TEXT * max(part.size))
    inches = min(max(7 * axes.dataLim.height / axes.dataLim.width + 1.3, 4.5), 9)
    figure.set_size_inches(8, inches)
    axes.set_position((0.09, 0.6 / inches, 0.88, 1 - 1.3 / inches))
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    axes.set(xlabel="x (mm)", ylabel="y (mm)")
    axes.spines[["top", "right"]].set_visible(False)
    size = f"{width:.4g} × {height:.4g} × {part.design.depth:.4g} mm"
    axes.set_title(
        f"{part.name}, {size}\n{headline(part)}",
        loc="left",
        color=INK,
        fontsize=11,
        parse_math=False,
    )
    return save(figure)


def _draw_linkage(axes: Axes, part: Part) -> Iterator[_Label]:
    design = part.design
    crowded = len(design.hinges) > MOST_LABELLED
    lines = linkage_lines(design)[drive_terms(design).rest]
    axes.plot(lines.real, lines.imag, "--", color=LINKAGE, linewidth=0.4 if crowded else 0.9)
    pivots = np.array([spring.pivot for hinge in design.hinges for spring in hinge.springs])
    axes.plot(*pivots.T, "o", color=LINKAGE, markersize=1.5 if crowded else 5, fillstyle="none")
    for hinge, middle, side in labelled(part):
        yield _Label(shortened(hinge.name), middle, side, 0.6 * hinge.profile.shoulder, LINKAGE)


def _draw_outputs(axes: Axes, part: Part) -> Iterator[_Label]:
    design = part.design
    moved = (mark.point + design.motion.moved(mark)[0] for mark in design.spec.outputs)
    for path in (design.stroke.coupler_path, *moved):
        axes.plot(path.real, path.imag, color=ACCENT, linewidth=2)
    for output in design.outputs:
        axes.plot(*output.point, "D", color=ACCENT, markersize=4)
        yield _Label(shortened(output.name), complex(output.point), 1j, 0.0, ACCENT)


def _draw_loads(axes: Axes, part: Part, room: Room) -> Iterator[_Label]:
    style = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0}
    for path, colour, words in _arrows(part):
        axes.plot(path.real, path.imag, color=colour, linewidth=1)
        before, tip = to_xy(path[-2:]).tolist()
        axes.annotate("", tuple(tip), tuple(before), arrowprops=style | {"color": colour})
        room.keep_clear(path.tolist())
        if words:
            yield _Label(words, path[-1], unit(path[-1] - path[-2]), 0.0, colour)


def _arrows(part: Part) -> Iterator[_Arrow]:
    load, length = part.design.load, _ARROW * max(part.size)

    def straight(point: complex, vector: complex) -> Complexes:
        return np.array([point, point + vector])

    def curled(point: complex, moment: float) -> Complexes:
        angles = np.sign(moment) * np.linspace(-0.75, 0.75, 25) * np.pi
        return np.asarray(point + 0.35j * length * np.exp(1j * angles))

    point, force = complex(load.point), complex(load.force)
    if load.torque is not None:
        yield _Arrow(curled(point, load.torque), INK)
    else:
        way = length * unit(force or part.design.layout.drive.direction)
        yield _Arrow(straight(point, way), INK)
        if load.reacts_at:
            yield _Arrow(straight(complex(load.reacts_at), -way), INK)
    for service in part.design.spec.service_loads:
        if service.force:
            path = straight(service.at.point, 0.8 * length * unit(service.force))
            yield _Arrow(path, SERVICE, f"{abs(service.force):.3g} N")
        if service.moment:
            path = curled(service.at.point, service.moment)
            yield _Arrow(path, SERVICE, f"{abs(service.moment):.3g} N·mm")


def _write(axes: Axes, room: Room, label: _Label, height: float) -> None:
    spot = room.place(label.words, label.anchor, label.side, label.gap + height / 2)
    if spot is None:
        return
    axes.annotate(
        label.words,
        (label.anchor.real, label.anchor.imag),
        (spot.real, spot.imag),
        color=label.colour,
        fontsize=10 if len(label.words) < 3 else 8,
        ha="center",
        va="center",
        weight="bold",
        parse_math=False,
        bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1},
        arrowprops={"arrowstyle": "-", "color": label.colour, "linewidth": 0.4, "shrinkA": 0},
    )
    half = 0.3 * height * len(label.words)
    axes.update_datalim(to_xy([spot - half, spot + half]))
