"""The lowest eigenvalues of sparse symmetric matrices, repeated ones included.

ARPACK follows one vector, so it can miss the second of two equal eigenvalues, and it stalls on the
cluster that many equal leaves make. This is Lanczos's method on a band of as many vectors as there
are values to find, with a shift that closes in on a cluster.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from leafbar.design.mechanics.rod.solver import Flags
from leafbar.design.plane import Reals

Sparse = Any
"""A SciPy sparse array, by columns."""

NEVER = 1e12
"""A factor this large on a load comes only from rounding errors."""
TOLERANCE = 1e-6
"""A bound on a value's relative error. One that stands apart has about the square of this."""
DEPTH, SPARE = 10, 12
"""A round has this many vectors for each value, and some more. Past that, a shift is cheaper."""
CHECK = 6
"""Convergence is tested after this many new vectors, which cost about as much as the test."""
ROUNDS, APPROACH = 12, 0.97
"""Each shift goes this share of the way to the estimate. Four bring it within the tolerance."""
NEAR, MOST_VECTORS = 0.01, 200
"""Once the lowest value is found and the shift is this near it, only more vectors help the rest.
Any that are still unsettled after so many are upper bounds."""
RETREAT = 4
"""A shift that has passed the lowest value has its step divided by this."""


class Stiffness:
    """A symmetric matrix, factorised on its diagonal when that is first needed."""

    def __init__(self, matrix: Sparse) -> None:
        self.matrix = matrix

    @cached_property
    def _factors(self) -> Any:
        return splu(self.matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})

    @cached_property
    def negatives(self) -> int:
        """How many eigenvalues are not positive, by Sylvester's law. A singular matrix has all."""
        try:
            return int(np.count_nonzero(~(self._factors.U.diagonal() > 0)))
        except RuntimeError:
            return int(self.matrix.shape[0])

    def deflect(self, loads: Reals) -> Reals:
        return np.asarray(self._factors.solve(loads))

    def lowest(self, other: Sparse, count: int, below: float = NEVER) -> list[float]:
        """The least positive λ that make this less λ·`other` singular, rising: up to `count`, and
        only those `below` a limit. This matrix must be positive definite.
        """
        if below < NEVER:
            count = min(count, Stiffness(self.matrix - below * other).negatives)
        if not count or not other.data.any():
            return []
        shift, shifted, vectors = 0.0, self, DEPTH * count + SPARE
        for _ in range(ROUNDS):
            ratios, settled = shifted._ritz(other, count, shift, vectors)
            values = shift + 1 / np.maximum(ratios, 1 / NEVER)
            if settled.all() or shift > NEVER:
                break
            if values[0] - shift > (NEAR if settled[0] else TOLERANCE) * shift:
                shift, shifted = self._approach(other, shift, values[0])
            elif vectors < MOST_VECTORS:
                vectors *= 2
            else:
                break
        return [value for value in values.tolist() if value < below]

    def _approach(self, other: Sparse, shift: float, estimate: float) -> tuple[float, "Stiffness"]:
        """A shift that is nearer the lowest value and still below it, and the shifted matrix."""
        step = APPROACH * (estimate - shift)
        while (shifted := Stiffness(self.matrix - (shift + step) * other)).negatives and step:
            step /= RETREAT
        return shift + step, shifted

    def _ritz(self, other: Sparse, count: int, shift: float, most: int) -> tuple[Reals, Flags]:
        """The largest eigenvalues of `other` against this matrix, falling, and which are settled.

        Each shape is kept with the loads that cause it. To multiply a smooth shape by the
        stiffness would lose most of its digits.
        """
        size = self.matrix.shape[0]
        most = min(most, size)
        shapes, loads, pushes = np.zeros((3, most, size))
        projected = np.zeros((most, most))
        starts = np.random.default_rng(0).standard_normal((count, size))
        starts /= np.sqrt(self.matrix.diagonal())
        for new in range(most):
            load = self.matrix @ starts[new] if new < count else pushes[new - count]
            for _ in range(2):
                load = load - (shapes[:new] @ load) @ loads[:new]
            shape = self.deflect(load)
            if (energy := shape @ load) > 0:
                shapes[new], loads[new] = shape / energy**0.5, load / energy**0.5
                pushes[new] = other @ shapes[new]
                projected[new, : new + 1] = shapes[: new + 1] @ pushes[new]
            done = size if new + 1 == size else new + 1 - count
            if new + 1 == most or (done > 3 * count and done % CHECK == 0):
                ratios, vectors = np.linalg.eigh(projected[:done, :done], "L")
                ratios, vectors = ratios[: -count - 1 : -1], vectors[:, : -count - 1 : -1]
                residuals = np.linalg.norm(projected[done : new + 1, :done] @ vectors, axis=0)
                settled = residuals <= TOLERANCE * np.abs(ratios) * (1 + shift * ratios)
                # A negative ratio may yet be overtaken by a positive one, until the shift is huge.
                settled &= (ratios > 0) | (done == size)
                settled |= np.abs(ratios) + residuals < 1 / NEVER
                if settled.all():
                    break
        return ratios, settled
