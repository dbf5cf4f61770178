"""A layout as a network of rods and plates."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from leafbar.design.errors import InfeasibleError
from leafbar.design.mechanics.brief import Brief
from leafbar.design.mechanics.flexure.fit import Corrections, corrections
from leafbar.design.mechanics.flexure.placed import Flexure
from leafbar.design.mechanics.flexure.rods import bar_rod, flexure_rod, spread_length
from leafbar.design.mechanics.layout import GROUND, Bar, Layout, Slab
from leafbar.design.mechanics.network import driving
from leafbar.design.mechanics.network.elements import Block, Rod, freedoms
from leafbar.design.mechanics.network.system import DRIVE
from leafbar.design.mechanics.nodes import Nodes, weight_per_area
from leafbar.design.mechanics.rod.member import Member
from leafbar.design.mechanics.rod.solver import PathLostError
from leafbar.design.plane import Reals, to_xy

if TYPE_CHECKING:
    from leafbar.design.mechanics.plate import Plate

RIGID = 1e4
"""An ideal body is this many times stiffer than its material."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """A slab's plate, the node at each of its ports, and the element that it makes."""

    slab: Slab
    plate: "Plate"
    nodes: tuple[int, ...]
    block: Block

    def displacements(self, poses: Reals) -> Reals:
        """Of the plate's ports, without its rigid motion, for (..., nodes, 3) poses."""
        flat = poses.reshape(*poses.shape[:-2], -1)
        strain = self.block.strain(flat[..., self.block.freedoms[0]])
        first = np.zeros((*strain.shape[:-1], 3 * len(self.nodes) - strain.shape[-1]))
        return np.concatenate([first, strain], axis=-1)


class Mechanism:
    """Its first rods are the layout's flexures, and the rest are straight pieces of its bars.

    `owners` names each rod's flexure or body. `curvatures` say how hard each flexure is bent,
    which stiffens a deep one a little.
    """

    def __init__(self, brief: Brief, layout: Layout, curvatures: Sequence[float] = ()) -> None:
        self.brief, self.layout, self.nodes = brief, layout, Nodes(layout, brief)
        self.curvatures = tuple(curvatures) or (0.0,) * len(layout.flexures)
        self.fits = tuple(map(self.fit, layout.flexures, self.curvatures))
        self.rods: list[Rod] = []
        self.owners: list[str] = []
        self.thicknesses: list[float] = []
        self._drawn = {slab.body for slab in layout.slabs}
        for flexure, fit in zip(layout.flexures, self.fits, strict=True):
            ends = map(self.nodes.at, flexure.bodies, (flexure.start, flexure.end))
            self._add(flexure.name, self._member(flexure, fit), flexure.profile.thickness, *ends)
        self._add_bars()
        clamped = [self.nodes.at(GROUND, point) for point in layout.clamps]
        self.sheets = [self._sheet(slab, clamped) for slab in layout.slabs]
        blocks = [sheet.block for sheet in self.sheets]
        self.network = self.nodes.network(self.rods, blocks, clamped)

    def fit(self, flexure: Flexure, curvature: float) -> Corrections:
        brief = self.brief
        if flexure.plain:
            return Corrections()
        fit = corrections(flexure.profile, brief.depth, brief.material.poisson_ratio, curvature)
        return replace(fit, give=0.0) if brief.rigid_bodies else fit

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
        """A plate takes a pull evenly over the shoulder, so its spread from the root is added."""
        brief = self.brief
        first, last = (
            2 * spread_length(flexure.profile)
            if body in self._drawn and not brief.rigid_bodies
            else 0.0
            for body in flexure.bodies
        )
        return flexure_rod(flexure, fit, brief.material, brief.depth, (first, last))

    def _add(self, owner: str, member: Member, thickness: float, start: int, end: int) -> None:
        weight = 0j if owner == GROUND else weight_per_area(self.brief) * thickness
        self.rods.append(Rod(member, start, end, weight))
        self.owners.append(owner)
        self.thicknesses.append(thickness)

    def _add_bars(self) -> None:
        stops: dict[str, list[complex]] = {}
        for bar in self.layout.bars:
            stops.setdefault(bar.body, []).extend(bar.path)
        for mark in self.layout.marks:
            stops.get(mark.body, []).append(mark.carrier)
        for bar in self.layout.bars:
            for start, end in pairwise(bar.path):
                if abs(end - start) > self.nodes.near:
                    self._add_stretch(bar, start, end, np.array(stops[bar.body]))

    def _add_stretch(self, bar: Bar, start: complex, end: complex, stops: np.ndarray) -> None:
        """As rods, divided wherever one of the stops lies on it."""
        brief, nodes, local = self.brief, self.nodes, (stops - start) / (end - start)
        beside = np.abs(local.imag) * abs(end - start) <= nodes.near
        inside = np.flatnonzero(beside & (local.real > 0) & (local.real < 1))
        points = (start, *stops[inside[np.argsort(local.real[inside])]].tolist(), end)
        material = brief.material
        if brief.rigid_bodies:
            material = replace(material, youngs_modulus=RIGID * material.youngs_modulus)
        for first, last in pairwise(dict.fromkeys(nodes.at(bar.body, point) for point in points)):
            ends = nodes.points[first], nodes.points[last]
            member = bar_rod(*ends, bar.thickness, material, brief.depth)
            self._add(bar.body, member, bar.thickness, first, last)

    def _sheet(self, slab: Slab, clamped: list[int]) -> Sheet:
        """The ground's frame is that of a node of its own, which joins the `clamped` ones."""
        brief, nodes = self.brief, self.nodes
        ports = {
            nodes.at(slab.body, root.joined): (root.point, root.width, root.normal)
            for root in slab.roots
        }
        marked = {nodes.of(mark) for mark in self.layout.marks if mark.body == slab.body}
        on_necks = {
            node
            for rod, owner in zip(self.rods, self.owners, strict=True)
            for node in (rod.start, rod.end)
            if owner == slab.body
        }
        patches = sorted(marked - on_necks - ports.keys())
        modulus = brief.material.youngs_modulus * (RIGID if brief.rigid_bodies else 1)
        plate = _plate(
            slab,
            (*ports.values(), *((nodes.points[node], self.layout.patch, None) for node in patches)),
            (modulus, brief.material.poisson_ratio, brief.depth),
        )
        numbers = joined = (*ports, *patches)
        if slab.bolts:
            clamped.append(nodes.at("", 0j))
            joined = (clamped[-1], *numbers)
        elif weight := weight_per_area(brief):
            shares = (plate.weight_shares @ to_xy(weight)).reshape(-1, 3)
            for node, (x, y, moment) in zip(numbers, shares.tolist(), strict=True):
                nodes.load(node, complex(x, y), moment)
        points, others = np.array([nodes.points[node] for node in joined]), 3 * (len(joined) - 1)
        first = len(plate.stiffness) - others
        block = Block(
            freedoms(joined)[None], points[1:] - points[0], plate.stiffness[first:, first:]
        )
        return Sheet(slab, plate, numbers, block)


@lru_cache(maxsize=256)
def _plate(
    slab: Slab,
    ports: tuple[tuple[complex, float, complex | None], ...],
    sheet: tuple[float, float, float],
) -> "Plate":
    """Sizing, and the search for advice, ask for the same plates again and again."""
    import shapely

    from leafbar.design.mechanics.plate import Plate, Port

    clamps = [Port(centre, diameter) for centre, diameter in slab.bolts]
    return Plate(
        shapely.Polygon(to_xy(slab.corners)), [Port(*port) for port in ports], clamps, *sheet
    )
