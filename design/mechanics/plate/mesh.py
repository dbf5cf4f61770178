"""Straight-sided six-node triangles, and the operators that sample a field on them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from leafbar.design.plane import Complexes, Reals, cross

Sparse = Any
"""A SciPy sparse array."""


@dataclass(frozen=True, eq=False)
class Rule:
    """Places in a triangle as area coordinates, and the share of the area that each stands for."""

    places: Reals
    shares: Reals


def _orbit(near: float) -> Reals:
    return np.asarray(near + (1 - 3 * near) * np.eye(3))


MIDDLES = Rule(np.array([[2, 2, 2], [3, 3, 0], [0, 3, 3], [3, 0, 3]]) / 6, np.eye(4)[0])
"""The centroid, and then the middle of each side."""
QUADRATIC = Rule(_orbit(1 / 6), np.full(3, 1 / 3))
QUARTIC = Rule(
    np.concatenate([_orbit(0.445948490915965), _orbit(0.091576213509771)]),
    np.repeat([0.223381589678011, 1 / 3 - 0.223381589678011], 3),
)


def shape_values(places: Reals) -> Reals:
    """Of the three corner nodes, and then of the middle of the side that follows each."""
    return np.concatenate([places * (2 * places - 1), 4 * places * np.roll(places, -1, -1)], -1)


@dataclass(frozen=True, eq=False)
class Mesh:
    nodes: Complexes
    elements: np.ndarray
    edges: np.ndarray
    """The start, end and middle node of each side on the boundary, with material to its left."""

    @classmethod
    def of(cls, points: Complexes, triangles: np.ndarray) -> "Mesh":
        sides = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1).reshape(-1, 2)
        _, first, numbers, uses = np.unique(
            np.sort(sides) @ [len(points), 1],
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        middles = len(points) + numbers
        return cls(
            np.concatenate([points, points[sides[first]].mean(axis=1)]),
            np.hstack([triangles, middles.reshape(-1, 3)]),
            np.column_stack([sides, middles])[uses[numbers] == 1],
        )

    @cached_property
    def corners(self) -> Complexes:
        return np.asarray(self.nodes[self.elements[:, :3]])

    @cached_property
    def centroids(self) -> Complexes:
        return np.asarray(self.corners.mean(axis=1))

    @cached_property
    def reaches(self) -> Reals:
        """From each element's centroid to its farthest corner."""
        return np.asarray(np.abs(self.corners - self.centroids[:, None]).max(axis=1))

    @cached_property
    def areas(self) -> Reals:
        first, second = (self.corners[:, 1:] - self.corners[:, :1]).T
        return np.asarray(cross(first, second) / 2)

    @cached_property
    def gradients(self) -> Complexes:
        """Of each element's three area coordinates."""
        opposite = np.roll(self.corners, -2, axis=1) - np.roll(self.corners, -1, axis=1)
        return np.asarray(0.5j * opposite / self.areas[:, None])

    def weights(self, rule: Rule) -> Reals:
        return np.outer(self.areas, rule.shares).ravel()

    def values(self, rule: Rule) -> Sparse:
        """From a field at the nodes to its value at each place of each element."""
        return self.operator(np.tile(shape_values(rule.places), (len(self.elements), 1, 1)))

    def slopes(self, rule: Rule) -> tuple[Sparse, Sparse]:
        """Likewise to its derivatives along x and y."""
        places, gradients = rule.places, self.gradients[:, None]
        middles = places * np.roll(gradients, -1, -1) + np.roll(places, -1, -1) * gradients
        both = np.concatenate([(4 * places - 1) * gradients, 4 * middles], axis=-1)
        return self.operator(both.real), self.operator(both.imag)

    def operator(self, factors: Reals) -> Sparse:
        """From factors by element, place and node."""
        columns = np.broadcast_to(self.elements[:, None], factors.shape).ravel()
        return sparse.csr_array(
            (factors.flatten(), columns.copy(), np.arange(0, factors.size + 1, 6)),
            shape=(factors.size // 6, len(self.nodes)),
        )

    @cached_property
    def mass(self) -> Sparse:
        """The integral of the product of two fields."""
        values = self.values(QUARTIC)
        return integral(values, self.weights(QUARTIC), values)


def integral(first: Sparse, weights: Reals, second: Sparse) -> Sparse:
    return (first.T @ (sparse.diags_array(weights) @ second)).tocsr()
