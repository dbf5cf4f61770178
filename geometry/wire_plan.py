"""A plan for wire EDM: start holes, lead-ins, tabs, and an order that frees the leaves last.

Holes are cut first, and the windows that leave the other face of each of their leaves as solid
plate. Every other contour is cut in stretches between tabs, which stand on both sides of every
hinge and hold its bodies to the waste. The stretches along the bodies come next, then those along
the leaves, and then the tabs.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Literal

import numpy as np
import shapely
from shapely import Polygon

from leafbar.design.errors import ShopError
from leafbar.design.library.process import processes
from leafbar.design.model.design import Hinge
from leafbar.design.plane import Complexes, Point, to_xy
from leafbar.geometry.assembly import hinge_flanks
from leafbar.geometry.outline import Edge, Hole, Loop, signed_area
from leafbar.geometry.polygons import spot
from leafbar.geometry.shape import Shape

Stage = Literal["hole", "window", "body", "leaf", "tab"]
STAGES: tuple[Stage, ...] = ("hole", "window", "body", "leaf", "tab")
_BODY = -1
"""In place of a hinge's number, for an edge that is no flank."""
_ROOMY, _CRAMPED = 1.9, 0.5
"""In tab widths: an edge that takes a whole tab, and the least that takes a narrower one."""


@dataclass(frozen=True)
class Cut:
    """A path on the drawn outline. A tab has no start hole: the wire is threaded in the kerf."""

    stage: Stage
    path: Loop
    start_hole: Hole | None = None

    @property
    def lead_in(self) -> Edge | None:
        return (
            Edge(complex(self.start_hole.center), self.path[0].start) if self.start_hole else None
        )

    @property
    def length(self) -> float:
        return sum(edge.length for edge in self.path) + (
            self.lead_in.length if self.lead_in else 0.0
        )


def cut_length(part: Shape) -> float:
    """Of every contour, with the lead-ins if the process is wire EDM."""
    if part.design.spec.process.name == "wire-edm":
        return sum(cut.length for cut in plan_cuts(part))
    return sum(edge.length for loop in part.blank.outline.loops() for edge in loop)


@lru_cache(maxsize=1)  # The EDM file, the result and the summary all ask for one part's plan.
def plan_cuts(part: Shape) -> tuple[Cut, ...]:
    """In the order of cutting."""
    process, usual = part.design.spec.process, processes()["wire-edm"]
    diameter, width = (
        process.start_hole or usual["start_hole"],
        process.tab_width or usual["tab_width"],
    )
    width = min(width, part.design.link_thickness / 2)
    outline = part.blank.outline
    polygon = outline.polygon(10 * part.chord_tolerance)
    shapely.prepare(polygon)

    def has_room(edge: Edge) -> bool:
        return _start_hole(edge.at(0.5), -1j * edge.tangent(0.5), polygon, diameter) is not None

    cuts = [
        Cut("hole", hole.loop(), Hole(hole.center, min(diameter, 0.6 * hole.diameter)))
        for hole in outline.holes
    ]
    opened: set[int] = set()  # The hinges that have one face cut with no tabs.
    loops = (outline.outer, *outline.windows)
    for loop in sorted(loops, key=lambda loop: abs(signed_area(loop))):
        owners = _owners(loop, part)
        faces = [owner for owner, _ in groupby(owners) if owner != _BODY]
        faces = faces[:-1] if len(faces) > 1 and owners[0] == owners[-1] != _BODY else faces
        frees = len(set(faces)) < len(faces) or not opened.isdisjoint(faces)
        is_outer = loop is outline.outer
        if frees or (is_outer and faces):
            # A window too narrow for the start holes is cut in one go.
            with suppress(*(() if is_outer else (ShopError,))):
                if tabs := _tabs(loop, owners, part, width, has_room):
                    cuts += list(_between_tabs(loop, owners, tabs, polygon, diameter))
                    continue
        opened.update(faces)
        stage: Stage = "leaf" if frees else "body" if is_outer else "window"
        cuts.append(_threaded(stage, _openings(loop, owners), polygon, diameter))
    return tuple(sorted(cuts, key=lambda cut: STAGES.index(cut.stage)))


def _owners(loop: Loop, part: Shape) -> list[int]:
    """For each edge, the number of the hinge whose flank it is on, or `_BODY`."""
    middles, numbers = _flank_middles(part)
    distances = np.abs(np.array([edge.at(0.5) for edge in _as_made(loop, part)])[:, None] - middles)
    near = distances.min(axis=1) < 0.05 * min(hinge.thickness for hinge in part.design.hinges)
    return list(np.where(near, np.take(numbers, distances.argmin(axis=1)), _BODY).tolist())


def _as_made(loop: Loop, part: Shape) -> Loop:
    """For each edge that is drawn, the edge of the part that it becomes."""
    if not (offset := part.design.spec.process.thickness_offset):
        return loop
    edges = [edge for made in part.outline.loops() for edge in made]
    lines = [to_xy([*edge.points(part.chord_tolerance), edge.end]) for edge in edges]
    places = [spot(edge.at(0.5) - 0.5j * offset * edge.tangent(0.5)) for edge in loop]
    nearest = shapely.STRtree(list(map(shapely.LineString, lines))).nearest(places)
    return tuple(edges[index] for index in nearest)


@lru_cache(maxsize=1)
def _flank_middles(part: Shape) -> tuple[Complexes, list[int]]:
    edges = [
        (edge, number)
        for number, hinge in enumerate(part.design.hinges)
        for side in hinge_flanks(hinge)
        for edge in side
    ]
    return np.array([edge.at(0.5) for edge, _ in edges]), [number for _, number in edges]


def _openings(loop: Loop, owners: Sequence[int]) -> Iterator[tuple[Loop, complex]]:
    """The loop, begun in the middle of each edge of a body in turn, the longest first."""
    indices = [index for index, owner in enumerate(owners) if owner == _BODY] or [0]
    for index in sorted(indices, key=lambda index: -round(loop[index].length, 6)):
        edge = loop[index]
        yield (edge.between(0.5, 1), *loop[index + 1 :], *loop[:index], edge.between(0, 0.5)), -1j


def _start_hole(point: complex, normal: complex, polygon: Polygon, diameter: float) -> Hole | None:
    for lead in (2 * diameter, 1.2 * diameter, 0.7 * diameter):
        centre = point + lead * normal
        lead_in = shapely.LineString(to_xy([point + 0.2 * lead * normal, centre]))
        if not polygon.intersects(lead_in) and not polygon.dwithin(spot(centre), 0.65 * diameter):
            return Hole(Point.of(centre), diameter)
    return None


def _threaded(
    stage: Stage, paths: Iterator[tuple[Loop, complex]], polygon: Polygon, diameter: float
) -> Cut:
    """The first path with room for a start hole beside its start, on the side that is waste."""
    for path, side in paths:
        point = path[0].start
        if hole := _start_hole(point, side * path[0].tangent(0), polygon, diameter):
            return Cut(stage, path, hole)
    raise ShopError(
        f"There is no room for a {diameter:g} mm start hole beside [{point.real:.4g}, "
        f"{point.imag:.4g}]. "
        "Reduce process.start_hole."
    )


def _tabs(
    loop: Loop,
    owners: Sequence[int],
    part: Shape,
    width: float,
    has_room: Callable[[Edge], bool],
) -> dict[int, list[float]]:
    """For each edge that has tabs, the fractions of its length at which they start and end.

    Between two hinges the loop runs along one body, which gets a tab near each of them. The
    next cut starts beside a tab, so its edge must have room for a start hole.
    """
    first = next(index for index, owner in enumerate(owners) if owner != _BODY)
    hinges, made = part.design.hinges, _as_made(loop, part)
    order, tabs = [*range(first, len(loop)), *range(first)], {}
    for run in (list(run) for owner, run in groupby(order, owners.__getitem__) if owner == _BODY):
        ends = [hinges[owners[index % len(loop)]] for index in (run[0] - 1, run[-1] + 1)]
        straight = [
            index
            for index in run
            if not loop[index].sweep
            and not any(_is_shoulder(made[index], end) for end in ends)
            and has_room(loop[index])
        ]
        if roomy := [index for index in straight if loop[index].length >= _ROOMY * width]:
            for index in (roomy[0], roomy[-1]):
                share, sides = width / loop[index].length, (roomy[0], roomy[-1])
                middles = [abs(end - 2 * share) for end in (0, 1) if sides[end] == index]
                tabs[index] = [
                    middle + way * share / 2
                    for middle in ([0.5] if share > 0.15 else middles)
                    for way in (-1, 1)
                ]
        elif straight:
            index = max(straight, key=lambda index: round(loop[index].length, 6))
            if loop[index].length >= _CRAMPED * width:
                tabs[index] = [0.25, 0.75]
    return tabs


def _is_shoulder(edge: Edge, hinge: Hinge) -> bool:
    place = (edge.at(0.5) - complex(hinge.start)) / hinge.axis - hinge.length / 2
    return (
        abs(place.real) < 0.501 * hinge.length and abs(place.imag) < 0.501 * hinge.profile.shoulder
    )


def _between_tabs(
    loop: Loop,
    owners: Sequence[int],
    tabs: dict[int, list[float]],
    polygon: Polygon,
    diameter: float,
) -> Iterator[Cut]:
    """The loop as tabs, and the stretches between them."""
    pieces: list[tuple[Edge, Stage]] = []
    for index, edge in enumerate(loop):
        stops, own = [0.0, *tabs.get(index, ()), 1.0], owners[index] == _BODY
        for number, span in enumerate(pairwise(stops)):
            pieces.append((edge.between(*span), "tab" if number % 2 else "body" if own else "leaf"))
    first = next(index for index, (_, stage) in enumerate(pieces) if stage == "tab") + 1
    for is_tab, run in groupby(pieces[first:] + pieces[:first], lambda piece: piece[1] == "tab"):
        path, stages = zip(*run, strict=True)
        if is_tab:
            yield Cut("tab", path)
        else:
            backward = tuple(edge.reversed() for edge in reversed(path))
            stage: Stage = "leaf" if "leaf" in stages else "body"
            yield _threaded(stage, iter([(path, -1j), (backward, 1j)]), polygon, diameter)
