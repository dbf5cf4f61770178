"""A mesh's stiffness, condensed to the freedoms of its ports.

Freedoms of the mesh are numbered field by field: all the nodes' x, say, and then all their y.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order
from scipy.sparse.linalg import splu, spsolve_triangular

from leafbar.design.mechanics.plate.mesh import Sparse
from leafbar.design.plane import Reals

SLACK = 1e-6
"""Each tie gives this share of what its own nodes would, so that ports may coincide."""
PIVOT = 1e-3
"""A pivot below this share of its column is passed over. A tie's slack would cost six digits."""
BATCH = 8
"""Load cases are solved this many at a time, which keeps them in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Tie:
    """Weighted means of the fields at some nodes, which must equal those of the port's motion.

    `means` is by mean, field and node, and `motions` by the port's freedom, field and node.
    """

    nodes: np.ndarray
    means: Reals
    motions: Reals


class Condensed:
    """`stiffness` is on the ports' freedoms.

    `rigid` has their values in a unit translation or rotation about the first port, and has no
    columns left if a node is `held`.
    """

    def __init__(
        self, matrix: Sparse, fields: int, ties: Sequence[Tie], held: np.ndarray, rigid: Reals
    ) -> None:
        size = matrix.shape[0]
        free = np.flatnonzero(~np.tile(np.isin(np.arange(size // fields), held), fields))
        self._ties = ties
        self._first = np.cumsum([0, *(len(tie.means) for tie in ties)])
        means, targets = _gathered(ties, fields, size)
        # With a unit diagonal and unit means, nothing below depends on the units.
        scales = matrix.diagonal() ** -0.5
        self._norms = np.sqrt(means.power(2) @ scales**2)
        self._spread = sparse.diags_array(scales, format="csc")[:, free].tocsr()
        means = sparse.diags_array(1 / self._norms) @ means @ self._spread
        self._targets = sparse.diags_array(1 / self._norms) @ targets
        self._system = sparse.block_array(
            [
                [self._spread.T @ matrix @ self._spread, means.T],
                [means, sparse.diags_array(np.full(len(self._norms), -SLACK))],
            ],
            format="csc",
        )
        stiffness = -_inverse_between(self._factors, self._targets)
        self.rigid = rigid[:, :0] if len(held) else rigid
        self.stiffness = self.cleared(stiffness)

    def __getstate__(self) -> dict[str, Any]:
        """SuperLU's factors cannot be pickled, and are made again when they are needed."""
        return {name: value for name, value in vars(self).items() if name != "_factors"}

    @cached_property
    def _factors(self) -> Any:
        return splu(
            self._system, "MMD_AT_PLUS_A", diag_pivot_thresh=PIVOT, options={"SymmetricMode": True}
        )

    def cleared(self, stiffness: Reals) -> Reals:
        """Made symmetric, and cleared of the rounding errors that resist the rigid motions.

        Each port's motion is taken relative to the first's, which needs no choice of units.
        """
        if count := self.rigid.shape[1]:
            relative = np.eye(len(self.rigid))
            relative[:, :count] -= self.rigid
            stiffness = relative.T @ stiffness @ relative
        return np.asarray((stiffness + stiffness.T) / 2)

    def moved(self, displacements: Reals) -> Reals:
        """The mesh's displacements for those of the ports, which may be several columns."""
        return self._solve(None, displacements)[0]

    def deflect(self, loads: Reals) -> Reals:
        """The mesh's displacements under loads on it, with the ports held."""
        return self._solve(loads, None)[0]

    def shares(self, loads: Reals) -> Reals:
        """The loads on the ports that are equivalent to loads on the mesh."""
        return np.asarray(self._targets.T @ self._solve(loads, None)[1])

    def tractions(self, displacements: Reals) -> list[Reals]:
        """For each port, the forces that it puts on its nodes, by field and node."""
        forces = -self._solve(None, displacements)[1] / self._norms
        return [
            np.tensordot(forces[first : first + len(tie.means)], tie.means, 1)
            for first, tie in zip(self._first, self._ties, strict=False)
        ]

    def _solve(self, loads: Reals | None, displacements: Reals | None) -> tuple[Reals, Reals]:
        """The mesh's displacements, and the scaled reactions of the ties."""
        count = self._spread.shape[1]
        if loads is None:
            place, given = slice(count, None), self._targets @ displacements
        else:
            place, given = slice(count), self._spread.T @ loads
        sides = np.zeros((self._factors.shape[0], *given.shape[1:]), order="F")
        sides[place] = given
        columns = sides.reshape(len(sides), -1, order="F")
        for first in range(0, columns.shape[1], BATCH):
            batch = columns[:, first : first + BATCH]
            batch[:] = self._factors.solve(batch)
        return self._spread @ sides[:count], sides[count:]


def _inverse_between(factors: Any, targets: Sparse) -> Reals:
    """Tᵀ·A⁻¹·T, where T is `targets` in its last rows and zero above them.

    A load on a tie reaches only a few of the unknowns of each triangular factor. Solving for those
    alone makes a body with many ports several times quicker.
    """
    first, forward = _forward(factors.L, factors.perm_r, targets)
    if (factors.perm_r == factors.perm_c).all():
        # With every pivot on the diagonal, one factor is the other transposed and scaled.
        return np.asarray(forward.T @ (forward / factors.U.diagonal()[first, None]))
    second, backward = _forward(factors.U.T.tocsc(), factors.perm_c, targets)
    _, in_first, in_second = np.intersect1d(first, second, True, return_indices=True)
    return np.asarray(backward[in_second].T @ forward[in_first])


def _forward(lower: Sparse, order: np.ndarray, targets: Sparse) -> tuple[np.ndarray, Reals]:
    """The unknowns that the targets reach in a triangular factor, and their values."""
    size, (count, columns) = lower.shape[0], targets.shape
    rows = order[size - count :]
    links = (
        np.ones(lower.nnz + count),
        np.append(lower.indices, rows),
        np.append(lower.indptr, lower.nnz + count),
    )
    graph = sparse.csr_array(links, shape=(size + 1, size + 1))
    reached = np.sort(breadth_first_order(graph, size, return_predecessors=False)[1:])
    sides = np.zeros((len(reached), columns), order="F")
    sides[np.searchsorted(reached, rows)] = targets.toarray()
    if columns:
        sides = spsolve_triangular(lower[:, reached][reached], sides, overwrite_A=True)
    return reached, sides


def _gathered(ties: Sequence[Tie], fields: int, size: int) -> tuple[Sparse, Sparse]:
    """All the means, on the mesh's freedoms and on the ports'."""
    if not ties:
        return sparse.csr_array((0, size)), sparse.csr_array((0, 0))
    rows = [
        (mean.ravel(), (size // fields * np.arange(fields)[:, None] + tie.nodes).ravel())
        for tie in ties
        for mean in tie.means
    ]
    factors, columns = zip(*rows, strict=True)
    starts = np.cumsum([0, *map(len, columns)])
    means = sparse.csr_array(
        (np.concatenate(factors), np.concatenate(columns), starts), shape=(len(rows), size)
    )
    means.eliminate_zeros()
    targets = [np.einsum("mfn,pfn->mp", tie.means, tie.motions) for tie in ties]
    return means, sparse.csr_array(sparse.block_diag(targets))
