"""The equations of a whole network.

A state holds the rods' modes, the elements' forces, the nodes' poses, and the amplitudes of four
load patterns. Each pattern has a conjugate displacement, along which it does work.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from itertools import groupby
from typing import Self

import numpy as np

from leafbar.design.mechanics.network.algebra import Pattern, Summation
from leafbar.design.mechanics.network.elements import Block, Linear, Rod, Rods, freedoms
from leafbar.design.mechanics.network.gauges import Guide
from leafbar.design.mechanics.rod.member import Deflection
from leafbar.design.mechanics.rod.solver import Control, Flags, Targets
from leafbar.design.mechanics.rod.structure import slices
from leafbar.design.plane import Reals

DRIVE, TURN, CONSTANT, GUIDE = PATTERNS = range(4)
"""The drive; a moment whose conjugate is the stroke's rotation; the weight and service loads; and
what keeps a guided node to its path."""


class Network:
    """`loads` has the force along x and y and the moment on each node, for each pattern.

    The `fixed` freedoms are held at zero. A `guided` node is driven along its guide.
    """

    def __init__(
        self,
        rods: Sequence[Rod],
        blocks: Sequence[Block],
        loads: Reals,
        fixed: Iterable[int],
        guided: tuple[int, Guide] | None = None,
    ) -> None:
        self.batch: tuple[int, ...] = ()
        self.blocks, self.guided, self._loads = tuple(blocks), guided, loads.reshape(4, -1)
        self.has_constant_loads = bool(loads[CONSTANT].any() or any(rod.weight for rod in rods))
        self._order = sorted(range(len(rods)), key=lambda index: rods[index].member.turns.shape)
        self._group(rods)
        modes, forces = zip(*(element.sizes for element in self._elements), strict=True)
        *places, self._poses, self._amplitudes = slices([*modes, *forces, loads[0].size, 4])
        self._places = list(zip(places[: len(modes)], places[len(modes) :], strict=True))
        self.modes, self.unknowns = sum(modes), self._amplitudes.stop

        self._free = np.delete(np.arange(loads[0].size), list(fixed))
        numbers = np.full(loads[0].size, -1)
        numbers[self._free] = np.arange(len(self._free))
        touched = [numbers[element.freedoms] for element in self._elements]
        touched += [numbers[freedoms([guided[0]])][None]] if guided else []
        rows = np.concatenate([np.repeat(row, row.shape[1], axis=1).ravel() for row in touched])
        columns = np.concatenate([np.tile(row, row.shape[1]).ravel() for row in touched])
        self._pattern = Pattern(rows, columns, len(self._free))
        self._gather = Summation(np.concatenate(touched[: len(self._elements)], axis=None))

    def with_rods(self, rods: Sequence[Rod]) -> Self:
        """A copy with rods of other sections in the same places."""
        other = copy(self)
        other._group(rods)
        return other

    def stacked(self, variants: Sequence[Self]) -> Self:
        """Copies from `with_rods` as one batch, which can be solved but not looked into."""
        other = copy(self)
        other.batch = (len(variants),)
        other._groups = [
            group.stacked([variant._groups[index] for variant in variants])
            for index, group in enumerate(self._groups)
        ]
        return other

    def poses(self, states: Reals) -> Reals:
        """Each node's x, y and rotation."""
        return states[..., self._poses].reshape(*states.shape[:-1], -1, 3)

    def amplitudes(self, states: Reals) -> Reals:
        return states[..., self._amplitudes]

    def displacements(self, states: Reals) -> Reals:
        """The conjugate of each pattern."""
        return self._gauges(states)[0]

    def overloaded(self, states: Reals, factor: float) -> Reals:
        """The same shapes under greater forces."""
        factors = np.full(self.unknowns, factor)
        factors[: self.modes] = factors[self._poses] = 1.0
        return states * factors

    def deflections(self, states: Reals) -> list[Deflection]:
        found = [
            bent
            for index, group in enumerate(self._groups)
            for bent in group.deflections(*self._own(index, states))
        ]
        return [found[place] for place in np.argsort(self._order)]

    def end_loads(self, states: Reals) -> Reals:
        """The forces and moment that each rod's start node, and then its end node, applies."""
        loads = [group.end_loads(*self._own(k, states)) for k, group in enumerate(self._groups)]
        return np.asarray(np.concatenate(loads, axis=-2)[..., np.argsort(self._order), :])

    def turn(self, change: Reals) -> Reals:
        return np.asarray(np.abs(change[..., : self.modes]).max(axis=-1))

    def corrected(self, states: Reals, control: Control, targets: Targets) -> Reals:
        free, held, ahead = list(control.free), list(control.held), states.copy()
        amplitudes = self.amplitudes(ahead)
        given = [pattern for pattern in PATTERNS if pattern not in free]
        amplitudes[..., given] = targets.amplitudes[..., given]
        linear, entries, values, slopes = self._linear(ahead)
        residual = self._gather(_joined([part.residual for part in linear], states))
        unbalanced = (amplitudes[..., None, :] @ slopes)[..., 0, :] - residual
        loads = np.concatenate([unbalanced[..., None, :], slopes[..., free, :]], axis=-2)
        moves = self._pattern.solve(entries, loads.mT)
        step = moves[..., 0]
        if free:
            gauged = slopes[..., held, :] @ moves
            gaps = (targets.displacements - values)[..., held, None] - gauged[..., :1]
            change = np.linalg.solve(gauged[..., 1:], gaps)
            step = step + (moves[..., 1:] @ change)[..., 0]
            amplitudes[..., free] += change[..., 0]
        steps = np.zeros((*states.shape[:-1], self._loads.shape[1]))
        steps[..., self._free] = step
        ahead[..., self._poses] += steps
        for element, part, (modes, forces) in zip(
            self._elements, linear, self._places, strict=True
        ):
            ahead[..., modes], ahead[..., forces] = part.advance(steps[..., element.freedoms])
        return ahead

    def is_stable(self, states: Reals, held: tuple[int, ...]) -> Flags:
        """By Sylvester's law: holding a displacement can take away one way to buckle."""
        linear, entries, _, slopes = self._linear(states)
        ways = self._pattern.negatives(entries) + sum(part.buckled() for part in linear)
        if held:
            gauges = slopes[..., held, :]
            flexibility = gauges @ self._pattern.solve(entries, gauges.mT)
            ways -= (np.linalg.eigvalsh(flexibility) < 0).sum(axis=-1)
        return np.asarray(ways == 0)

    def flexibility(self, state: Reals, loads: Reals) -> Reals:
        """The small poses that each of some sets of nodal loads adds to one state."""
        moves = np.zeros((len(loads), self._loads.shape[1]))
        columns = loads.reshape(moves.shape)[:, self._free].T
        moves[:, self._free] = self._pattern.solve(self._linear(state)[1], columns).T
        return moves.reshape(loads.shape)

    @property
    def _elements(self) -> list[Rods | Block]:
        return [*self._groups, *self.blocks]

    def _group(self, rods: Sequence[Rod]) -> None:
        alike = groupby((rods[index] for index in self._order), lambda rod: rod.member.turns.shape)
        self._groups = [Rods.of(list(group)) for _, group in alike]

    def _own(self, index: int, states: Reals) -> tuple[Reals, Reals, Reals, Reals]:
        modes, forces = self._places[index]
        poses = states[..., self._poses][..., self._elements[index].freedoms]
        return (
            states[..., modes],
            states[..., forces],
            poses,
            self.amplitudes(states)[..., CONSTANT],
        )

    def _linear(self, states: Reals) -> tuple[list[Linear], Reals, Reals, Reals]:
        """The elements, the stiffness matrix's entries, and the gauges' values and slopes."""
        linear = [part.linear(*self._own(k, states)) for k, part in enumerate(self._elements)]
        values, slopes, bends = self._gauges(states)
        entries = _joined([*(part.stiffness for part in linear), *bends], states)
        return linear, entries, values, slopes[..., self._free]

    def _gauges(self, states: Reals) -> tuple[Reals, Reals, list[Reals]]:
        """Each pattern's displacement and its gradient, and the stiffness that a guide adds."""
        values = states[..., self._poses] @ self._loads.T
        slopes = np.broadcast_to(self._loads, (*states.shape[:-1], *self._loads.shape))
        if not self.guided:
            return values, slopes, []
        (node, guide), slopes, amplitudes = self.guided, slopes.copy(), self.amplitudes(states)
        measure, gradient, hessian = guide.measure(self.poses(states)[..., node, :])
        for pattern, part in ((DRIVE, np.real), (GUIDE, np.imag)):
            values[..., pattern], slopes[..., pattern, :] = part(measure), 0.0
            slopes[..., pattern, 3 * node : 3 * node + 3] = part(gradient)
        force = amplitudes[..., DRIVE] - 1j * amplitudes[..., GUIDE]
        return values, slopes, [-(force[..., None, None] * hessian).real]


def _joined(parts: Sequence[Reals], states: Reals) -> Reals:
    return np.concatenate([part.reshape(*states.shape[:-1], -1) for part in parts], axis=-1)
