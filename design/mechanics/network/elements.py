"""Rods and plates as elements between nodes. A node has x, y and a rotation.

An element's forces are unknowns of their own, which it eliminates in each step of Newton's method.
Were they taken from the displacements, a step that turns a stiff body would also stretch it, and
the steps would have to be tiny.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from leafbar.design.mechanics.rod.energy import System
from leafbar.design.mechanics.rod.member import Deflection, Member
from leafbar.design.plane import Complexes, Reals, dot

Indices = NDArray[np.int_]


class Linear(NamedTuple):
    """Elements' stiffness and unbalanced loads on their freedoms, with one axis for the elements.

    `advance` takes a step of those freedoms to the elements' new modes and forces.
    """

    stiffness: Reals
    residual: Reals
    advance: Callable[[Reals], tuple[Reals, Reals]]
    buckled: Callable[[], Indices]
    """How many ways the elements would buckle with their nodes held."""


@dataclass(frozen=True, eq=False)
class Rod:
    """From one node to another. Its `weight` is a force per unit length."""

    member: Member
    start: int
    end: int
    weight: complex = 0j


def freedoms(nodes: Sequence[int] | Indices) -> Indices:
    """Those of each row of nodes, in a row."""
    numbers = 3 * np.asarray(nodes)[..., None] + np.arange(3)
    return np.asarray(numbers.reshape(*numbers.shape[:-2], -1))


@dataclass(frozen=True, eq=False)
class Rods:
    """Rods with the same numbers of modes and stations, as one batch of cantilevers.

    The rotation of a rod's start is one more mode, with no stiffness. Its load patterns are the
    two forces and the moment at its end, and its weight.
    """

    rods: tuple[Rod, ...]
    freedoms: Indices
    system: System
    scales: Reals
    """Units in which each mode and force stores about the same energy."""
    weights: Complexes

    @classmethod
    def of(cls, rods: Sequence[Rod]) -> "Rods":
        def stacked(name: str) -> np.ndarray:
            return np.array([getattr(rod.member, name) for rod in rods])

        distances, turns = stacked("distances"), stacked("turns")
        count, stations, modes = turns.shape
        stiffness = np.zeros((count, modes + 1, modes + 1))
        stiffness[:, 1:, 1:] = stacked("stiffness")
        weights, lengths = np.array([rod.weight for rod in rods]), distances[:, -1]
        forces = np.zeros((count, 4, stations), dtype=complex)
        forces[:, 0], forces[:, 1] = 1, 1j
        forces[:, 3] = weights[:, None] * (lengths[:, None] - distances)
        couples = np.zeros((count, 4, modes + 1))
        couples[:, 2, 0], couples[:, 2, 1:] = 1, stacked("end_turns")
        turns = np.concatenate([np.ones((count, stations, 1)), turns], axis=-1)
        tangents, spans, stretch, shear = map(stacked, ("tangents", "weights", "stretch", "shear"))
        roots = np.sqrt(np.diagonal(stiffness, axis1=1, axis2=2)[:, 1:])
        force = roots[:, 0] / lengths
        return cls(
            tuple(rods),
            freedoms([(rod.start, rod.end) for rod in rods]),  # type: ignore[misc]
            System(tangents, spans, stretch, shear, turns, stiffness, forces, couples),
            np.column_stack([1 / roots, force, force, roots[:, 0]]),
            weights * lengths,
        )

    @property
    def sizes(self) -> tuple[int, int]:
        """The numbers of modes and of forces, for all the rods together."""
        return len(self.rods) * (self.system.modes - 1), 3 * len(self.rods)

    def stacked(self, variants: Sequence["Rods"]) -> "Rods":
        return replace(
            self,
            system=System.stack([variant.system for variant in variants]),
            scales=np.stack([variant.scales for variant in variants]),
            weights=np.stack([variant.weights for variant in variants]),
        )

    def linear(self, modes: Reals, forces: Reals, poses: Reals, weight: Reals) -> Linear:
        own, scales = self._own(modes, forces, poses, weight), self.scales
        gradient, hessian = self.system.equations(own)
        # Columns: the coupling of the rod's own unknowns to its nodes, and then their residual.
        columns = np.zeros((*own.shape[:-1], own.shape[-1] - 2, 7))
        columns[..., -3:, :6] = _GAPS
        columns[..., 2] = hessian[..., 1:-1, 0]
        columns[..., 6] = gradient[..., 1:-1]
        columns[..., -3:, 6] += poses @ _GAPS.T
        columns *= scales[..., None]
        inner = hessian[..., 1:-1, 1:-1] * scales[..., None] * scales[..., None, :]
        solved = np.linalg.solve(inner, columns)
        reduced = -columns[..., :6].mT @ solved
        reduced[..., 2, 2] += hessian[..., 0, 0]

        def advance(steps: Reals) -> tuple[Reals, Reals]:
            change = solved[..., 6] + (solved[..., :6] @ steps[..., None])[..., 0]
            ahead = own[..., 1:-1] - scales * change
            return ahead[..., :-3].reshape(modes.shape), ahead[..., -3:].reshape(forces.shape)

        return Linear(
            reduced[..., :6],
            self._end_loads(own, gradient) + reduced[..., 6],
            advance,
            lambda: ((np.linalg.eigvalsh(inner) < 0).sum(axis=-1) - 3).sum(axis=-1),
        )

    def end_loads(self, modes: Reals, forces: Reals, poses: Reals, weight: Reals) -> Reals:
        """What its two nodes apply to each rod."""
        own = self._own(modes, forces, poses, weight)
        return self._end_loads(own, self.system.equations(own)[0])

    def deflections(
        self, modes: Reals, forces: Reals, poses: Reals, weight: Reals
    ) -> list[Deflection]:
        own, system = self._own(modes, forces, poses, weight), self.system
        rotations, _, total = system.local_forces(own)
        slopes = system.strains(rotations, total) * system.tangents * np.exp(1j * rotations)
        starts = poses[..., :1] + 1j * poses[..., 1:2]
        return [
            Deflection(
                member=rod.member,
                displacements=starts[..., k, :] + slopes[..., k, :] @ rod.member.integral.T,
                rotations=rotations[..., k, :],
                start_rotation=poses[..., k, 2],
                end_rotation=poses[..., k, 5],
                forces=total[..., k, :],
                moments=own[..., k, 1:-4] @ rod.member.moments.T,
            )
            for k, rod in enumerate(self.rods)
        ]

    def _own(self, modes: Reals, forces: Reals, poses: Reals, weight: Reals) -> Reals:
        own = np.empty((*poses.shape[:-1], self.system.unknowns))
        own[..., 0], own[..., -1] = poses[..., 2], weight[..., None]
        own[..., 1:-4] = modes.reshape(*poses.shape[:-1], -1)
        own[..., -4:-1] = forces.reshape(*poses.shape[:-1], 3)
        return own

    def _end_loads(self, own: Reals, gradient: Reals) -> Reals:
        loads, weights = own[..., -4:-1] @ _GAPS, own[..., -1] * self.weights
        loads[..., 0] -= weights.real
        loads[..., 1] -= weights.imag
        loads[..., 2] = gradient[..., 0]
        return np.asarray(loads)


_GAPS = np.array([[-1.0, 0, 0, 1, 0, 0], [0, -1, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]])
"""From the poses of a rod's two nodes to what its end forces and moment do work on."""


@dataclass(frozen=True, eq=False)
class Block:
    """A body that deforms little, in a frame that turns with its first node.

    `stiffness` is on the other nodes, whose `arms` run from the first at rest.
    """

    freedoms: Indices
    arms: Complexes
    stiffness: Reals

    @property
    def sizes(self) -> tuple[int, int]:
        return 0, len(self.stiffness)

    def stacked(self, variants: Sequence["Block"]) -> "Block":
        return self

    def strain(self, poses: Reals) -> Reals:
        """The other nodes' small displacements and rotations in that frame."""
        nodes = poses.reshape(*poses.shape[:-1], -1, 3)
        relative, turn = nodes[..., 1:, :] - nodes[..., :1, :], nodes[..., :1, 2]
        moved = (relative[..., 0] + 1j * relative[..., 1]) * np.exp(-1j * turn)
        moved += self.arms * np.expm1(-1j * turn)
        strain = np.stack([moved.real, moved.imag, relative[..., 2]], axis=-1)
        return np.asarray(strain.reshape(*poses.shape[:-1], -1))

    def linear(self, modes: Reals, forces: Reals, poses: Reals, weight: Reals) -> Linear:
        """The strain's slopes are a rotation for the other nodes, and `first` for the first."""
        strain, back = self.strain(poses), np.exp(-1j * poses[..., 2:3])
        seen = self.arms + strain[..., 0::3] + 1j * strain[..., 1::3]
        first = np.zeros((*strain.shape, 3))
        for axis, way in enumerate((-back, -1j * back, -1j * seen)):
            first[..., 0::3, axis], first[..., 1::3, axis] = way.real, way.imag
        first[..., 2::3, 2] = -1

        def times_slopes(rows: Reals) -> Reals:
            product = np.empty((*first.shape[:-2], rows.shape[-2], poses.shape[-1]))
            cosine, sine, x, y = (
                back.real[..., None],
                back.imag[..., None],
                rows[..., 0::3],
                rows[..., 1::3],
            )
            product[..., :3], product[..., 5::3] = rows @ first, rows[..., 2::3]
            product[..., 3::3], product[..., 4::3] = cosine * x + sine * y, cosine * y - sine * x
            return product

        pulls = (forces[..., 0::3] + 1j * forces[..., 1::3])[..., None, :]
        turning = np.zeros(poses.shape)
        for axis, way in enumerate((back, 1j * back)):
            turning[..., 3 + axis :: 3] = dot(pulls, -1j * way)
            turning[..., axis] = -turning[..., 3 + axis :: 3].sum(axis=-1)
        turning[..., 2] = -dot(pulls, seen).sum(axis=-1) / 2
        loaded = times_slopes(self.stiffness)
        stiffness = times_slopes(loaded.mT)
        stiffness[..., 2, :] += turning
        stiffness[..., :, 2] += turning

        def advance(steps: Reals) -> tuple[Reals, Reals]:
            ahead = strain @ self.stiffness + (loaded @ steps[..., None])[..., 0]
            return modes, ahead[..., 0, :]

        residual = (strain[..., None, :] @ loaded)[..., 0, :]
        return Linear(stiffness, residual, advance, lambda: np.zeros(modes.shape[:-1], dtype=int))
