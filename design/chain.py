"""Long leaves and stiff bars in one open chain, for the syntheses that are not four-bars."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from leafbar.design.contours import Profile
from leafbar.design.hinge_fit import Corrections, corrections
from leafbar.design.members import Placement, bar_rod, effective_delta, hinge_rod, spring_rate
from leafbar.design.model import AppliedLoad, Bar, Design, Hinge, Pin, PoseFit, Strand, Stroke
from leafbar.design.plane import Frame, Point, Reals, unit
from leafbar.design.results import beyond_the_fit, overstress
from leafbar.design.rod.member import Member
from leafbar.design.rod.structure import Deflection, Load, Structure
from leafbar.design.spec.model import Spec
from leafbar.design.stress import CORNER_FACTOR, peak_stress

LEAF_MODES = 8
"""These leaves bend much further than a four-bar's hinges."""


class Chain:
    """Rods are added end to end from the clamped root."""

    def __init__(self, spec: Spec, link_thickness: float) -> None:
        self.spec, self.link_thickness = spec, link_thickness
        self.members: list[Member] = []
        self.bars: list[Bar] = []
        self._owners: dict[int, tuple[str, float]] = {}
        self._leaves: dict[int, tuple[Placement, Corrections, tuple[str, str]]] = {}

    @property
    def last(self) -> int:
        return len(self.members) - 1

    def add_leaf(
        self,
        name: str,
        start: complex,
        end: complex,
        thickness: float,
        bodies: tuple[str, str],
        plain: bool = False,
    ) -> int:
        """A `plain` leaf is beam theory's, with no fillets and no shoulders."""
        section, material, length = self.spec.section, self.spec.material, abs(end - start)
        usual = section.fillet_radius or min(thickness, length / 4)
        radius = max(
            min(usual, (self.link_thickness - thickness) / 2), self.spec.process.min_radius
        )
        radius = 0.0 if plain or section.contours[0] == "sharp" else radius
        profile = Profile(
            "corner-filleted" if radius else "sharp", length, thickness, self.link_thickness, radius
        )
        fit = (
            Corrections() if plain else corrections(profile, section.depth, material.poisson_ratio)
        )
        placed = Placement(profile, start, unit(end - start), 0.0)
        self.members.append(hinge_rod(placed, fit, material, section.depth, LEAF_MODES))
        self._owners[self.last], self._leaves[self.last] = (name, thickness), (placed, fit, bodies)
        return self.last

    def add_bar(self, bar: Bar, path: Sequence[complex] = ()) -> None:
        """`path` is the part of the bar that carries load, if not all of it does."""
        self.bars.append(bar)
        for start, end in pairwise(path or bar.path):
            self.members.append(
                bar_rod(start, end, bar.thickness, self.spec.material, self.spec.section.depth)
            )
            self._owners[self.last] = (bar.body, bar.thickness)

    def structure(self, patterns: Sequence[Sequence[Load]]) -> Structure:
        return Structure(self.members, range(-1, self.last), patterns)

    def leaf_stress(self, deflections: Sequence[Deflection]) -> Reals:
        """With a column per leaf."""
        depth = self.spec.section.depth
        columns = [
            peak_stress(
                deflections[index],
                depth,
                placed.profile.thickness_at(self.members[index].distances),
                fit.bending_factor,
                fit.tension_factor,
            )
            for index, (placed, fit, _) in self._leaves.items()
        ]
        return np.stack(columns, axis=-1)

    def design(
        self,
        deflections: Sequence[Deflection],
        *,
        frame: Frame,
        load: AppliedLoad,
        load_pin: Pin,
        pins: Sequence[Pin],
        coupler_point: complex,
        curves: Mapping[str, Any],
        synthesis: Mapping[str, Any],
        pose_fits: Sequence[PoseFit] = (),
        notes: Sequence[str] = (),
        mates: Mapping[str, tuple[Pin, ...]] | None = None,
    ) -> Design:
        """From the chain's state at each step of its stroke. Refuses an overstressed part."""
        spec, stress, hinges = self.spec, self.leaf_stress(deflections), []
        turns = np.column_stack(
            [
                deflections[index].end_rotation - deflections[index].start_rotation
                for index in self._leaves
            ]
        )
        for column, (index, (placed, _, bodies)) in enumerate(self._leaves.items()):
            delta = effective_delta(deflections[index])
            hinge = Hinge(
                name=self._owners[index][0],
                start=Point.of(placed.start),
                end=Point.of(placed.end),
                pivot=Point.of(placed.start + delta * (placed.end - placed.start)),
                delta=delta,
                stiffness=spring_rate(self.members[index], delta),
                peak_stress=float(stress[:, column].max()),
                rotation=float(np.abs(turns[:, column]).max()),
                profile=placed.profile,
                bodies=bodies,
            )
            overstress(
                spec,
                f"Leaf {hinge.name}",
                hinge.peak_stress,
                "Reduce section.hinge_thickness.",
                strict=True,
            )
            hinges.append(hinge)
        link_stress = max(
            float(
                peak_stress(
                    deflections[index], spec.section.depth, thickness, CORNER_FACTOR, CORNER_FACTOR
                ).max()
            )
            for index, (_, thickness) in self._owners.items()
            if index not in self._leaves
        )
        overstress(
            spec, "A stiff body", link_stress, "Increase section.link_thickness.", strict=True
        )
        return Design(
            spec=spec,
            frame=frame,
            hinges=tuple(hinges),
            load=load,
            load_pin=load_pin,
            pins=tuple(pins),
            mates=mates or {},
            coupler_point=Point.of(coupler_point),
            link_thickness=self.link_thickness,
            link_stress=link_stress,
            synthesis=synthesis,
            pose_fits=tuple(pose_fits),
            warnings=(*spec.warnings, *notes, *beyond_the_fit(spec, hinges)),
            stroke=Stroke.partial(hinge_stress=stress, hinge_rotation=turns, **curves),
            bars=tuple(self.bars),
            strands=tuple(
                Strand.of(owner, thickness, deflections[index])
                for index, (owner, thickness) in self._owners.items()
            ),
        )


def stiff_thickness(spec: Spec, span: float, leaves: float) -> float:
    """The default thickness of the stiff bodies: `leaves` leaf thicknesses, or more if it is
    large.
    """
    thickness, process = spec.section.hinge_thickness or 0.0, spec.process
    least = thickness + 2 * max(spec.section.fillet_radius or 0.0, process.min_radius)
    return spec.section.link_thickness or max(
        leaves * thickness, span / 30, least, 3 * process.min_slot, 2 * process.min_hole
    )
