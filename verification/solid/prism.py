"""Three-dimensional elasticity of a plate of any depth, on a mesh of its outline.

Displacements are quadratic over each triangle and polynomial through the depth: even Legendre
polynomials in the plane and odd ones across it, since the load is symmetric about mid-depth.
A few terms capture what plane stress misses, such as the plate effect of a deep leaf. Strain is
Green-Lagrange, so rotations may be large.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from leafbar.design.plane import Reals, to_xy
from leafbar.verification.solid.mesh import PlaneMesh

_GAUSS = np.array([[1, 1], [4, 1], [1, 4]]) / 6
_NODES = np.array([[0, 0], [2, 0], [0, 2], [1, 0], [1, 1], [0, 1]]) / 2
_SIDES = [[0, 1, 3], [1, 2, 4], [2, 0, 5]]
_ROWS, _COLUMNS = np.array([0, 1, 2, 0, 1, 0]), np.array([0, 1, 2, 1, 2, 2])
"""The six components of a symmetric tensor."""
_VOIGT = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
_CHUNK = 200


class Prism:
    """Displacements have the shape (nodes, 3 axes, terms); term 0 in the plane is the mean."""

    def __init__(
        self, mesh: PlaneMesh, depth: float, modulus: float, poisson_ratio: float, terms: int
    ) -> None:
        self.mesh, self.depth, self.terms, self._poisson_ratio = mesh, depth, terms, poisson_ratio
        self.shape = (len(mesh.nodes), 3, terms)
        shear = modulus / (2 * (1 + poisson_ratio))
        self.elasticity = shear * np.diag([2.0, 2, 2, 1, 1, 1])
        self.elasticity[:3, :3] += 2 * shear * poisson_ratio / (1 - 2 * poisson_ratio)
        heights, weights = (values[terms:] for values in legendre.leggauss(2 * terms))
        self._operators, areas = self._gradients(_GAUSS, heights)
        self._volumes = (areas[:, :, None] / 6 * depth * weights).reshape(len(areas), -1)
        numbers = np.arange(np.prod(self.shape)).reshape(self.shape)
        self._numbers = self._gather(numbers).reshape(len(areas), -1)

    def stress(self, displacements: Reals, step: Reals | None = None) -> Reals:
        """At the integration points. With a step, the linear prediction of it after that step."""
        slopes = self._slopes(self._operators, displacements)
        strain = slopes + slopes.mT @ slopes / 2
        if step is not None:
            strain += (np.eye(3) + slopes).mT @ self._slopes(self._operators, step)
        return self._hooke(strain)

    def internal_forces(self, displacements: Reals) -> Reals:
        deformation = np.eye(3) + self._slopes(self._operators, displacements)
        piola = (
            deformation @ self.stress(displacements)[..., _VOIGT] * self._volumes[..., None, None]
        )
        forces = [
            np.einsum("eqj,eqjd->ed", piola[:, :, axis], self._operators[axis // 2])
            for axis in range(3)
        ]
        return np.bincount(self._numbers.ravel(), np.hstack(forces).ravel()).astype(float)

    def tangent(self, displacements: Reals, stress: Reals) -> sparse.csc_array:
        """The stiffness matrix, with the given stress in its geometric part."""
        count, width, triangles = self.shape[0], 3 * self.terms, self.mesh.triangles
        pairs, places = np.unique(
            (count * triangles[:, :, None] + triangles[:, None, :]).ravel(), return_inverse=True
        )
        # Summed by pairs of nodes as they come, since a large part's would not fit in memory.
        blocks, done = np.zeros((len(pairs), width, width)), 0
        for matrices in self._element_matrices(displacements, stress):
            by_pair = matrices.reshape(-1, *(3, 6, self.terms) * 2).transpose(0, 2, 5, 1, 3, 4, 6)
            size = 36 * len(matrices)
            touched, rows = np.unique(places[done : done + size], return_inverse=True)
            adder = sparse.csr_array((np.ones(size), (rows, np.arange(size))))
            blocks[touched] += (adder @ by_pair.reshape(size, -1)).reshape(-1, width, width)
            done += size
        starts = np.searchsorted(pairs, count * np.arange(count + 1))
        indices = ((pairs % count).astype(np.int32), starts.astype(np.int32))
        return sparse.bsr_array((blocks, *indices)).tocsr().T  # It is symmetric.

    def peaks(self, displacements: Reals) -> Reals:
        """At each node, the highest von Mises stress through the depth, and largest principal."""
        triangles, peaks = self.mesh.triangles.ravel(), np.zeros((2, self.shape[0]))
        heights = np.sin(np.linspace(0, np.pi / 2, 2 * self.terms + 1))
        for height in heights:
            slopes = self._slopes(self._gradients(_NODES, np.array([height]))[0], displacements)
            local = self._hooke(slopes + slopes.mT @ slopes / 2).reshape(-1, 6)
            sums = np.array([np.bincount(triangles, column) for column in local.T])
            peaks = np.maximum(peaks, measures((sums / np.bincount(triangles)).T))
        sides = self.mesh.triangles[:, _SIDES].reshape(-1, 3)
        sides = sides[np.bincount(sides[:, 2])[sides[:, 2]] == 1]
        sides = sides[displacements[sides[:, 2]].any(axis=(1, 2))]
        on_walls = self._wall_peaks(displacements, sides)
        peaks[:, sides[:, :2]], peaks[:, sides[:, 2]] = on_walls, on_walls.max(axis=-1)
        return peaks

    def _wall_peaks(self, displacements: Reals, sides: np.ndarray) -> Reals:
        """At two Gauss points of each side. A free wall's stress follows from the strains along
        it, which converge far sooner than those across it.
        """
        place = np.array([-1, 1]) / np.sqrt(3)
        values = np.array([place * (place - 1) / 2, place * (place + 1) / 2, 1 - place**2])
        slopes = np.array([place - 0.5, place + 0.5, -2 * place])
        tangents = self.mesh.nodes[sides] @ slopes
        through = self._series(np.sin(np.linspace(0, np.pi / 2, 6 * self.terms)))
        levels, rises = (np.array(through)[[0, 0, 1], order] for order in (0, 1))
        along = np.einsum("snat,nq,aht->sqha", displacements[sides], slopes, levels)
        along /= np.abs(tangents)[..., None, None]
        along[..., :2] += to_xy(tangents / np.abs(tangents))[:, :, None]
        deep = np.einsum("snat,nq,aht->sqha", displacements[sides], values, rises) + np.eye(3)[2]
        first, second = (((way**2).sum(axis=-1) - 1) / 2 for way in (along, deep))
        shear, ratio = self.elasticity[-1, -1], self._poisson_ratio
        centre = shear * (1 + ratio) / (1 - ratio) * (first + second)
        radius = shear * np.hypot(first - second, (along * deep).sum(axis=-1))
        return np.asarray(np.max([np.sqrt(centre**2 + 3 * radius**2), centre + radius], axis=-1))

    def _series(self, heights: Reals) -> list[list[np.ndarray]]:
        """The even polynomials and their slopes, then the odd, each by height and term."""
        parities = (np.eye(2 * self.terms)[:, parity::2] for parity in (0, 1))
        return [
            [
                legendre.legval(heights, legendre.legder(own, order, 2 / self.depth)).T
                for order in (0, 1)
            ]
            for own in parities
        ]

    def _element_matrices(self, displacements: Reals, stress: Reals) -> Iterator[Reals]:
        deformation = np.eye(3) + self._slopes(self._operators, displacements)
        size = 6 * self.terms
        for start in range(0, len(stress), _CHUNK):
            chunk = slice(start, start + _CHUNK)
            volumes = self._volumes[chunk, :, None, None]
            count = len(volumes)
            strains = []
            for axis in range(3):
                row, operator = (
                    deformation[chunk, :, axis, :, None],
                    self._operators[axis // 2][chunk],
                )
                strain = row[:, :, _ROWS] * operator[:, :, _COLUMNS]
                strain[:, :, 3:] += row[:, :, _COLUMNS[3:]] * operator[:, :, _ROWS[3:]]
                strains.append(strain)
            joined = np.concatenate(strains, axis=-1)
            weighted = (self.elasticity @ joined * volumes).reshape(count, -1, 3 * size)
            matrices = joined.reshape(count, -1, 3 * size).mT @ weighted
            for axis in range(3):
                operator, block = (
                    self._operators[axis // 2][chunk],
                    slice(axis * size, (axis + 1) * size),
                )
                loaded = (stress[chunk][..., _VOIGT] * volumes) @ operator
                matrices[:, block, block] += operator.reshape(count, -1, size).mT @ loaded.reshape(
                    count, -1, size
                )
            yield matrices

    def _hooke(self, gradient: Reals) -> Reals:
        strain = gradient[..., _ROWS, _COLUMNS]
        strain[..., 3:] += gradient[..., _COLUMNS[3:], _ROWS[3:]]
        return np.asarray(strain @ self.elasticity)

    def _gather(self, values: np.ndarray) -> np.ndarray:
        """By element and axis."""
        return (
            values[self.mesh.triangles]
            .transpose(0, 2, 1, 3)
            .reshape(len(self.mesh.triangles), 3, -1)
        )

    def _slopes(self, operators: list[Reals], displacements: Reals) -> Reals:
        local = self._gather(displacements)
        return np.stack(
            [np.einsum("eqjd,ed->eqj", operators[axis // 2], local[:, axis]) for axis in range(3)],
            axis=2,
        )

    def _gradients(self, points: Reals, heights: Reals) -> tuple[list[Reals], Reals]:
        """Of the even and of the odd shape functions, by element, point, axis and function.

        Also twice the area that each point stands for.
        """
        values, slopes = _quadratic_triangle(points)
        jacobians = slopes @ to_xy(self.mesh.nodes)[self.mesh.triangles][:, None]
        planar = np.linalg.solve(jacobians, slopes)
        planar = np.concatenate(
            [planar, np.broadcast_to(values[:, None], (*planar.shape[:2], 1, 6))], axis=2
        )
        operators = []
        for level, rise in self._series(heights):
            through = np.stack([level, level, rise], axis=1)
            product = planar[:, :, None, :, :, None] * through[:, :, None, :]
            operators.append(product.reshape(len(planar), -1, 3, 6 * self.terms))
        return operators, np.linalg.det(jacobians)


def measures(stress: Reals) -> Reals:
    """Von Mises' and the largest principal stress, for rows of xx, yy, zz, xy, yz and zx."""
    principal = np.linalg.eigvalsh(stress[:, _VOIGT])
    squares = (principal - np.roll(principal, 1, axis=1)) ** 2
    return np.array([np.sqrt(squares.sum(axis=1) / 2), principal[:, -1]])


def _quadratic_triangle(points: Reals) -> tuple[Reals, Reals]:
    """The six shape functions and their two derivatives, at points of the unit triangle."""
    areal = np.column_stack([1 - points.sum(axis=1), points])
    ahead, change = np.roll(areal, -1, axis=1), np.array([[-1.0, 1, 0], [-1, 0, 1]])
    corners = (4 * areal - 1)[:, None] * change
    sides = 4 * (ahead[:, None] * change + areal[:, None] * np.roll(change, -1, axis=1))
    return np.hstack([areal * (2 * areal - 1), 4 * areal * ahead]), np.concatenate(
        [corners, sides], axis=2
    )
