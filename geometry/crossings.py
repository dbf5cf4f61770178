"""Where lines and arcs cross each other."""

import cmath
import math
from collections.abc import Iterator, Sequence

import shapely

from leafbar.design.plane import cross, to_xy, unit
from leafbar.geometry.outline import Edge

_PAST_END = 1e-9
"""A crossing this fraction of an edge beyond its end is still on it."""


def crossings(edges: Sequence[Edge]) -> Iterator[tuple[int, float, int, float]]:
    """Each as an edge's index and the fraction along it, then the other's; both ways round."""
    chords = shapely.linestrings(to_xy([(edge.start, edge.end) for edge in edges]))
    reach = [abs(edge.at(0.5) - (edge.start + edge.end) / 2) + edge.length / 100 for edge in edges]
    covers = shapely.buffer(chords, reach, cap_style="square")
    for one, other in shapely.STRtree(covers).query(covers).T.tolist():
        for point in _meetings(edges[one], edges[other]) if one != other else ():
            here, there = _fraction(edges[one], point), _fraction(edges[other], point)
            if max(abs(here - 0.5), abs(there - 0.5)) <= 0.5 + _PAST_END:
                yield one, here, other, there


def _meetings(first: Edge, second: Edge) -> list[complex]:
    """Of the whole lines or circles."""
    line, other = sorted((first, second), key=lambda edge: -edge.radius)
    origin, along = line.start, line.tangent(0)
    if not other.sweep:
        slant = cross(along, other.tangent(0))
        ahead = cross(other.start - origin, other.tangent(0))
        return [origin + along * ahead / slant] if slant else []
    if line.sweep:  # Two circles meet on a line square to that between their centres.
        if not (apart := line.center - other.center):
            return []
        foot = (abs(apart) ** 2 + other.radius**2 - line.radius**2) / (2 * abs(apart))
        origin, along = other.center + foot * unit(apart), 1j * unit(apart)
    centre = (other.center - origin) / along
    if abs(centre.imag) >= other.radius:
        return []
    half = math.sqrt(other.radius**2 - centre.imag**2)
    return [origin + along * (centre.real + way * half) for way in (-1, 1)]


def _fraction(edge: Edge, point: complex) -> float:
    if not edge.sweep:
        return ((point - edge.start) / (edge.end - edge.start)).real
    return 0.5 + cmath.phase((point - edge.center) / (edge.at(0.5) - edge.center)) / edge.sweep
