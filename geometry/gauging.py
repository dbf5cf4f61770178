"""Walls, slots and radii, measured on an outline."""

import cmath
import math
from typing import NamedTuple

import numpy as np
import shapely

from leafbar.design.plane import cross, dot, to_xy
from leafbar.geometry.outline import Outline, loop_points
from leafbar.geometry.rounding import KINK

_FACING = math.cos(math.radians(20))
"""Two faces bound a wall or slot if they are within this of parallel."""
_FIRST_REACH = 4000
"""In chord tolerances. Rays start this short, which keeps the cost in proportion to the outline."""


class Reading(NamedTuple):
    size: float
    place: complex


def wall_and_slot(outline: Outline, tolerance: float) -> tuple[Reading, Reading]:
    """The shortest rays, square to an edge, through the material and through the air."""
    rings = [loop_points(loop, tolerance) for loop in outline.loops()]
    corners = np.concatenate(rings)
    sides = np.concatenate([np.roll(ring, -1) - ring for ring in rings])
    samples = [
        (edge.at(fraction), edge.tangent(fraction), index > len(outline.windows))
        for index, loop in enumerate(outline.loops())
        for edge in loop
        for fraction in (
            np.linspace(0.0, 1.0, 9)[:-1] if index > len(outline.windows) else (0.02, 0.5, 0.98)
        )
    ]
    points, tangents, in_hole = map(np.array, zip(*samples, strict=True))
    tree = shapely.STRtree(shapely.linestrings(to_xy(np.column_stack([corners, corners + sides]))))
    size = np.abs(corners - corners[0]).max()

    def shortest(
        sign: int, counted: np.ndarray, reach: float = _FIRST_REACH * tolerance
    ) -> Reading:
        rays = np.column_stack([points, points + 1j * sign * reach * tangents])
        rows, columns = tree.query(shapely.linestrings(to_xy(rays)))
        # Only the sides that a ray's line crosses are worth intersecting.
        along = dot(tangents[rows], corners[columns] - points[rows])
        slant = dot(tangents[rows], sides[columns])
        crossed = (along * (along + slant) <= 0) & (slant < 0)
        rows, columns, slant = rows[crossed], columns[crossed], slant[crossed]
        distances = cross(points[rows] - corners[columns], sides[columns]) / slant
        facing = -slant > _FACING * np.abs(sides[columns])
        ahead = np.where(sign * distances > 2 * tolerance, sign * distances, np.inf)
        first = np.full(len(points), np.inf)
        np.minimum.at(first, rows, ahead)
        ahead = np.where(facing & (ahead == first[rows]) & counted[rows], ahead, np.inf)
        if not (ahead <= reach).any():
            return shortest(sign, counted, 4 * reach) if reach < 2 * size else Reading(math.inf, 0j)
        best = int(np.argmax(ahead <= ahead.min() * (1 + 1e-9)))
        middle = points[rows[best]] + 0.5j * tangents[rows[best]] * distances[best]
        return Reading(float(ahead[best]), complex(middle))

    return shortest(1, np.ones(len(points), dtype=bool)), shortest(-1, ~in_hole)


def inner_radius(outline: Outline) -> Reading:
    """The smallest, apart from the holes. A sharp inner corner has none."""
    readings = [Reading(math.inf, 0j)]
    for loop in (outline.outer, *outline.windows):
        for before, edge in zip((loop[-1], *loop), loop, strict=False):
            if cmath.phase(edge.tangent(0) / before.tangent(1)) < -KINK:
                readings.append(Reading(0.0, edge.start))
            if edge.sweep < 0:
                readings.append(Reading(edge.radius, edge.at(0.5)))
    return min(readings, key=lambda reading: reading.size)
