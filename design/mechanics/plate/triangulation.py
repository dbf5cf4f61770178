"""Delaunay refinement after Ruppert, adding many points in each round."""

import itertools
from typing import Any

import numpy as np
import shapely
from scipy.spatial import Delaunay, cKDTree

from leafbar.design.errors import InfeasibleError
from leafbar.design.mechanics.plate.boundary import RESOLUTION, Boundary
from leafbar.design.mechanics.plate.grading import Grading
from leafbar.design.plane import Complexes, Reals, cross, dot, to_xy

SKINNY = 2.0
"""The largest circumradius over shortest side: an angle of 14°."""
RADIUS = 0.6
"""The largest circumradius over the graded size. An equilateral triangle has 0.58."""
NEARLY = 1.3
"""Once no triangle is this far over its limit, another round is not worth its time."""
SPACING = 0.8
"""Points of one round keep this share of their circumradius apart."""
ROUNDS = 40
"""Each round can halve the size, so this is more than the resolution needs."""
GHOSTS = np.array([2.1 + 2j, -2 + 2.2j, -2.3 - 2j, 2 - 2.4j])
"""Points outside keep the boundary off the hull, where rounding would leave flat triangles."""


def triangulate(
    polygon: Any, boundary: Boundary, seeds: Complexes, grading: Grading
) -> tuple[Complexes, np.ndarray]:
    """Points and anticlockwise triangles that fill a polygon within the unit circle.

    `seeds` are points inside it that must be corners of triangles.
    """
    shapely.prepare(polygon)
    given, inner = len(boundary.points), seeds
    while (long := np.abs(boundary.chords) > grading(boundary.starts + boundary.chords / 2)).any():
        boundary = _halved(boundary, long, given)
    for count in itertools.count():
        boundary, points, triangles = _conforming(polygon, boundary, inner, given)
        centres, radii = _wanted(points[triangles], grading)
        if not len(centres) or count == ROUNDS:
            break
        crowded, centres = _placed(polygon, boundary, centres, radii, grading)
        if not len(centres) and not crowded.any():
            break
        boundary, inner = _halved(boundary, crowded, given), np.concatenate([inner, centres])
    corners = points[triangles]
    area = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]).sum() / 2
    if abs(area - polygon.area) > RESOLUTION * polygon.length:
        raise _too_fine()
    used, numbers = np.unique(triangles.ravel(), return_inverse=True)
    return points[used], numbers.reshape(-1, 3)


def _conforming(
    polygon: Any, boundary: Boundary, inner: Complexes, given: int
) -> tuple[Boundary, Complexes, np.ndarray]:
    """The triangles inside, once the boundary is split so far that all of it is among them."""
    while True:
        points = np.concatenate([boundary.points, inner, GHOSTS])
        triangles = Delaunay(to_xy(points)).simplices.astype(np.int64)
        sides = triangles * len(points) + np.roll(triangles, -1, axis=1)
        missing = ~np.isin(boundary.segments @ [len(points), 1], sides)
        if not missing.any():
            middles = points[triangles].mean(axis=1)
            inside = shapely.contains_xy(polygon, middles.real, middles.imag)
            return boundary, points, triangles[inside]
        if np.abs(boundary.chords[missing]).min() < RESOLUTION / 4:
            raise _too_fine()
        boundary = _halved(boundary, missing, given)


def _halved(boundary: Boundary, chosen: np.ndarray, given: int) -> Boundary:
    """Next to one of the `given` first points, a segment is split at a power of two from it.

    The two sides of an acute corner then match, and stop splitting each other.
    """
    rows = np.flatnonzero(chosen)
    chords = boundary.chords[rows]
    lengths = np.abs(chords)
    shell = 2 ** np.round(np.log2(lengths / 2)) / lengths
    at_start, at_end = (boundary.segments[rows] < given).T
    shares = np.where(at_start == at_end, 0.5, np.where(at_start, shell, 1 - shell))
    return boundary.split(rows, boundary.starts[rows] + shares * chords)


def _wanted(corners: Complexes, grading: Grading) -> tuple[Complexes, Reals]:
    """The circumcircles of the triangles that are too large or too skinny, largest first."""
    first, second = (corners[:, 1:] - corners[:, :1]).T
    offsets = 1j * (dot(second, second) * first - dot(first, first) * second)
    offsets /= 2 * cross(first, second)
    radii, shortest = np.abs(offsets), np.abs([first, second, second - first]).min(axis=0)
    limits = np.minimum(
        RADIUS * grading(corners.mean(axis=1)), np.maximum(SKINNY * shortest, grading.finest)
    )
    rows = np.flatnonzero((radii > limits) & (radii > NEARLY * limits).any())
    rows = rows[np.argsort(-radii[rows], kind="stable")]
    return corners[rows, 0] + offsets[rows], radii[rows]


def _placed(
    polygon: Any, boundary: Boundary, centres: Complexes, radii: Reals, grading: Grading
) -> tuple[np.ndarray, Complexes]:
    """Which segments to split because a centre is beside or beyond them, and the centres to add."""
    starts, chords = boundary.starts, boundary.chords
    middles, lengths = starts + chords / 2, np.abs(chords)
    tree = cKDTree(to_xy(centres))
    beside = tree.query_ball_point(to_xy(middles), lengths / 2)
    crowded = np.array([bool(found) for found in beside])
    free = shapely.contains_xy(polygon, centres.real, centres.imag)
    # A centre far outside comes from a flat triangle, whose long side has a point just beside it.
    crowded |= _overlooked(boundary)
    free[list(itertools.chain.from_iterable(beside))] = False
    kept = []
    for index, near in enumerate(tree.query_ball_point(to_xy(centres), SPACING * radii)):
        if free[index]:
            kept.append(index)
            free[near] = False
    return crowded & (lengths > np.minimum(grading.finest, grading(middles) / 2)), centres[kept]


def _overlooked(boundary: Boundary) -> np.ndarray:
    """The segments with another boundary point in the half circle on their material side."""
    chords = boundary.chords
    middles = boundary.starts + chords / 2
    _, nearest = cKDTree(to_xy(boundary.points)).query(to_xy(middles))
    local = (boundary.points[nearest] - middles) / chords
    return np.asarray((np.abs(local) < 0.49) & (local.imag > 0))


def _too_fine() -> InfeasibleError:
    return InfeasibleError(
        "The outline has a neck or gap of about a millionth of its size, which cannot be meshed. "
        "Widen it or close it."
    )
