"""The pseudo-rigid-body model as lines: links between each body's pivots, and along each leaf."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from leafbar.design.mechanics.layout import GROUND
from leafbar.design.model.design import Design
from leafbar.design.plane import Complexes

Link = tuple[int, int]


def linkage_lines(design: Design) -> Complexes:
    """A row of points per step of the stroke, carried by the part. NaN breaks the line."""
    points: list[tuple[str, complex]] = []
    members, links = defaultdict[str, list[int]](list), list[Link]()
    for hinge in design.hinges:
        first, pivots = len(points), [complex(spring.pivot) for spring in hinge.springs]
        carriers = [hinge.name] * len(pivots)
        carriers[-1], carriers[0] = hinge.bodies[::-1]
        if len(pivots) == 1 and GROUND in hinge.bodies:
            carriers = [GROUND]
        points += zip(carriers, pivots, strict=True)
        links += pairwise(range(first, len(points)))
        for body, index in zip(hinge.bodies, (first, len(points) - 1), strict=True):
            members[body].append(index)
    # A body on one pivot is a link from there to its pin, or else to its load or output.
    for mark in (*design.layout.pins, *design.layout.marks):
        if len(members[mark.body]) == 1:
            members[mark.body].append(len(points))
            points.append((mark.body, mark.carrier))
    for body, indices in members.items():
        if body != GROUND:
            links += _shortest_tree(indices, np.array([points[index][1] for index in indices]))

    steps = len(design.stroke.advance)
    moved = [
        np.full(steps, point)
        if carrier == GROUND
        else design.tracks[carrier].carry(np.array([point]))[:, 0]
        for carrier, point in points
    ]
    gap = np.full(steps, complex(np.nan, np.nan))
    columns = [
        column for trail in _trails(links) for column in (gap, *(moved[index] for index in trail))
    ]
    return np.column_stack(columns[1:] or moved)


def _shortest_tree(indices: Sequence[int], points: Complexes) -> Iterator[Link]:
    distances, joined = np.abs(points[:, None] - points), np.arange(len(points)) == 0
    while not joined.all():
        across = np.where(np.outer(joined, ~joined), distances, np.inf)
        old, new = divmod(int(across.argmin()), len(points))
        joined[new] = True
        yield indices[old], indices[new]


def _trails(links: Sequence[Link]) -> Iterator[list[int]]:
    """Lines that take in every link once."""
    neighbours = defaultdict[int, list[int]](list)
    for first, second in links:
        neighbours[first].append(second)
        neighbours[second].append(first)
    for start in sorted(neighbours, key=lambda index: (len(neighbours[index]) > 1, index)):
        while neighbours[start]:
            trail = [start]
            while neighbours[here := trail[-1]]:
                trail.append(neighbours[here].pop(0))
                neighbours[trail[-1]].remove(here)
            yield trail
