"""Grow a design into one piece.

The bodies are drawn in the linkage's own frame, in link thicknesses, so that a mirrored, turned,
moved or scaled linkage gives the same part.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import shapely
from shapely import Polygon

from leafbar.design.errors import InfeasibleError, ShopError
from leafbar.design.mechanics.layout import GROUND, Bar, Slab
from leafbar.design.mechanics.sizing.proportions import HOLE
from leafbar.design.mechanics.sizing.seating import FLUSH
from leafbar.design.model.design import Design
from leafbar.design.plane import Complexes, Frame, Point, unit
from leafbar.geometry.assembly import splice
from leafbar.geometry.base import Anchor, grow_base
from leafbar.geometry.clearance import least_gaps
from leafbar.geometry.holes import Bore, load_bore, other_bores
from leafbar.geometry.inspection import inspect
from leafbar.geometry.links import grow_body, keep_out
from leafbar.geometry.mates import mate_outline
from leafbar.geometry.outline import Hole, Loop, Outline, loop_points, signed_area, slot
from leafbar.geometry.polygons import TINY
from leafbar.geometry.rounding import round_inner_corners, round_outer_corners
from leafbar.geometry.shape import Ground, Shape, chord_tolerance
from leafbar.geometry.shop import check_shop
from leafbar.geometry.stops import FINGER, grow_stops

# In link thicknesses.
INNER_RADIUS, OUTER_RADIUS = 1 / 3, 0.5


@dataclass(frozen=True)
class _Grounding:
    """The base with and without the stops' noses, which are meant to be touched."""

    outline: Outline
    clear: Outline
    stops: tuple[Point, ...]
    beams: tuple[Bar, ...]


def make_shape(design: Design) -> Shape:
    link = design.link_thickness
    frame = Frame(design.frame.origin, unit(design.frame.axis) * link, design.frame.mirrored)
    tracks, travel = (
        (design.stop.tracks, design.stop.travel)
        if design.stop
        else (design.tracks, design.stroke.advance)
    )
    loaded, slabs = load_bore(design), {slab.body: slab for slab in design.layout.slabs}
    others = other_bores(design)
    bores = [*([loaded] if loaded else []), *others]
    names = dict.fromkeys([*(bar.body for bar in design.layout.bars), *slabs])
    grown = {name: grow_body(design, frame, name, bores) for name in names if name != GROUND}
    moving = {
        name: _rounded(design, frame, polygon, OUTER_RADIUS, slabs.get(name))
        for name, (polygon, _) in grown.items()
    }
    if GROUND in slabs:
        base: _Grounding | None = _drawn_ground(design, frame, slabs[GROUND])
    else:
        covers = {name: convex for name, (_, convex) in grown.items()}
        base = _ground(design, frame, keep_out(design, frame, covers, tracks))
    apart = ({GROUND: base.clear} if base else {}) | moving
    gaps = least_gaps(
        {name: _rings(body, link) for name, body in apart.items()}, design, tracks, travel
    )

    bodies = ({GROUND: base.outline} if base else {}) | {
        name: _bored(body, [bore for bore in bores if bore.body == name])
        for name, body in moving.items()
    }
    holes = tuple(hole for body in bodies.values() for hole in body.holes)
    _check_apart(holes)
    loops = splice(
        (loop for body in bodies.values() for loop in (body.outer, *body.windows)),
        design.hinges,
        100 * TINY * link,
        dict.fromkeys(slabs, 2 * FLUSH),
    )
    outer, *windows = sorted(loops, key=signed_area, reverse=True)
    outline = Outline(outer, tuple(windows), holes)
    inspect(outline, design.hinges, len(bodies))
    bolted, drilled = base.outline.holes if base else (), tuple(bore.hole for bore in others)
    return Shape(
        name=design.spec.name,
        design=design,
        mounting_holes=(*drilled[: len(design.pins)], *bolted),
        load_hole=loaded.hole if loaded else None,
        coupler_holes=drilled[len(design.pins) :],
        stops=base.stops if base else (),
        clearance=gaps[1].size,
        shop=check_shop(design, outline, chord_tolerance(design), *gaps),
        bodies=bodies,
        outline=outline,
        mates={name: mate_outline(design, pins) for name, pins in design.mates.items()},
        ground=Ground(
            bars=base.beams if base else (),
            clamps=tuple(complex(hole.center) for hole in bolted),
            areas={name: body.area for name, body in moving.items()},
        ),
    )


def _bored(body: Outline, bores: Sequence[Bore]) -> Outline:
    slots = (
        slot(complex(bore.hole.center), bore.end, bore.hole.diameter)
        for bore in bores
        if bore.end is not None
    )
    return Outline(
        body.outer, (*body.windows, *slots), tuple(bore.hole for bore in bores if bore.end is None)
    )


def _drawn_ground(design: Design, frame: Frame, slab: Slab) -> _Grounding:
    if design.stop:
        raise InfeasibleError(
            "Hard stops are grown from the base, and this ground is drawn. Draw them in its "
            "outline, and remove features.hard_stops."
        )
    clear = _rounded(design, frame, grow_body(design, frame, GROUND, ())[0], OUTER_RADIUS, slab)
    holes = tuple(Hole(Point.of(centre), diameter) for centre, diameter in slab.bolts)
    return _Grounding(replace(clear, holes=holes), clear, (), ())


def _ground(design: Design, frame: Frame, swept: Polygon) -> _Grounding | None:
    """None for a part that is only pinned."""
    if not (anchors := _anchors(design, frame)):
        return None
    (width, diameter), given = _base_sizes(design), design.spec.features.mounting_positions
    base = grow_base(anchors, swept, width, [frame.local(point) for point in given])
    fingers = grow_stops(design, frame, swept, base.polygon) if design.stop else []
    shapes, beams = [base.polygon, *(finger.arm for finger in fingers)], [*base.bars]
    outline = clear = _rounded(design, frame, shapely.union_all(shapes), width / 6)
    if fingers:
        outline = _rounded(
            design,
            frame,
            shapely.union_all([*shapes, *(finger.nose for finger in fingers)]),
            width / 6,
        )
    for finger in fingers:
        root = min(base.joints, key=lambda joint: abs(joint - finger.path[-1]))
        beams.append(Bar(GROUND, (*finger.path, root), FINGER))
    centres = given or [frame.world(hole) for hole in base.holes]
    return _Grounding(
        replace(outline, holes=tuple(Hole(Point.of(centre), diameter) for centre in centres)),
        clear,
        tuple(Point.of(frame.world(finger.contact)) for finger in fingers),
        tuple(
            Bar(GROUND, tuple(map(frame.world, bar.path)), bar.thickness * frame.scale)
            for bar in beams
        ),
    )


def _base_sizes(design: Design) -> tuple[float, float]:
    """Its width in link thicknesses, enough to be rigid, and the diameter of its holes in mm."""
    spec, link = design.spec, design.link_thickness
    thickest = max(hinge.thickness for hinge in design.hinges if GROUND in hinge.bodies)
    usual = max(3 * link, min(12 * thickest, 6 * link), design.span / 12)
    diameter = spec.features.mounting_hole or max(HOLE * usual, spec.process.min_hole)
    return max(usual, diameter / HOLE) / link, diameter


def _anchors(design: Design, frame: Frame) -> list[Anchor]:
    anchors = []
    for hinge in design.hinges:
        ends = [frame.local(complex(end)) for end in (hinge.start, hinge.end)]
        if GROUND in hinge.bodies:
            near, far = ends if hinge.bodies[0] == GROUND else ends[::-1]
            anchors.append(Anchor(near, unit(far - near)))
    return anchors


def _rounded(
    design: Design, frame: Frame, polygon: Polygon, outer_radius: float, slab: Slab | None = None
) -> Outline:
    """In the spec's coordinates. The corners of the hinges' shoulders stay sharp."""
    sharp = np.array(
        [
            frame.local(complex(end) + side * width * hinge.axis)
            for hinge in design.hinges
            for end in (hinge.start, hinge.end)
            for side in (0.5j, -0.5j)
            for width in {hinge.profile.shoulder, design.link_thickness}
        ]
    )
    process, longest_cut = design.spec.process, math.inf
    inner_radius = max(INNER_RADIUS, max(process.min_slot / 2, process.min_radius) / frame.scale)
    if slab:
        inner_radius = outer_radius = longest_cut = slab.radius / frame.scale
    outer, *inner = (
        _to_world(round_outer_corners(loop, outer_radius, sharp, longest_cut), frame)
        for loop in round_inner_corners(polygon, inner_radius)
    )
    return Outline(outer, tuple(inner))


def _to_world(loop: Loop, frame: Frame) -> Loop:
    if frame.mirrored:
        loop = tuple(edge.mirrored().reversed() for edge in reversed(loop))
    return tuple(edge.placed(frame.origin, frame.axis) for edge in loop)


def _rings(body: Outline, link: float) -> list[Complexes]:
    return [loop_points(loop, link / 200) for loop in body.loops()]


def _check_apart(holes: Sequence[Hole]) -> None:
    for first, second in combinations(holes, 2):
        if abs(complex(first.center) - complex(second.center)) < 0.55 * (
            first.diameter + second.diameter
        ):
            places = " and ".join(
                "[{:.4g}, {:.4g}]".format(*hole.center) for hole in (first, second)
            )
            raise ShopError(
                f"The holes at {places} run into each other. Move one, or use fewer or "
                "smaller holes."
            )
