"""Delaunay refinement after Ruppert, adding many points in each round."""

import itertools
from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order
from scipy.spatial import Delaunay, cKDTree

from leafbar.design.errors import CrowdedError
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
SKEW = 3e-4 + 2e-4j
"""Squares and circles give ties. This slight distortion breaks them, so that rounding does not."""
GHOSTS = np.array([2.1 + 2j, -2 + 2.2j, -2.3 - 2j, 2 - 2.4j])
"""Points outside keep the boundary off the hull, where rounding would leave flat triangles."""


def triangulate(
    polygon: Any, boundary: Boundary, grading: Grading
) -> tuple[Boundary, Complexes, np.ndarray]:
    """The boundary as split; then points, its own first, and anticlockwise triangles that fill it.

    It lies within the unit circle, and `polygon` follows its arcs closely.
    """
    touching = cKDTree(to_xy(boundary.points)).query_pairs(RESOLUTION / 2)
    if touching or len(boundary.points) < 3 or not polygon.is_valid:
        raise _too_fine()
    shapely.prepare(polygon)
    corners, boundary = len(boundary.points), boundary.eased(grading.sweeps)
    while len(long := np.flatnonzero(np.abs(boundary.chords) > grading(boundary.at(0.5)))):
        boundary = _divided(boundary, long, grading)
    inner = np.zeros(0, dtype=complex)
    for count in itertools.count():
        boundary, points, triangles = _conforming(boundary, inner, corners)
        centres, radii = _wanted(points[triangles], grading)
        if not len(centres) or count == ROUNDS:
            break
        crowded, centres = _placed(polygon, boundary, centres, radii, grading)
        if not len(centres) and not crowded.any():
            break
        boundary, inner = _halved(boundary, crowded, corners), np.concatenate([inner, centres])
    used, numbers = np.unique(triangles.ravel(), return_inverse=True)
    return boundary, points[used], numbers.reshape(-1, 3)


def _conforming(
    boundary: Boundary, inner: Complexes, given: int
) -> tuple[Boundary, Complexes, np.ndarray]:
    """The triangles inside, once the boundary is split so far that all of it is among them."""
    while True:
        points = np.concatenate([boundary.points, inner, GHOSTS])
        delaunay = Delaunay(to_xy(points + SKEW * points.conjugate()))
        triangles, keys = delaunay.simplices.astype(np.int64), boundary.segments @ [len(points), 1]
        sides = triangles * len(points) + np.roll(triangles, -1, axis=1)
        missing = ~np.isin(keys, sides)
        if not missing.any():
            # The side from corner k to the next faces the corner before k.
            beyond = np.roll(delaunay.neighbors, 1, axis=1)
            return boundary, points, triangles[_inside(beyond, np.isin(sides, keys))]
        if np.abs(boundary.chords[missing]).min() < RESOLUTION / 4:
            raise _too_fine()
        boundary = _halved(boundary, missing, given)


def _inside(beyond: np.ndarray, walls: np.ndarray) -> np.ndarray:
    """The triangles that can be reached from one with a wall, without going out through a wall."""
    count = len(beyond)
    links = np.where(walls | (beyond < 0), np.arange(count)[:, None], beyond).ravel()
    graph = sparse.csr_array((np.ones(3 * count), links, np.arange(0, 3 * count + 1, 3)))
    walled = np.asarray(walls.any(axis=1))
    reached = breadth_first_order(graph, walled.argmax(), return_predecessors=False)
    if walled[reached].sum() < walled.sum() or (beyond[reached] < 0).any():
        raise _too_fine()
    return np.sort(reached)


def _divided(boundary: Boundary, rows: np.ndarray, grading: Grading) -> Boundary:
    """Each in two, such that both halves take a whole number of the elements wanted there."""
    pieces = np.ceil(np.abs(boundary.chords[rows]) / grading(boundary.at(0.5, rows)))
    return boundary.split(rows, pieces // 2 / pieces)


def _halved(boundary: Boundary, chosen: np.ndarray, given: int) -> Boundary:
    """Next to one of the `given` first points, a segment is split at a power of two from it.

    The two sides of an acute corner then match, and stop splitting each other.
    """
    rows = np.flatnonzero(chosen)
    lengths = np.abs(boundary.chords[rows])
    shell = 2 ** np.round(np.log2(lengths / 2)) / lengths
    at_start, at_end = (boundary.segments[rows] < given).T
    shares = np.where(at_start == at_end, 0.5, np.where(at_start, shell, 1 - shell))
    return boundary.split(rows, shares)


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
    rows = rows[np.argsort(-radii[rows] * (1 + dot(SKEW, corners[rows].mean(axis=1))))]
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


def _too_fine() -> CrowdedError:
    return CrowdedError(
        "A body's outline touches itself, or has a neck or gap of about a millionth of its size. "
        "Widen it or close it."
    )
