"""A Design: stiff bodies joined by flexible hinges, and how they move. In mm, N, MPa and
radians.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from leafbar.design.contours import Contour, Profile
from leafbar.design.materials import Material
from leafbar.design.plane import Complexes, Frame, Point, Reals, unit
from leafbar.design.rod.structure import Deflection
from leafbar.design.spec.model import Spec

if TYPE_CHECKING:
    from leafbar.design.motion import Motion


@dataclass(frozen=True, kw_only=True)
class Hinge:
    """A flexure hinge, and its pseudo-rigid-body model: a torsion spring at `pivot`.

    `start` and `end` are on its centre line at the shoulders, and the pivot lies at the fraction
    `delta` of the way from one to the other. `peak_stress` and `rotation` are the largest over
    the stroke.
    """

    name: str
    start: Point
    end: Point
    pivot: Point
    delta: float
    stiffness: float
    peak_stress: float
    rotation: float
    profile: Profile = field(repr=False)
    bodies: tuple[str, str] = field(repr=False)

    @property
    def length(self) -> float:
        return self.profile.length

    @property
    def thickness(self) -> float:
        return self.profile.thickness

    @property
    def fillet_radius(self) -> float:
        return self.profile.fillet_radius

    @property
    def contour(self) -> Contour:
        return self.profile.contour

    @property
    def axis(self) -> complex:
        return unit(complex(self.end) - complex(self.start))


@dataclass(frozen=True)
class Bar:
    """The centre line of a stiff piece of a body. An `arm` branches off to carry a point."""

    body: str
    path: tuple[complex, ...]
    thickness: float
    arm: bool = False


@dataclass(frozen=True)
class Pin:
    """A bore in a body, or a slot if it has an `end`. With no diameter it is in proportion."""

    body: str
    center: complex
    diameter: float | None
    end: complex | None = None


@dataclass(frozen=True)
class AppliedLoad:
    """The force at full travel, its point at rest, the travel along it, and the rate at rest."""

    point: Point
    force: Point
    travel: float
    stiffness: float


@dataclass(frozen=True)
class Reaction:
    """What the ground applies to the part at full travel, with the moment about `point`."""

    point: Point
    force: Point
    moment: float


@dataclass(frozen=True)
class Solution:
    """A root of the Castigliano equations, with plain beam theory's travel and peak stress."""

    hinge_lengths: tuple[float, ...]
    deltas: tuple[float, ...]
    input_bar: float
    output_bar: float
    travel: float
    peak_stress: float


@dataclass(frozen=True, eq=False)
class Track:
    """Stations on a body or hinge at rest, and their positions and rotations at every step."""

    rest: Complexes
    points: Complexes
    rotations: Reals

    def carry(self, points: Complexes) -> Complexes:
        """Where points are at every step, when each moves with its nearest station."""
        nearest = np.abs(points[:, None] - self.rest).argmin(axis=1)
        turns = np.exp(1j * self.rotations[:, nearest])
        return np.asarray(self.points[:, nearest] + turns * (points - self.rest[nearest]))


@dataclass(frozen=True, eq=False)
class Strand(Track):
    """One straight rod of a body or hinge, with its tension + i·shear and moment at every step."""

    owner: str
    thickness: float
    forces: Complexes
    moments: Reals

    @classmethod
    def of(cls, owner: str, thickness: float, bent: Deflection, order: int = 1) -> "Strand":
        """An `order` of -1 reverses the steps."""
        points, rotations = bent.points[::order], bent.rotations[::order]
        return cls(
            bent.member.points,
            points,
            rotations,
            owner,
            thickness,
            bent.forces[::order],
            bent.moments[::order],
        )


def tracks_of(strands: tuple[Strand, ...]) -> dict[str, Track]:
    groups: dict[str, list[Strand]] = {}
    for strand in strands:
        groups.setdefault(strand.owner, []).append(strand)
    return {
        owner: Track(
            *(
                np.hstack([getattr(strand, name) for strand in group])
                for name in ("rest", "points", "rotations")
            )
        )
        for owner, group in groups.items()
    }


@dataclass(frozen=True)
class PoseFit:
    """How far the compliant part is from a pose that was asked for, and how far it may be.

    `keys` are those of the spec that set the two limits.
    """

    name: str
    position: float
    angle: float
    position_limit: float
    angle_limit: float
    keys: str = "poses.tolerance and poses.angle_tolerance"

    @property
    def usage(self) -> float:
        return max(self.position / self.position_limit, self.angle / self.angle_limit)


@dataclass(frozen=True, eq=False)
class Stop:
    """The stroke from one hard stop to the other, and the hinges' peak stress on it."""

    travel: Reals
    peak_stress: float
    tracks: dict[str, Track] = field(repr=False)


_PER_HINGE = ("pivot_shift", "center_drift")


@dataclass(frozen=True, eq=False, kw_only=True)
class Stroke:
    """Read-only arrays with one row per step of the travel, and one column per hinge.

    Points are complex, x + iy. A centre that is too far away to mean anything is NaN.
    """

    travel: Reals
    force: Reals
    prbm_force: Reals
    input_rotation: Reals
    coupler_path: Complexes
    coupler_rotation: Reals
    rigid_path: Complexes
    rigid_rotation: Reals
    line_deviation: Reals
    fixed_polode: Complexes
    moving_polode: Complexes
    inflection_center: Complexes
    inflection_radius: Reals
    hinge_stress: Reals
    hinge_rotation: Reals
    pivot_shift: Reals
    center_drift: Reals
    linkage_error: Reals
    """How far the coupler's motion from rest is from the rigid linkage's, as a share of it."""

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.flags.writeable = False

    @classmethod
    def partial(cls, **known: Any) -> "Stroke":
        """For a part that is no four-bar: what has no meaning for it is NaN."""
        blank = {
            entry.name: np.full(
                known["hinge_stress" if entry.name in _PER_HINGE else "travel"].shape,
                complex(np.nan, np.nan) if entry.type is Complexes else np.nan,
            )
            for entry in fields(cls)
        }
        return cls(**blank | {name: np.array(values) for name, values in known.items()})

    @property
    def path_error(self) -> float:
        """Largest distance between the coupler point and the rigid linkage's, at equal travel."""
        return float(np.abs(self.coupler_path - self.rigid_path).max())

    @property
    def straightness(self) -> float:
        """Width of the band, about the best straight line, that holds the coupler point's path."""
        return float(np.ptp(self.line_deviation))

    @property
    def prbm_error(self) -> float:
        """The pseudo-rigid-body model's largest error in force, over the largest force."""
        return float(np.abs(self.prbm_force - self.force).max() / np.abs(self.force).max())


@dataclass(frozen=True, eq=False, kw_only=True)
class Design:
    """What every method ends in.

    `synthesis` holds what a synthesis found, in the result file's units. `pins` are where the
    part turns on the ground, and `mates` are separate plates. Only a four-bar has a `motion`.
    """

    spec: Spec = field(repr=False)
    hinges: tuple[Hinge, ...]
    load: AppliedLoad
    coupler_point: Point
    link_thickness: float
    link_stress: float
    reactions: tuple[Reaction, ...] = ()
    synthesis: Mapping[str, Any] = field(default_factory=dict)
    solutions: tuple[Solution, ...] = ()
    stop: Stop | None = None
    pose_fits: tuple[PoseFit, ...] = ()
    motion_tolerance: float | None = None
    """On the stroke's `linkage_error`, for a part that must move as a rigid linkage does."""
    warnings: tuple[str, ...]
    stroke: Stroke = field(repr=False)
    bars: tuple[Bar, ...] = field(repr=False)
    strands: tuple[Strand, ...] = field(repr=False)
    frame: Frame = field(repr=False)
    load_pin: Pin = field(repr=False)
    pins: tuple[Pin, ...] = field(default=(), repr=False)
    mates: Mapping[str, tuple[Pin, ...]] = field(default_factory=dict, repr=False)
    motion: "Motion | None" = field(default=None, repr=False)

    @cached_property
    def tracks(self) -> dict[str, Track]:
        """For each moving body and hinge."""
        return tracks_of(self.strands)

    @property
    def material(self) -> Material:
        return self.spec.material

    @property
    def depth(self) -> float:
        return self.spec.section.depth

    @property
    def allowable_stress(self) -> float:
        return self.spec.allowable_stress

    @property
    def peak_stress(self) -> float:
        """The highest in any hinge, over the whole stroke."""
        return max(hinge.peak_stress for hinge in self.hinges)
