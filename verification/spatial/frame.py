"""A whole part as beams and plates, on the nodes of its planar model and some more."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np

from leafbar.design.mechanics.layout import GROUND
from leafbar.design.mechanics.mechanism import RIGID, Mechanism
from leafbar.design.mechanics.motion import Motion
from leafbar.design.mechanics.network.system import DRIVE, GUIDE
from leafbar.design.plane import Reals, unit
from leafbar.geometry.shape import Ground
from leafbar.verification.spatial.beams import NODES, Beams, Rigidities, State
from leafbar.verification.spatial.pieces import RIGIDITIES, Piece, base_pieces, flexure_pieces

CONTRAST = 5e11
"""The most that an ideal body's stiffening times a flexure's slenderness cubed may be. Rounding
errors in the body then change the flexure's stiffness by about a thousandth."""


@dataclass(frozen=True, eq=False)
class Loading:
    """The beams' state, each node's x, y and rotation, and each plate's strain at its ports.

    `guiding` is the force along a guide, less i times that across it.
    """

    beams: State
    poses: Reals
    strains: Sequence[Reals]
    guiding: complex = 0j


class SpaceFrame:
    """All the freedoms of the `clamped` nodes are held. `densities` are those of the `sheets`,
    whose stiffness is to be multiplied by `easing`.
    """

    def __init__(self, motion: Motion, ground: Ground) -> None:
        self.motion, self.mechanism = motion, motion.mechanism
        mechanism, brief = motion.mechanism, motion.brief
        self._numbers = count(len(mechanism.nodes.points))
        self._pieces: list[Piece] = []
        self._nodes: list[tuple[int, int, int, int]] = []
        self._rows: dict[int, slice] = {}
        weights, stiffening = _weights(mechanism, ground), _ideal_stiffening(mechanism)
        self.easing = stiffening / RIGID if brief.rigid_bodies else 1.0
        # The planar model's stubs stand for a grown base, and an ideal ground needs nothing.
        own_ground = not (ground.bars or brief.rigid_bodies)
        for index, pieces in enumerate(_rod_pieces(mechanism, weights, stiffening)):
            if mechanism.owners[index] == GROUND and not own_ground:
                continue
            rod, first = mechanism.rods[index], len(self._pieces)
            self._rows[index] = slice(first, first + len(pieces))
            joints = (rod.start, *(next(self._numbers) for _ in pieces[1:]), rod.end)
            for piece, ends in zip(pieces, pairwise(joints), strict=True):
                self._add(piece, *ends)
        self.sheets = [own for own in mechanism.sheets if own_ground or own.slab.body != GROUND]
        self.clamped = [] if own_ground else flexure_ends(mechanism, GROUND)
        if ground.bars and not brief.rigid_bodies:
            self.clamped = self._add_base(ground, self.clamped)
        self.size = next(self._numbers)
        density = 1e-12 * (brief.material.density or 0.0)
        self.densities = [density * weights.get(sheet.slab.body, 1.0) for sheet in self.sheets]
        self.beams = self._beams(density)
        self._distances = np.array([piece.distances for piece in self._pieces])
        self._axes = np.array([[piece.axis] for piece in self._pieces])

    def rest(self) -> Loading:
        blank = np.zeros(self._distances.shape)
        return Loading(
            State(self._axes + blank, blank.astype(complex), blank),
            np.zeros((len(self.mechanism.nodes.points), 3)),
            [np.zeros(3 * len(sheet.nodes)) for sheet in self.sheets],
        )

    def at(self, step: int) -> Loading:
        """In one of the motion's states. A grown base is taken as unstressed."""
        rotations, moments = np.zeros((2, *self._distances.shape))
        forces = np.zeros(self._distances.shape, dtype=complex)
        for index, rows in self._rows.items():
            bent = self.motion.deflections[index]
            for target, values in (
                (rotations, bent.rotations),
                (forces, bent.forces),
                (moments, bent.moments),
            ):
                target[rows] = np.interp(self._distances[rows], bent.member.distances, values[step])
        network, state = self.mechanism.network, self.motion.states[step]
        poses, amplitudes = network.poses(state), network.amplitudes(state)
        return Loading(
            State(self._axes * np.exp(1j * rotations), forces, moments),
            poses,
            [sheet.displacements(poses) for sheet in self.sheets],
            complex(amplitudes[DRIVE], -amplitudes[GUIDE]),
        )

    def _add(self, piece: Piece, start: int, end: int) -> None:
        self._pieces.append(piece)
        self._nodes.append((start, next(self._numbers), next(self._numbers), end))

    def _add_base(self, ground: Ground, shoulders: list[int]) -> list[int]:
        """Joined to the flexures' `shoulders`. Gives the node nearest each mounting hole."""
        pieces, nodes = list(base_pieces(ground)), self.mechanism.nodes
        points = np.append(np.take(nodes.points, shoulders), [piece.ends for piece in pieces])
        first = (np.abs(points[:, None] - points) < nodes.near).argmax(axis=1).tolist()
        numbers = dict(enumerate(shoulders))
        numbers |= {index: next(self._numbers) for index in first if index not in numbers}
        ends = np.reshape([numbers[index] for index in first[len(shoulders) :]], (-1, 2))
        for piece, (start, end) in zip(pieces, ends.tolist(), strict=True):
            self._add(piece, start, end)
        places = np.ravel([np.interp(NODES, (0, 1), piece.ends) for piece in pieces])
        own = np.ravel(self._nodes[-len(pieces) :])
        return [int(own[np.abs(places - clamp).argmin()]) for clamp in ground.clamps]

    def _beams(self, density: float) -> Beams:
        pieces, brief = self._pieces, self.motion.brief
        thickness = np.array([piece.thickness for piece in pieces])
        stiffening = np.array([piece.stiffening * np.ones(3) for piece in pieces])
        rigidities = Rigidities.of(brief.material, brief.depth, thickness, stiffening)
        for row, piece in enumerate(pieces):
            for name, factors in piece.softening.items():
                getattr(rigidities, name)[row] /= factors
        return Beams(
            nodes=np.array(self._nodes),
            lengths=np.array([piece.high - piece.low for piece in pieces]),
            thickness=thickness,
            depth=brief.depth,
            density=density * np.array([[piece.weight] for piece in pieces]),
            rigidities=rigidities,
        )


def flexure_ends(mechanism: Mechanism, body: str) -> list[int]:
    """The nodes at which flexures meet a body."""
    return [
        (rod.start, rod.end)[flexure.bodies.index(body)]
        for flexure, rod in zip(mechanism.layout.flexures, mechanism.rods, strict=False)
        if body in flexure.bodies
    ]


def _ideal_stiffening(mechanism: Mechanism) -> float:
    """Beside a very slender flexure a body is all but ideal already, and needs less."""
    profiles = (flexure.profile for flexure in mechanism.layout.flexures)
    slenderness = max(profile.length / profile.thickness for profile in profiles)
    return min(max(CONTRAST / slenderness**3, 1.0), RIGID)


def _rod_pieces(
    mechanism: Mechanism, weights: dict[str, float], stiffening: float
) -> Iterator[list[Piece]]:
    """For each of the mechanism's rods."""
    flexures = mechanism.layout.flexures
    yield from (list(flexure_pieces(mechanism, flexure)) for flexure in flexures)
    softening = dict.fromkeys(RIGIDITIES if mechanism.brief.rigid_bodies else (), 1 / stiffening)
    for body, start, chord, thickness in _bars(mechanism):
        section, weight = np.full(3, thickness), weights.get(body, 1.0)
        yield [Piece(start, unit(chord), 0.0, abs(chord), section, weight, 1.0, softening)]


def _bars(mechanism: Mechanism) -> Iterator[tuple[str, complex, complex, float]]:
    """The body, start, chord and thickness of each rod that is not a flexure."""
    points = mechanism.nodes.points
    rods = list(zip(mechanism.owners, mechanism.rods, mechanism.thicknesses, strict=True))
    for body, rod, thickness in rods[len(mechanism.layout.flexures) :]:
        yield body, points[rod.start], points[rod.end] - points[rod.start], thickness


def _weights(mechanism: Mechanism, ground: Ground) -> dict[str, float]:
    """Bars overlap at their joints and miss their ends, so each moving body is weighted to its
    true mass.
    """
    modelled = {sheet.slab.body: sheet.plate.area for sheet in mechanism.sheets}
    for body, _, chord, thickness in _bars(mechanism):
        modelled[body] = modelled.get(body, 0.0) + abs(chord) * thickness
    return {body: area / modelled[body] for body, area in ground.areas.items()}
