"""The linear frame: one loop of straight beams, clamped at both ends, under a unit force.

Castigliano's theorem on the bending and axial energy gives the three redundant reactions. Taken
at the loop's elastic centre, the moment separates from the two forces. Arrays have one column
per trial design.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from leafbar.design.methods.linkage.sketch import side_load_point
from leafbar.design.plane import Complexes, Reals, cross, dot, unit
from leafbar.design.spec.model import Spec

_LOADED = {"input": 1, "coupler": 4, "output": 7}
"""Which of the nine beams, counted from A, takes the force."""


@dataclass(frozen=True, eq=False)
class Response:
    """Per newton of force. Rows are the hinges; each starts at the end that the loop meets
    first.
    """

    start_moments: Reals
    end_moments: Reals
    start_stress: Reals
    peak_stress: Reals
    travel: Reals
    bars: Reals
    """Lengths of the input and output bars."""
    admissible: np.ndarray


class PortalFrame:
    def __init__(self, spec: Spec, hinge_thickness: float, link_thickness: float) -> None:
        self.spec, self.hinge_thickness, self.link_thickness = spec, hinge_thickness, link_thickness

    def top_level(self, lengths: Reals, deltas: Reals) -> Reals:
        """The top bar's distance along the legs: half a hinge above the longer link's top hinge."""
        first, last = self.spec.linkage.side_lengths
        if first >= last * (1 - 1e-9):
            return np.asarray(first + (1.5 - deltas[1]) * lengths[1])
        return np.asarray(last + (deltas[2] + 0.5) * lengths[2])

    def top_point(self, left: Any, right: Any) -> Any:
        """Where a force on the top bar acts, given the bar's ends."""
        linkage = self.spec.linkage
        if linkage.coupler_point is not None:
            return linkage.coupler_point + 0 * left
        ground = unit(linkage.pivots[3] - linkage.pivots[0])
        up = 1j * ground * np.sign(cross(ground, linkage.input_axis))
        return (left + right) / 2 - self.spec.load.offset * up

    def respond(self, lengths: Reals, deltas: Reals) -> Response:
        spec, linkage = self.spec, self.spec.linkage
        a, b, c, d = linkage.pivots
        leg, ground, level = linkage.input_axis, unit(d - a), self.top_level(lengths, deltas)
        axes = np.array([leg, leg, -leg, -leg])[:, None]
        starts = np.array([a, b, c, d])[:, None] - axes * deltas * lengths
        ends = starts + axes * lengths
        tops = (a + level * leg, d + level * leg)
        corners = [
            starts[0],
            ends[0],
            starts[1],
            ends[1],
            *tops,
            starts[2],
            ends[2],
            starts[3],
            ends[3],
        ]
        tangents = [leg] * 4 + [ground] + [-leg] * 4
        thin = [True, False, True, False, False, False, True, False, True]

        # Divide the loaded beam at the foot of the load point.
        loaded, on_top = _LOADED[spec.load.on], spec.load.on == "coupler"
        point = self.top_point(*tops) if on_top else side_load_point(spec, spec.load.on, starts[0])
        along = dot(tangents[loaded], point - corners[loaded])
        along = np.clip(along, 0, abs(d - a)) if on_top else along
        corners.insert(loaded + 1, corners[loaded] + along * tangents[loaded])
        tangents.insert(loaded, tangents[loaded])
        thin.insert(loaded, False)

        nodes, tangent = np.array(corners), np.array(tangents)[:, None]
        spans = dot(tangent, np.diff(nodes, axis=0))
        thickness = np.where(thin, self.hinge_thickness, self.link_thickness)[:, None]
        area = spec.section.depth * thickness
        stretch = spans / (spec.material.youngs_modulus * area)
        applied = np.where(np.arange(10) <= loaded, spec.load.direction, 0)[:, None]
        moments, change, forces, travel = _solve_loop(
            nodes, tangent, 12 * stretch / thickness**2, stretch, point, applied
        )

        first, last = (moments - change / 2)[thin], (moments + change / 2)[thin]
        modulus = (area * thickness / 6)[thin]
        shear = 3 * (forces.imag / area)[thin] ** 2
        return Response(
            start_moments=first,
            end_moments=last,
            start_stress=np.sqrt((first / modulus) ** 2 + shear),
            peak_stress=np.sqrt((np.maximum(abs(first), abs(last)) / modulus) ** 2 + shear),
            travel=travel,
            bars=dot(axes[::2], starts[1::2] - ends[::2]),
            admissible=((spans > 0) | (tangent == ground)).all(axis=0)
            & ((deltas > 0) & (deltas < 1)).all(axis=0),
        )


def _solve_loop(
    nodes: Complexes,
    tangent: Complexes,
    bending: Reals,
    stretch: Reals,
    point: Any,
    applied: Complexes,
) -> tuple[Reals, Reals, Complexes, Reals]:
    """Each beam's mean moment, its change along the beam, its tension + i·shear; and the travel."""
    middles, chords = (nodes[1:] + nodes[:-1]) / 2, np.diff(nodes, axis=0)
    total = bending.sum(axis=0)
    middles_from_centre = middles - (bending * middles).sum(axis=0) / total
    # A case is the mean moment, the change of moment and the tension that one load causes.
    load = cross(point - middles, applied), -cross(chords, applied), dot(tangent, applied)
    along_x = middles_from_centre.imag, chords.imag, tangent.real
    along_y = -middles_from_centre.real, -chords.real, tangent.imag

    def work(one: tuple[Reals, ...], other: tuple[Reals, ...]) -> Reals:
        flexure = one[0] * other[0] + one[1] * other[1] / 12
        return np.asarray((bending * flexure + stretch * (one[2] * other[2])).sum(axis=0))

    xx, xy, yy = work(along_x, along_x), work(along_x, along_y), work(along_y, along_y)
    gap_x, gap_y = work(along_x, load), work(along_y, load)
    determinant = xx * yy - xy**2
    x, y = (xy * gap_y - yy * gap_x) / determinant, (xy * gap_x - xx * gap_y) / determinant
    mean = load[0] + x * along_x[0] + y * along_y[0] - (bending * load[0]).sum(axis=0) / total
    change = load[1] + x * along_x[1] + y * along_y[1]
    forces = (applied + (x + 1j * y)) * tangent.conj()
    return mean, change, forces, work((mean, change, forces.real), (mean, change, forces.real))
