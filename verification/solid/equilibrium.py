"""Large-deflection equilibrium of a prism, by Newton's method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spilu, splu

from leafbar.design.plane import Complexes, Reals, from_xy, to_xy
from leafbar.verification.solid.prism import Prism
from leafbar.verification.solid.rig import Loading, Tie

TOLERANCE = 2e-4
"""On the last step, over the largest displacement."""
SHORTEST = 1 / 40
"""The share of the way below which a step of load is not divided."""
NEAR, SHRINK = 0.02, 0.3
"""After a step this small the last factors will do, if they shrink the next step this much."""
MOST_ENTRIES = 60_000_000
"""splu reserves 30 times a matrix's entries, and counts in 32 bits. For more than these, spilu with
nothing dropped gives the same factors, and reserves what it is told."""
_ITERATIONS = 12


class NoEquilibriumError(Exception):
    def __init__(self, reached: float) -> None:
        self.reached = reached


@dataclass(frozen=True, eq=False)
class Balance:
    """A prism's displacements, and the reactions of the loading's ties."""

    state: Reals
    reactions: Reals

    @property
    def displacements(self) -> Complexes:
        """In the plane, as means through the depth."""
        return from_xy(self.state[:, :2, 0])


def equilibrium(
    prism: Prism,
    free: NDArray[np.bool_],
    loading: Callable[[float], Loading],
    start: Reals | None = None,
) -> Balance:
    """Under `loading(1)`, in steps from rest or the `start`, which is in balance under
    `loading(0)`.
    """
    state, reached, step = np.zeros(prism.shape) if start is None else start, 0.0, 1.0
    while True:
        trial = min(reached + step, 1.0)
        if found := settle(prism, free, loading(trial), state):
            if trial == 1:
                return found
            state, reached = found.state, trial
        elif (step := step / 2) < SHORTEST:
            raise NoEquilibriumError(reached)


def settle(prism: Prism, free: NDArray[np.bool_], loading: Loading, state: Reals) -> Balance | None:
    """The stress in the tangent is predicted linearly, not taken from the displacements.

    A step that turns a stiff link also stretches it. That stretch is gone a step later, but in
    the tangent it would hold Newton's method to tiny steps.
    """
    kept, ties = np.flatnonzero(free), _tie_rows(prism, loading.ties)
    values, forces = np.array([tie.value for tie in loading.ties]), np.zeros(prism.shape)
    stress, solve, moved = prism.stress(state), None, np.inf
    for _ in range(_ITERATIONS):
        forces[:, :2, 0] = to_xy(loading.nodal(from_xy(state[:, :2, 0])))
        unbalanced = (forces.ravel() - prism.internal_forces(state))[kept]
        step, gaps = np.zeros(prism.shape), values - ties @ state.ravel()
        tried = solve(unbalanced, gaps) if solve and moved <= NEAR else None
        if (
            not tried
            or np.abs(tried[0]).max() > max(SHRINK * moved, TOLERANCE / 2) * np.abs(state).max()
        ):
            solve = None  # Two sets of factors would double the memory.
            solve = _factorise(prism.tangent(state, stress)[kept][:, kept], ties[:, kept])
            tried = solve(unbalanced, gaps)
        step.flat[kept], reactions = tried
        stress, state = prism.stress(state, step), state + step
        before, moved = moved, np.abs(step).max() / np.abs(state).max()
        if moved < TOLERANCE and before < 0.005:
            return Balance(state, reactions)
        if not np.isfinite(moved):
            break
    return None


def _tie_rows(prism: Prism, ties: Sequence[Tie]) -> sparse.csr_array:
    rows = np.zeros((len(ties), *prism.shape))
    for row, tie in zip(rows, ties, strict=True):
        row[tie.nodes, :2, 0] = to_xy(tie.pulls)
    return sparse.csr_array(rows.reshape(len(ties), np.prod(prism.shape)))


def _factorise(
    matrix: sparse.csc_array, ties: sparse.csr_array
) -> Callable[[Reals, Reals], tuple[Reals, Reals]]:
    """From unbalanced forces and the ties' gaps, to the step and the ties' reactions.

    A spring along each tie keeps a pinned part's matrix regular, and is taken out again exactly.
    """
    springs = np.median(matrix.diagonal()) / (ties * ties).sum(axis=1)
    if len(springs):
        matrix = (matrix + ties.T @ sparse.diags_array(springs) @ ties).tocsc()
    roomy = partial(spilu, drop_tol=0.0, drop_rule="basic", fill_factor=2)
    factors = (splu if matrix.nnz < MOST_ENTRIES else roomy)(
        matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
    )
    yields = factors.solve(ties.T.toarray())

    def solve(loads: Reals, gaps: Reals) -> tuple[Reals, Reals]:
        step = factors.solve(loads)
        pulls = np.linalg.solve(ties @ yields, gaps - ties @ step)
        return step + yields @ pulls, pulls - springs * gaps

    return solve
