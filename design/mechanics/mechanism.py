"""A layout as a network of rods and plates."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from leafbar.design.errors import InfeasibleError
from leafbar.design.library.materials import Material
from leafbar.design.mechanics.brief import Brief
from leafbar.design.mechanics.flexure.corrections import Corrections, corrections
from leafbar.design.mechanics.flexure.placed import Flexure
from leafbar.design.mechanics.flexure.rods import bar_rod, flexure_rod
from leafbar.design.mechanics.layout import GROUND, Bar, Layout, Slab
from leafbar.design.mechanics.network import driving
from leafbar.design.mechanics.network.elements import Rod
from leafbar.design.mechanics.network.system import DRIVE
from leafbar.design.mechanics.nodes import Nodes, weight_per_area
from leafbar.design.mechanics.rod.member import Member
from leafbar.design.mechanics.rod.solver import PathLostError
from leafbar.design.mechanics.sheet import sheet_of
from leafbar.design.plane import Reals, to_xy

RIGID = 1e4
"""An ideal body is this many times stiffer than its material."""


class Mechanism:
    """Its first rods are the layout's flexures, and the rest are straight pieces of the bodies
    that have no cut. Those that have one are its `sheets`.

    `owners` names each rod's flexure or body. `curvatures` say how hard each flexure is bent,
    which stiffens a deep one a little.
    """

    def __init__(self, brief: Brief, layout: Layout, curvatures: Sequence[float] = ()) -> None:
        self.brief, self.layout, self.nodes = brief, layout, Nodes(layout, brief)
        self._cut = cut = {own.body for own in layout.cuts}
        self.curvatures = tuple(curvatures) or (0.0,) * len(layout.flexures)
        self.fits = tuple(map(self.fit, layout.flexures, self.curvatures))
        self.rods: list[Rod] = []
        self.owners: list[str] = []
        self.thicknesses: list[float] = []
        for flexure, fit in zip(layout.flexures, self.fits, strict=True):
            ends = map(self.nodes.at, flexure.bodies, (flexure.start, flexure.end))
            self._add(flexure.name, self._member(flexure, fit), flexure.profile.thickness, *ends)
        drawn = {slab.body: slab for slab in layout.slabs if slab.body not in cut}
        self._add_bars([bar for bar in layout.bars if bar.body not in {*cut, *drawn}])
        for slab in drawn.values():
            self._add_spokes(slab)
        modulus = self._body_material(brief.rigid_bodies).youngs_modulus
        self.sheets = [sheet_of(own, layout, brief, modulus, self.nodes) for own in layout.cuts]
        clamped = [] if GROUND in cut else [self.nodes.at(GROUND, at) for at in layout.clamps]
        for sheet in self.sheets:
            if sheet.cut.bolts:
                clamped.append(sheet.hub)
            else:
                self.nodes.load(sheet.hub, sheet.plate.area * weight_per_area(brief))
        self.network = self.nodes.network(self.rods, [own.block for own in self.sheets], clamped)

    def fit(self, flexure: Flexure, curvature: float) -> Corrections:
        brief = self.brief
        if flexure.plain:
            return Corrections()
        section = flexure.profile, brief.depth, brief.material.poisson_ratio
        backed = sum(body in self._cut for body in flexure.bodies) / 2
        return corrections(*section, curvature, brief.rigid_bodies, backed)

    def with_flexures(
        self, flexures: Sequence[Flexure], fits: Sequence[Corrections]
    ) -> "Mechanism":
        """A copy with other sections in the same places."""
        other, count = copy(self), len(flexures)
        other.layout, other.fits = replace(self.layout, flexures=tuple(flexures)), tuple(fits)
        other.rods = [
            Rod(self._member(flexure, fit), rod.start, rod.end, rod.weight)
            for rod, flexure, fit in zip(self.rods[:count], flexures, fits, strict=True)
        ] + self.rods[count:]
        other.network = self.network.with_rods(other.rods)
        return other

    def equilibria(self, pattern: int | None, values: Reals, guess: Reals | None = None) -> Reals:
        """States at rising values of what `pattern` controls."""
        try:
            return driving.equilibria(self.network, pattern, values, guess)
        except PathLostError as lost:
            raise InfeasibleError(self._lost(pattern, lost.fraction)) from None

    def _lost(self, pattern: int | None, value: float) -> str:
        drive = self.layout.drive
        if not value:
            return (
                "The part collapses at once: it cannot carry its weight or service loads, or is at "
                "a dead point."
            )
        if pattern is None:
            return f"The part snaps through or buckles at {drive.load(abs(value))}."
        where = (
            drive.place(value) if pattern == DRIVE else f"a rotation of {np.degrees(value):.3g}°"
        )
        return f"The part jams at a dead point, or snaps to another shape, at {where}."

    def _member(self, flexure: Flexure, fit: Corrections) -> Member:
        return flexure_rod(flexure, fit, self.brief.material, self.brief.depth)

    def _body_material(self, ideal: bool) -> Material:
        material = self.brief.material
        return replace(material, youngs_modulus=material.youngs_modulus * (RIGID if ideal else 1))

    def _add(self, owner: str, member: Member, thickness: float, start: int, end: int) -> None:
        weight = 0j if owner == GROUND else weight_per_area(self.brief) * thickness
        self.rods.append(Rod(member, start, end, weight))
        self.owners.append(owner)
        self.thicknesses.append(thickness)

    def _add_bars(self, bars: Sequence[Bar]) -> None:
        stops: dict[str, list[complex]] = {}
        for bar in bars:
            stops.setdefault(bar.body, []).extend(bar.path)
        for mark in self.layout.marks:
            stops.get(mark.body, []).append(mark.carrier)
        for bar in bars:
            for start, end in pairwise(bar.path):
                if abs(end - start) > self.nodes.near:
                    self._add_stretch(bar, start, end, np.array(stops[bar.body]))

    def _add_stretch(self, bar: Bar, start: complex, end: complex, stops: np.ndarray) -> None:
        """As rods, divided wherever one of the stops lies on it."""
        brief, nodes, local = self.brief, self.nodes, (stops - start) / (end - start)
        beside = np.abs(local.imag) * abs(end - start) <= nodes.near
        inside = np.flatnonzero(beside & (local.real > 0) & (local.real < 1))
        points = (start, *stops[inside[np.argsort(local.real[inside])]].tolist(), end)
        material = self._body_material(brief.rigid_bodies)
        for first, last in pairwise(dict.fromkeys(nodes.at(bar.body, point) for point in points)):
            ends = nodes.points[first], nodes.points[last]
            member = bar_rod(*ends, bar.thickness, material, brief.depth)
            self._add(bar.body, member, bar.thickness, first, last)

    def _add_spokes(self, slab: Slab) -> None:
        """Until it is cut, a drawn body is rigid: ideal bars from its middle, with its weight."""
        brief, layout, nodes = self.brief, self.layout, self.nodes
        ends = [
            end
            for flexure in layout.flexures
            for body, end in zip(flexure.bodies, flexure.ends, strict=True)
            if body == slab.body
        ]
        ends += [mark.carrier for mark in layout.marks if mark.body == slab.body]
        outline, material = shapely.Polygon(to_xy(slab.corners)), self._body_material(ideal=True)
        hub = nodes.at(slab.body, complex(*outline.centroid.coords[0]))
        tips = [
            tip for tip in dict.fromkeys(nodes.at(slab.body, end) for end in ends) if tip != hub
        ]
        chords = [(nodes.points[hub], nodes.points[tip]) for tip in tips]
        thickness = outline.area / sum(abs(end - start) for start, end in chords)
        for tip, chord in zip(tips, chords, strict=True):
            member = bar_rod(*chord, math.sqrt(outline.area), material, brief.depth)
            self._add(slab.body, member, thickness, hub, tip)
