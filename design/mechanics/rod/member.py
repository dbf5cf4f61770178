"""One rod, reduced to a few bending modes.

The bending moment along a rod is smooth even where its section is not, so the moment is what
gets expanded in Legendre polynomials. A mode's curvature is its polynomial times the local
flexibility, and its amplitude is in radians. The error falls exponentially with the mode count.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from leafbar.design.plane import Complexes, Reals

Flexibility = Callable[[Reals], tuple[Reals | float, Reals | float, Reals | float]]
"""From distances along a rod to 1/EI, 1/EA and 1/kGA there."""


@dataclass(frozen=True, eq=False)
class Member:
    """A rod at its integration stations; the first and last are its ends."""

    distances: Reals
    points: Complexes
    tangents: Complexes
    weights: Reals
    integral: Reals
    """Takes values at the stations to their integral from the start to each station."""
    stretch: Reals
    shear: Reals
    turns: Reals
    """Rotation at each station per unit of each mode."""
    end_turns: Reals
    """The same for whatever is fixed to the far end."""
    moments: Reals
    """Bending moment at each station per unit of each mode."""
    stiffness: Reals


@dataclass(frozen=True, eq=False)
class Deflection:
    """One rod's state. The last axis runs over its stations, and the others over states."""

    member: Member
    displacements: Complexes
    rotations: Reals
    start_rotation: Reals
    end_rotation: Reals
    """Of the bodies at the two ends, beyond the end springs."""
    forces: Complexes
    """Tension + i·shear."""
    moments: Reals

    @property
    def points(self) -> Complexes:
        return self.member.points + self.displacements


def rod(
    start: complex,
    tangent: complex,
    length: float,
    flexibility: Flexibility,
    *,
    modes: int,
    stations: int,
    panels: tuple[float, ...] = (0.0, 1.0),
    curvature: Callable[[Reals], Reals | float] | None = None,
    end_give: float = 0.0,
) -> Member:
    """A rod that leaves `start` along the unit vector `tangent`.

    `panels` are the ends of stretches with a smooth section, as fractions of the length, and
    each has `stations` points. `curvature` is that at rest. `end_give` is the flexibility of a
    torsion spring at each end, in rad/(N·mm).
    """
    nodes, partial = _lobatto(stations)
    ends = np.array(panels) * length
    spans = np.diff(ends)
    distances = (ends[:-1, None] + spans[:, None] * nodes).ravel()
    weights = np.outer(spans, partial[-1]).ravel()
    integral = np.tril(np.broadcast_to(weights, (len(weights),) * 2))
    for index, span in enumerate(spans):
        block = slice(index * stations, (index + 1) * stations)
        integral[block, block] = span * partial

    ones = np.ones_like(distances)
    bending, stretch, shear = (value * ones for value in flexibility(distances))
    tangents = tangent * np.exp(
        1j * integral @ (curvature(distances) * ones if curvature else 0 * ones)
    )
    masses = weights * bending
    masses[[0, -1]] += end_give
    moments = legendre.legvander(2 * distances / length - 1, modes - 1) / masses.sum()
    return Member(
        distances=distances,
        points=start + integral @ tangents,
        tangents=tangents,
        weights=weights,
        integral=integral,
        stretch=stretch,
        shear=shear,
        turns=integral @ (bending[:, None] * moments) + end_give * moments[0],
        end_turns=masses @ moments,
        moments=moments,
        stiffness=moments.T @ (masses[:, None] * moments),
    )


@cache
def _lobatto(count: int) -> tuple[Reals, Reals]:
    """Gauss-Lobatto points on [0, 1], and the matrix that integrates from 0 to each."""
    inner = legendre.legroots(legendre.legder(np.eye(count)[-1])).real
    nodes = np.concatenate([[-1.0], inner, [1.0]])
    cardinal = np.linalg.inv(legendre.legvander(nodes, count - 1))
    partial = legendre.legvander(nodes, count) @ legendre.legint(cardinal, lbnd=-1)
    return (nodes + 1) / 2, partial / 2
