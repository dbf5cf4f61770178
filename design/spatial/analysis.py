"""What a planar model misses, from the beam frame."""

import math
from dataclasses import dataclass

import numpy as np

from leafbar.design.errors import InfeasibleError
from leafbar.design.materials import GRAVITY
from leafbar.design.model import Design
from leafbar.design.plane import Reals, unit
from leafbar.design.spatial.beams import State
from leafbar.design.spatial.frame import Ground, SpaceFrame

MODES, BUCKLING_MODES = 6, 3


@dataclass(frozen=True)
class Mode:
    """A natural frequency in Hz, or a buckling factor, and whether its shape stays in the plane."""

    value: float
    in_plane: bool

    @property
    def where(self) -> str:
        return "in its plane" if self.in_plane else "out of its plane"


@dataclass(frozen=True)
class Support:
    """Stiffness at the load point in N/mm: in the plane across the force, and along z."""

    travel: float
    across: float
    out_of_plane: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Spatial:
    """`stiffness` is 6×6 at the load point, for x, y, z and rotations about them, in N, mm and rad.

    Row i of `sag` is the coupler point's x, y and z displacement when gravity acts along minus
    axis i. It is None, and `frequencies` is empty, for a material with no density.
    """

    stiffness: Reals
    frequencies: tuple[Mode, ...]
    sag: Reals | None
    buckling_factors: tuple[Mode, ...]
    support_load: float
    """The force across the travel, in the plane and in the worse sense, that buckles the part."""
    support: tuple[Support, ...]
    stroke_buckling_factor: float
    """The least multiple of its forces that tips the deflected part out of its plane."""


class _Half:
    """The freedoms in the plane, or those out of it, with the held ones removed."""

    def __init__(self, frame: SpaceFrame, in_plane: bool) -> None:
        self.frame, self.in_plane = frame, in_plane
        self.freedoms = 3 if in_plane else 4
        self._terms = frame.beams.in_plane if in_plane else frame.beams.out_of_plane
        free = np.ones((len(frame.points), self.freedoms), dtype=bool)
        free[frame.held] = False
        self.free = np.flatnonzero(free)
        # In the coordinates of this factor the stiffness at rest is the identity.
        try:
            self._whiten = np.linalg.inv(np.linalg.cholesky(self.matrix(frame.state(), 0)))
        except np.linalg.LinAlgError:
            raise InfeasibleError(
                "The part is so much softer one way than another that its stiffness cannot be "
                "computed. Check section.depth and section.hinge_thickness, and their units."
            ) from None

    def matrix(self, state: State, *kinds: int) -> Reals:
        """The sum of the elastic (0), geometric (1) or mass (2) matrices."""
        terms = self._terms(state)
        whole = self.frame.beams.assemble([term for kind in kinds for term in terms[kind]])
        return np.asarray(whole[self.free][:, self.free])

    def at(self, point: complex) -> Reals:
        """Columns of unit loads on the first three freedoms of a point."""
        first = self.frame.node_at(point) * self.freedoms
        return np.asarray(self.free[:, None] == first + np.arange(3), dtype=float)

    def deflect(self, loads: Reals) -> Reals:
        return np.asarray(self._whiten.T @ (self._whiten @ loads))

    def ratios(self, matrix: Reals) -> Reals:
        """Eigenvalues of a matrix against the stiffness at rest, rising."""
        return np.asarray(np.linalg.eigvalsh(self._whiten @ matrix @ self._whiten.T), dtype=float)


def analyse(design: Design, ground: Ground) -> Spatial:
    frame = SpaceFrame(design, ground)
    halves = _Half(frame, in_plane=True), _Half(frame, in_plane=False)
    point, force = complex(design.load.point), complex(design.load.force)
    stiffness = np.zeros((6, 6))
    for half, axes in zip(halves, ([0, 1, 5], [2, 3, 4]), strict=True):
        stiffness[np.ix_(axes, axes)] = np.linalg.inv(
            half.at(point).T @ half.deflect(half.at(point))
        )
    frequencies, sag = _vibration(design, halves) if design.material.density else ((), None)
    # The force at the start of the stroke, as a multiple of that at its end, may be another size.
    reverse = (
        design.stroke.force[0] / design.stroke.force[-1] if design.spec.load.both_ways else 0.0
    )
    steps = range(0, len(design.stroke.travel), 5)
    return Spatial(
        stiffness=stiffness,
        frequencies=frequencies,
        sag=sag,
        buckling_factors=_buckling(halves, point, force, reverse),
        support_load=_buckling(halves, point, 1j * unit(force), -1.0)[0].value,
        support=tuple(_support(design, halves, step) for step in steps),
        stroke_buckling_factor=min(_tipping(halves[1], step) for step in steps),
    )


def _tipping(half: _Half, step: int) -> float:
    state = half.frame.state(step)
    whiten = np.linalg.inv(np.linalg.cholesky(half.matrix(state, 0)))
    ratio = np.linalg.eigvalsh(whiten @ -half.matrix(state, 1) @ whiten.T)[-1]
    return float(1 / max(ratio, 1e-12))


def _vibration(design: Design, halves: tuple[_Half, _Half]) -> tuple[tuple[Mode, ...], Reals]:
    modes, sag = [], np.zeros((3, 3))
    for half, axes in zip(halves, ([0, 1], [2]), strict=True):
        carried = half.at(complex(design.coupler_point))[:, : len(axes)]
        mass = (
            half.matrix(half.frame.state(), 2)
            + 1e-3 * design.spec.load.payload * carried @ carried.T
        )
        modes += [
            Mode(ratio**-0.5 / (2 * math.pi), half.in_plane)
            for ratio in half.ratios(mass)[-MODES:].tolist()
        ]
        everywhere = (half.free[:, None] % half.freedoms == np.arange(len(axes))).astype(float)
        sag[np.ix_(axes, axes)] = (carried.T @ half.deflect(-GRAVITY * mass @ everywhere)).T
    return tuple(sorted(modes, key=lambda mode: mode.value)[:MODES]), sag


def _buckling(
    halves: tuple[_Half, _Half], point: complex, force: complex, reverse: float
) -> tuple[Mode, ...]:
    """Linear buckling factors of a force, and of `reverse` times it, lowest first."""
    planar, frame = halves[0], halves[0].frame
    moved = np.zeros(3 * len(frame.points))
    moved[planar.free] = planar.deflect(planar.at(point) @ np.array([force.real, force.imag, 0.0]))
    state = frame.beams.stressed(frame.state(), moved)
    modes = []
    for half in halves:
        ratios = half.ratios(-half.matrix(state, 1))
        both = np.concatenate([ratios, reverse * ratios])
        modes += [
            Mode(1 / ratio, half.in_plane)
            for ratio in np.sort(both[both > 0])[-BUCKLING_MODES:].tolist()
        ]
    return tuple(sorted(modes, key=lambda mode: mode.value)[:BUCKLING_MODES])


def _support(design: Design, halves: tuple[_Half, _Half], step: int) -> Support:
    """With the drive holding its travel, and the load point free to turn."""
    state, point = halves[0].frame.state(step), complex(design.load.point)
    planar, lateral = (
        half.at(point).T @ np.linalg.solve(half.matrix(state, 0, 1), half.at(point))
        for half in halves
    )
    across = 1j * unit(complex(design.load.force))
    way = np.array([across.real, across.imag])
    return Support(
        float(design.stroke.travel[step]),
        float(way @ np.linalg.solve(planar[:2, :2], way)),
        float(1 / lateral[0, 0]),
    )
