"""Flexures, bars and a grown base, cut into beam elements."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from itertools import pairwise

import numpy as np

from leafbar.design.mechanics.flexure.placed import HINGE_MODES, Flexure
from leafbar.design.mechanics.flexure.profile import Profile
from leafbar.design.mechanics.flexure.rods import graded_stiffening, spread_length
from leafbar.design.mechanics.mechanism import Mechanism
from leafbar.design.plane import Reals, unit
from leafbar.geometry.shape import Ground
from leafbar.verification.spatial.beams import POINTS, WEIGHTS, Rigidities

LEAF_CUTS = 4
"""Each half of a leaf has this many elements, which follow a right angle or its third mode."""
RIGIDITIES = tuple(rigidity.name for rigidity in fields(Rigidities))


@dataclass(frozen=True, eq=False)
class Piece:
    """One element, between two distances along a straight line from `origin`."""

    origin: complex
    axis: complex
    low: float
    high: float
    thickness: Reals
    weight: float = 1.0
    stiffening: Reals | float = 1.0
    softening: Mapping[str, Reals | float] = field(default_factory=dict)

    @property
    def distances(self) -> Reals:
        return np.asarray(self.low + (self.high - self.low) * POINTS)

    @property
    def ends(self) -> tuple[complex, complex]:
        return self.origin + self.axis * self.low, self.origin + self.axis * self.high


def flexure_pieces(mechanism: Mechanism, flexure: Flexure) -> Iterator[Piece]:
    """A bar, like a slab's port, takes its loads evenly over the shoulder. So the give between
    the root and the shoulder is the flexure's, and is the same on either.
    """
    profile, fit, brief = flexure.profile, mechanism.fit(flexure, 0.0), mechanism.brief
    if not profile.is_leaf:
        panels = np.arange(9) / 2
    elif flexure.modes > HINGE_MODES:
        panels = np.array([0, *np.linspace(1, 3, 2 * LEAF_CUTS + 1), 4])
    else:
        panels = np.arange(5.0)
    ends = np.interp(panels, np.arange(5), np.array(profile.panels()) * profile.length)
    gives = {} if flexure.plain or brief.rigid_bodies else _gives(profile, fit.give)
    for index, (low, high) in enumerate(pairwise(ends.tolist())):
        distances = low + (high - low) * POINTS
        thickness = profile.thickness_at(distances)
        stiffening = (
            graded_stiffening(
                profile, fit.stiffening, brief.depth, brief.material.poisson_ratio, distances
            )
            if flexure.graded and profile.is_leaf
            else fit.stiffening
        )
        # A shoulder's give is lumped at the Gauss point next to it.
        outermost = np.array([index == 0, False, index == len(ends) - 2]) / (WEIGHTS * (high - low))
        softening = {
            name: 1 + outermost * give * (thickness / profile.thickness) ** power
            for name, (give, power) in gives.items()
            if outermost.any()
        }
        yield Piece(flexure.start, flexure.axis, low, high, thickness, 1.0, stiffening, softening)


def _gives(profile: Profile, bending: float) -> dict[str, tuple[float, int]]:
    """For each rigidity, the length of leaf that a shoulder adds and its power of thickness."""
    spread = spread_length(profile)
    return (
        {name: (bending, 3) for name in RIGIDITIES if name != "shear"}
        | dict.fromkeys(("stretch", "deep_bending"), (2 * spread, 1))
        | dict.fromkeys(("deep_shear", "distortion"), (spread, 1))
    )


def base_pieces(ground: Ground) -> Iterator[Piece]:
    """Bars are divided where another ends on them, and beside each clamp."""
    stops = np.array([*ground.clamps, *(point for bar in ground.bars for point in bar.path)])
    for bar in ground.bars:
        near = 1e-5 * bar.thickness
        for start, end in pairwise(bar.path):
            if (length := abs(end - start)) < near:
                continue
            local = (stops - start) / unit(end - start)
            reach = np.where(np.arange(len(stops)) < len(ground.clamps), bar.thickness / 2, near)
            cuts = np.sort(local.real[np.abs(local.imag) < reach].clip(0, length)).tolist()
            for low, high in pairwise(cuts):
                if high - low > near:
                    yield Piece(start, unit(end - start), low, high, np.full(3, bar.thickness))
