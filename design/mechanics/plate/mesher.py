"""From a polygon and its ports to a mesh that does not depend on its size, place or slant."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from leafbar.design.errors import InfeasibleError
from leafbar.design.mechanics.plate.boundary import RESOLUTION, Boundary
from leafbar.design.mechanics.plate.grading import Fineness, Grading
from leafbar.design.mechanics.plate.mesh import Mesh
from leafbar.design.mechanics.plate.ports import Port, bore
from leafbar.design.mechanics.plate.triangulation import triangulate
from leafbar.design.plane import Complexes, Frame, from_xy, to_xy

GRID = 2.0**-32
"""Coordinates are rounded to this share of the extent, so that rounding errors break no ties."""
NEAR = 1e-3
"""A point within this share of a port's width from the port's end serves as that end."""
CLAMP_SIDES, FEWEST_SIDES = 24, 8
"""A clamp with no hole is meshed as a polygon, which has 99% of its circle's area, or 90%."""


def mesh_polygon(
    polygon: Any, ports: Sequence[Port], clamps: Sequence[Port], fineness: Fineness
) -> Mesh:
    """Detail below a millionth of the extent is merged."""
    outline = from_xy(shapely.get_coordinates(polygon.exterior))
    spans = np.abs(outline - outline[0])
    farthest = outline[(spans > (1 - RESOLUTION) * spans.max()).argmax()]
    frame = Frame(complex(outline[0]), complex(farthest - outline[0]))
    shape = shapely.transform(polygon, lambda xy: to_xy(_snapped(frame.local(from_xy(xy)))))
    every = [_local(port, frame) for port in (*ports, *clamps)]
    boundary = Boundary.of(shape)
    if not len(boundary.segments):
        raise _too_thin()
    grading = Grading(boundary, every, fineness)
    marks = [(end, port.width) for port in every if port.normal is not None for end in port.ends]
    seeds = np.zeros(0, dtype=complex)
    for clamp in every[len(ports) :]:
        if clamp.normal is None and bore(shape, clamp) is None:
            sides = max(CLAMP_SIDES / fineness.thinning, FEWEST_SIDES) * fineness.refinement
            crossings, rim = _rim(shape, clamp, round(sides))
            marks += [(crossing, clamp.width) for crossing in crossings]
            apart = np.abs(rim[:, None] - seeds).min(axis=1, initial=np.inf) > NEAR * clamp.width
            seeds = np.concatenate([seeds, rim[apart]])
    for mark, width in marks:
        boundary = boundary.marked(mark, NEAR * width)
    points, triangles = triangulate(shape, boundary, seeds, grading)
    mesh = Mesh.of(frame.world(points), triangles)
    middles = mesh.elements[:, 3:]
    joins = (np.ones(middles.size), (middles.ravel(), np.repeat(middles[:, 0], 3)))
    _, pieces = connected_components(sparse.coo_array(joins, shape=(len(mesh.nodes),) * 2))
    if np.ptp(pieces[middles]):
        raise _too_thin()
    return mesh


def _snapped(value: Any) -> Any:
    return np.round(value / GRID) * GRID


def _local(port: Port, frame: Frame) -> Port:
    normal = None if port.normal is None else _snapped(port.normal * frame.scale / frame.axis)
    return Port(_snapped(frame.local(port.point)), _snapped(port.width / frame.scale), normal)


def _rim(shape: Any, clamp: Port, sides: int) -> tuple[Complexes, Complexes]:
    """Where a clamp's circle crosses the boundary, and its points that are well inside."""
    rim = clamp.rim(sides)
    crossings = shapely.linearrings(to_xy(rim)).intersection(shape.boundary)
    clear = shapely.distance(shape.boundary, shapely.points(to_xy(rim))) > clamp.width / sides
    inside = shapely.contains_xy(shape, rim.real, rim.imag)
    return from_xy(shapely.get_coordinates(crossings)), rim[clear & inside]


def _too_thin() -> InfeasibleError:
    return InfeasibleError(
        "The outline narrows to less than a millionth of its size, so it is not one body. Widen it."
    )
