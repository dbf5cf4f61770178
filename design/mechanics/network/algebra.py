"""Batches of symmetric matrices with one pattern of entries: dense if small, and else sparse."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from leafbar.design.plane import Reals

Indices = NDArray[np.int_]
LARGEST_DENSE = 120
"""Up to about this many unknowns, one call for the whole batch beats a sparse one for each."""
FULL = 0.1
"""A matrix with more than this share of its entries, as large plates give, is dense at any size."""


class Summation:
    """Adds up the values that share a place. A place below zero is dropped."""

    def __init__(self, places: Indices) -> None:
        self.places, slots = np.unique(places[places >= 0], return_inverse=True)
        self._bins = np.full(len(places), len(self.places))
        self._bins[places >= 0] = slots

    def __call__(self, values: Reals) -> Reals:
        count, rows = len(self.places), values.reshape(-1, values.shape[-1])
        sums = np.array(
            [np.bincount(self._bins, row, count + 1)[:count] for row in rows], dtype=float
        )
        return sums.reshape(*values.shape[:-1], count)


class Pattern:
    """Entries with a row or column below zero are dropped, and repeated ones are added."""

    def __init__(self, rows: Indices, columns: Indices, size: int) -> None:
        self.size = size
        self._sum = Summation(np.where((rows < 0) | (columns < 0), -1, columns * size + rows))
        self._columns, self._rows = np.divmod(self._sum.places, size)
        self._diagonal = np.flatnonzero(self._rows == self._columns)
        self._pointers = np.searchsorted(self._columns, np.arange(size + 1))
        self._is_dense = size <= LARGEST_DENSE or len(self._rows) > FULL * size**2

    def solve(self, entries: Reals, loads: Reals) -> Reals:
        """Raises LinAlgError if a matrix is singular."""
        matrices, scales = self._scaled(entries)
        loads = loads * scales[..., None]
        if self._is_dense:
            return np.asarray(scales[..., None] * np.linalg.solve(matrices, loads))
        flat = zip(self._factors(matrices, 0.1), loads.reshape(-1, *loads.shape[-2:]), strict=True)
        solved = np.array([factors.solve(load) for factors, load in flat])
        return np.asarray(scales[..., None] * solved.reshape(loads.shape))

    def negatives(self, entries: Reals) -> Indices:
        """The number of each matrix's negative eigenvalues."""
        matrices, scales = self._scaled(entries)
        if not self._is_dense:
            counts = [(factors.U.diagonal() < 0).sum() for factors in self._factors(matrices, 0.0)]
            return np.reshape(counts, scales.shape[:-1])
        try:
            np.linalg.cholesky(matrices)
        except np.linalg.LinAlgError:
            return np.asarray((np.linalg.eigvalsh(matrices) < 0).sum(axis=-1))
        return np.zeros(scales.shape[:-1], dtype=int)

    def _scaled(self, entries: Reals) -> tuple[Reals, Reals]:
        """To a unit diagonal, since forces and moments are in different units.

        The matrices come whole if they are dense, and else as the values of their entries.
        """
        values = self._sum(entries)
        scales = (np.abs(values[..., self._diagonal]) + 1e-300) ** -0.5
        if not self._is_dense:
            return values * scales[..., self._rows] * scales[..., self._columns], scales
        matrices = np.zeros((values.size // values.shape[-1], self.size**2))
        for matrix, row in zip(matrices, values.reshape(len(matrices), -1), strict=True):
            matrix[self._sum.places] = row
        matrices = matrices.reshape(*scales.shape, self.size)
        matrices *= scales[..., None]
        matrices *= scales[..., None, :]
        return matrices, scales

    def _factors(self, values: Reals, pivoting: float) -> Iterator[Any]:
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        for row in values.reshape(-1, values.shape[-1]):
            matrix = csc_array((np.ascontiguousarray(row), self._rows, self._pointers))
            try:
                yield splu(matrix, "MMD_AT_PLUS_A", pivoting, options={"SymmetricMode": True})
            except RuntimeError as error:
                raise np.linalg.LinAlgError(error) from None
