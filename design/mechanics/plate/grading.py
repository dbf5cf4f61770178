"""How large the elements may be at each place."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from leafbar.design.mechanics.plate.boundary import RESOLUTION, Boundary
from leafbar.design.mechanics.plate.ports import Port
from leafbar.design.plane import Complexes, Reals, cross, to_xy

# Together these keep a body's compliances within 1% of their converged values.
GROWTH = 0.72
"""The rise in size per unit of distance from a place that needs small elements."""
IN_PLANE, OUT_OF_PLANE = 0.8, 0.4
"""The largest size over the body's mean width. Torsion has a boundary layer that needs more."""
AT_PORT_END = 0.045
"""Of an edge port's width. The traction jumps there."""
AT_RIM = 0.15
"""Of the diameter of a bore or disc."""
AT_CORNER = 0.02
"""Of the material behind a square inner corner, where the stress is singular."""
MANY_PORTS, COARSEST = 20, 2.2
"""Past this many, the elements at ports grow with the root of the count, up to this factor. That
halves the cost, and leaves the give of the material at each port up to 4% too small."""
THINNEST = 4.0
"""Out of the plane, where a node has five fields, they grow with the count as well, up to this
factor. A bar on 80 leaves then costs a fifth as much, and is under 1% stiffer."""
FINEST = 2e-4
"""Of the perimeter. Nothing smaller is split for its shape, which bounds the cost of a sliver."""
NEIGHBOURS = 8
"""Only this many of the nearest places are asked, so that the cost is linear in their number."""


class Fineness(NamedTuple):
    """The largest size over the body's mean width, a number that divides all sizes, and one that
    multiplies those at ports and clamps.
    """

    largest: float
    refinement: float = 1.0
    thinning: float = 1.0

    @classmethod
    def out_of_plane(cls, ports: int, refinement: float) -> "Fineness":
        thinning = min(max(ports / MANY_PORTS, 1), THINNEST)
        return cls(min(OUT_OF_PLANE * math.sqrt(thinning), IN_PLANE), refinement, thinning)


class Grading:
    """Called with points, gives the length of an element's side at each."""

    def __init__(self, boundary: Boundary, ports: Sequence[Port], fineness: Fineness) -> None:
        perimeter = float(np.abs(boundary.chords).sum())
        width = cross(boundary.starts, boundary.chords).sum() / perimeter
        self.finest = FINEST * perimeter
        places, sizes = _corners(boundary, width)
        coarsening = min(max(math.sqrt(len(ports) / MANY_PORTS), 1), COARSEST)
        self._growth = GROWTH * math.sqrt(coarsening)
        coarsening *= fineness.thinning
        for port in ports:
            if port.normal is None:
                near, size = port.rim(8), AT_RIM
            else:
                near, size = port.ends, AT_PORT_END
            places = np.append(places, near)
            sizes = np.append(sizes, np.full(len(near), coarsening * size * port.width))
        self._tree, self._sizes = cKDTree(to_xy(places)), np.append(sizes, np.inf)
        self._largest = max(fineness.largest * width, self.finest)
        self._refinement = fineness.refinement

    def __call__(self, points: Complexes) -> Reals:
        distances, nearest = self._tree.query(to_xy(points), NEIGHBOURS)
        sizes = (self._sizes[nearest] + self._growth * distances).min(axis=1, initial=self._largest)
        return np.asarray(np.maximum(sizes / self._refinement, 8 * RESOLUTION))


def _corners(boundary: Boundary, width: float) -> tuple[Complexes, Reals]:
    """The inner corners that need small elements, and their sizes. A blunt one needs less."""
    starts, chords = boundary.starts, boundary.chords
    arriving = np.zeros_like(boundary.points)
    arriving[boundary.segments[:, 1]] = chords
    turns = np.angle(chords / arriving[boundary.segments[:, 0]])
    inner = np.flatnonzero(turns < -math.pi / 2 * math.sqrt(AT_CORNER / IN_PLANE))
    inward = 1j * np.exp(1j * (np.angle(chords[inner]) - turns[inner] / 2))
    behind = np.full(len(inner), width)
    for index, (corner, way) in enumerate(zip(starts[inner], inward, strict=True)):
        first, along = (starts - corner) / way, chords / way
        met = (first.imag < 0) & (first.imag + along.imag >= 0)
        reach = first.real[met] - first.imag[met] * along.real[met] / along.imag[met]
        behind[index] = reach[reach > RESOLUTION].min(initial=width)
    bluntness = np.maximum(math.pi / 2 / -turns[inner], 1)
    return starts[inner], AT_CORNER * behind * bluntness**2
