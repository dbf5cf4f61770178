"""Six-node triangles that follow the boundary, and the operators that sample a field on them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from leafbar.design.mechanics.plate.boundary import Boundary
from leafbar.design.plane import Complexes, Frame, Reals, cross

FOLDED = 0.05
"""An element is folded if its scale somewhere falls below this share of a flat one's."""

Sparse = Any
"""A SciPy sparse array."""


@dataclass(frozen=True, eq=False)
class Rule:
    """Places in a triangle as area coordinates, and the share of the area that each stands for."""

    places: Reals
    shares: Reals


def _orbit(near: float) -> Reals:
    return np.asarray(near + (1 - 3 * near) * np.eye(3))


NODES = np.array([[2, 0, 0], [0, 2, 0], [0, 0, 2], [1, 1, 0], [0, 1, 1], [1, 0, 1]]) / 2
_NEAR, _FAR = 0.5 + np.array([0.5, -0.5]) / np.sqrt(3)
_ON_SIDES = [np.roll(at, side) for side in range(3) for at in ([_NEAR, _FAR, 0], [_FAR, _NEAR, 0])]
SAMPLES = Rule(np.array([*_ON_SIDES, np.full(3, 1 / 3)]), np.eye(7)[6])
"""Two Gauss points of each side, where the strain along it is most exact; then the centroid."""
QUADRATIC = Rule(_orbit(1 / 6), np.full(3, 1 / 3))
QUARTIC = Rule(
    np.concatenate([_orbit(0.445948490915965), _orbit(0.091576213509771)]),
    np.repeat([0.223381589678011, 1 / 3 - 0.223381589678011], 3),
)


def shape_values(places: Reals) -> Reals:
    """Of the three corner nodes, and then of the middle of the side that follows each."""
    return np.concatenate([places * (2 * places - 1), 4 * places * np.roll(places, -1, -1)], -1)


def shape_slopes(places: Reals) -> Reals:
    """Their derivatives along the element's sides from its first corner, by place and side."""
    steps, places = np.array([[-1, 1, 0], [-1, 0, 1]]), places[:, None]
    middles = places * np.roll(steps, -1, -1) + np.roll(places, -1, -1) * steps
    return np.concatenate([(4 * places - 1) * steps, 4 * middles], axis=-1)


@dataclass(frozen=True, eq=False)
class Mesh:
    nodes: Complexes
    elements: np.ndarray
    edges: np.ndarray
    """The start, end and middle node of each side on the boundary, with material to its left."""

    @classmethod
    def of(cls, points: Complexes, triangles: np.ndarray, boundary: Boundary) -> "Mesh":
        """The boundary's points come first. A side stays straight if its arc would fold it."""
        sides = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1).reshape(-1, 2)
        keys, first, numbers = np.unique(
            np.sort(sides) @ [len(points), 1], return_index=True, return_inverse=True
        )
        on_edges = len(points) + keys.searchsorted(np.sort(boundary.segments) @ [len(points), 1])
        flat = cls(
            np.concatenate([points, points[sides[first]].mean(axis=1)]),
            np.hstack([triangles, len(points) + numbers.reshape(-1, 3)]),
            np.column_stack([boundary.segments, on_edges]),
        )
        nodes = flat.nodes.copy()
        nodes[on_edges] = boundary.at(0.5)
        folded = replace(flat, nodes=nodes).jacobians(NODES).min(axis=1) < FOLDED * 2 * flat.areas
        nodes[flat.elements[folded]] = flat.nodes[flat.elements[folded]]
        return replace(flat, nodes=nodes)

    def placed(self, frame: Frame) -> "Mesh":
        """From a frame's coordinates to the world's."""
        if not frame.mirrored:
            return replace(self, nodes=frame.world(self.nodes))
        return Mesh(
            frame.world(self.nodes), self.elements[:, [0, 2, 1, 5, 4, 3]], self.edges[:, [1, 0, 2]]
        )

    @cached_property
    def rings(self) -> np.ndarray:
        """For each of the `edges`, a number that it shares with the rest of its ring."""
        links = (np.ones(len(self.edges)), (self.edges[:, 0], self.edges[:, 1]))
        _, labels = connected_components(sparse.csr_array(links, shape=(len(self.nodes),) * 2))
        return np.asarray(labels[self.edges[:, 0]])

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
        """Within each element's chords."""
        first, second = (self.corners[:, 1:] - self.corners[:, :1]).T
        return np.asarray(cross(first, second) / 2)

    def tangents(self, places: Reals) -> Complexes:
        """How a point moves with its two coordinates, by element, place and coordinate."""
        nodes = self.nodes[self.elements]
        slopes = shape_slopes(places).reshape(-1, 6).T
        return np.asarray(((nodes - nodes[:, :1]) @ slopes).reshape(len(nodes), -1, 2))

    def jacobians(self, places: Reals) -> Reals:
        tangents = self.tangents(places)
        return np.asarray(cross(tangents[..., 0], tangents[..., 1]))

    def gradients(self, places: Reals) -> Complexes:
        """Of those two coordinates."""
        turned = self.tangents(places)[..., ::-1] * [-1j, 1j]
        return np.asarray(turned / self.jacobians(places)[..., None])

    def at(self, rule: Rule) -> "Samples":
        if rule not in self._samples:
            gradients, slopes = self.gradients(rule.places), shape_slopes(rule.places)
            both = gradients[..., :1] * slopes[:, 0] + gradients[..., 1:] * slopes[:, 1]
            self._samples[rule] = Samples(
                self.jacobians(rule.places) * rule.shares / 2,
                np.broadcast_to(shape_values(rule.places), both.shape),
                both.real.copy(),
                both.imag.copy(),
            )
        return self._samples[rule]

    def operator(self, factors: Reals) -> Sparse:
        """From a field at the nodes to each element's places, given factors by those and node."""
        columns = np.broadcast_to(self.elements[:, None], factors.shape).ravel()
        return sparse.csr_array(
            (factors.flatten(), columns.copy(), np.arange(0, factors.size + 1, 6)),
            shape=(factors.size // 6, len(self.nodes)),
        )

    def assemble(self, blocks: Reals) -> Sparse:
        """The sum of the elements' matrices. Both are numbered field by field."""
        (adder, rows, columns), fields, count = self._pattern, blocks.shape[1] // 6, len(self.nodes)
        by_pair = blocks.reshape(-1, fields, 6, fields, 6).transpose(0, 2, 4, 1, 3)
        sums = (adder @ by_pair.reshape(-1, fields**2)).T
        if fields == 1:
            starts = rows.searchsorted(np.arange(count + 1))
            return sparse.csr_array((sums[0], columns, starts), shape=(count, count))
        used = np.flatnonzero(sums.any(axis=1))
        first, second = count * np.array(np.divmod(used, fields))[..., None]
        places = (first + rows).ravel(), (second + columns).ravel()
        return sparse.csr_array((sums[used].ravel(), places), shape=(fields * count,) * 2)

    @cached_property
    def mass(self) -> Sparse:
        """The integral of the product of two fields."""
        weights, values, _, _ = self.at(QUARTIC)
        return self.assemble(integral(values, weights, values))

    @cached_property
    def _samples(self) -> dict[Rule, "Samples"]:
        return {}

    @cached_property
    def _pattern(self) -> tuple[Sparse, np.ndarray, np.ndarray]:
        """What adds up the entries of each pair of nodes, and the pairs."""
        keys = len(self.nodes) * self.elements[:, :, None] + self.elements[:, None]
        pairs, places = np.unique(keys.ravel(), return_inverse=True)
        adder = sparse.csc_array((np.ones(keys.size), places, np.arange(keys.size + 1)))
        return adder, *np.divmod(pairs, len(self.nodes))


class Samples(NamedTuple):
    """By element and place: the area; and by node too, the shape functions and their slopes."""

    weights: Reals
    values: Reals
    x: Reals
    y: Reals


def integral(first: Reals, weights: Reals, second: Reals) -> Reals:
    """Each element's matrix, from factors by element, place and freedom."""
    return np.asarray((first * weights[..., None]).mT @ second)
