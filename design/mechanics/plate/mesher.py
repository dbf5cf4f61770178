"""From a face and its ports to a mesh that does not depend on its size, place, slant or hand."""

from collections.abc import Sequence

import numpy as np

from leafbar.design.mechanics.plate.boundary import (
    Boundary,
    in_frame,
    polygon_of,
)
from leafbar.design.mechanics.plate.grading import Fineness, Grading
from leafbar.design.mechanics.plate.mesh import Mesh
from leafbar.design.mechanics.plate.ports import Port
from leafbar.design.mechanics.plate.triangulation import triangulate
from leafbar.design.plane import Face, Frame, from_xy, unit

NEAR = 1e-3
"""A point within this share of a port's width from the port's end serves as that end."""


def mesh_face(
    face: Face, ports: Sequence[Port], clamps: Sequence[Port], fineness: Fineness
) -> Mesh:
    """Detail below a millionth of the extent is merged."""
    polygon = polygon_of(face)
    first, outline = ports[0], from_xy(polygon.exterior.coords)
    frame = Frame(first.point, unit(first.normal or 1) * np.abs(outline - first.point).max())
    others = [complex(*polygon.centroid.coords[0]), *(port.point for port in (*ports, *clamps))]
    side = next((side for side in frame.local(np.array(others)).imag if abs(side) > 1e-6), 0.0)
    frame = Frame(frame.origin, frame.axis, side < 0)
    ports, clamps = ([_local(port, frame) for port in group] for group in (ports, clamps))
    boundary = Boundary.of(face, frame)
    grading = Grading(boundary, ports, clamps, fineness)
    for port in (port for port in (*ports, *clamps) if port.normal is not None):
        for end in port.ends:
            boundary = boundary.marked(end, NEAR * port.width)
    boundary, points, triangles = triangulate(in_frame(polygon, frame), boundary, grading)
    return Mesh.of(points, triangles, boundary).placed(frame)


def _local(port: Port, frame: Frame) -> Port:
    turn = Frame(0j, unit(frame.axis), frame.mirrored)
    normal = None if port.normal is None else turn.local(complex(port.normal))
    return Port(frame.local(port.point), port.width / frame.scale, normal)
