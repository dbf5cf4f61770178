"""Choose a root of the Castigliano synthesis, lay it out, and analyse it on the rod model."""

import math
from dataclasses import replace

import numpy as np

from leafbar.design.castigliano.frame import PortalFrame
from leafbar.design.castigliano.search import find_roots, nearby_forces, place_pivots
from leafbar.design.errors import InfeasibleError
from leafbar.design.layout import Coupler, Layout, coupler_arm, lay_out, place_hinges
from leafbar.design.linkage import HINGE_NAMES
from leafbar.design.model import Design, Solution
from leafbar.design.motion import Motion, move
from leafbar.design.plane import cross, dot, unit
from leafbar.design.proportions import NECK, Proportions
from leafbar.design.results import conclude
from leafbar.design.rigid_motion import Drive
from leafbar.design.spec.model import Spec

MOST_BANDS = 12
LINEAR_RANGE = 0.1
"""A hinge's sideways deflection over its length, up to which the method's theory holds."""


def synthesise(spec: Spec) -> Design:
    force, thickness = spec.load.force, spec.section.hinge_thickness
    assert force and thickness  # The reader has checked.
    sizes = Proportions.of(spec, thickness)
    frame = PortalFrame(spec, sizes.hinge, sizes.link)
    if spec.load.on == "coupler":
        Drive(spec.linkage, "input", spec.linkage.pivots[1], spec.load.direction).forward()
    if spec.hinge_lengths:
        placed = place_pivots(frame, spec.hinge_lengths, force)
        if placed is None:
            raise InfeasibleError(
                "With these design.hinge_lengths, a pivot falls outside its hinge or the hinges do "
                'not fit on their links. Shorten them, or set design.method = "nonlinear".'
            )
        return _design(frame, sizes, placed)
    roots = find_roots(frame, force)
    if not roots:
        raise _no_root(frame, sizes, force)
    return replace(_choose(frame, sizes, roots), solutions=tuple(roots))


def _choose(frame: PortalFrame, sizes: Proportions, roots: list[Solution]) -> Design:
    near = frame.spec.near
    if near:
        return _design(
            frame, sizes, min(roots, key=lambda root: math.dist(root.hinge_lengths, near))
        )
    refusals = []
    for root in roots:
        try:
            design = _design(frame, sizes, root)
        except InfeasibleError as error:
            refusals.append(error)
        else:
            notes = [
                f"A root with a lower stress was passed over. {error}" for error in refusals[:1]
            ]
            return replace(design, warnings=(*design.warnings, *notes))
    raise refusals[0]


def _no_root(frame: PortalFrame, sizes: Proportions, force: float) -> InfeasibleError:
    frame = PortalFrame(replace(frame.spec, near=None), sizes.hinge, sizes.link)
    bands: list[float] = []
    for exact in nearby_forces(frame, force):
        if len(bands) == MOST_BANDS:
            break
        if all(abs(exact / earlier - 1) >= 0.004 for earlier in bands):
            bands.append(exact)
    forces = dict.fromkeys(float(f"{exact:.{digits}g}") for exact in bands for digits in (3, 5))
    return InfeasibleError(
        f"The Castigliano equations have no admissible root at load.force = {force:g} N. Roots "
        'lie in narrow bands of force; design.method = "nonlinear" takes any force or travel.',
        [{"load.force": nearby} for nearby in forces],
    )


def _design(frame: PortalFrame, sizes: Proportions, root: Solution) -> Design:
    layout, notes = _layout(frame, sizes, root)
    motion = move(frame.spec, layout, move(frame.spec, layout, None))
    motion.check_stable()
    return conclude(motion, notes + _beyond_linear(motion), strict=False)


def _layout(frame: PortalFrame, sizes: Proportions, root: Solution) -> tuple[Layout, list[str]]:
    spec, linkage = frame.spec, frame.spec.linkage
    a, _, _, d = linkage.pivots
    hinges = place_hinges(linkage, sizes, root.hinge_lengths, root.deltas)
    level = float(frame.top_level(np.array(root.hinge_lengths), np.array(root.deltas)))
    leg, ground = linkage.input_axis, unit(d - a)
    highest = max(dot(leg, hinges[1].end - a), dot(leg, hinges[2].start - d))
    least = highest + sizes.link * (1 + NECK + abs(dot(ground, leg))) / (
        2 * abs(cross(ground, leg))
    )
    notes = []
    if least > level:
        notes.append(
            f"The top bar is {least - level:.3g} mm higher than the method puts it, to clear "
            "the hinges."
        )
        level = least
    path = (a + level * leg, d + level * linkage.output_axis)
    arm = coupler_arm(path, complex(frame.top_point(*path)))
    others = tuple(coupler_arm(path, point) for point in spec.features.coupler_positions)
    return lay_out(spec, hinges, Coupler(path, arm, sizes.link, others), hinges[0].start), notes


def _beyond_linear(motion: Motion) -> list[str]:
    notes = []
    for name, hinge, bent in zip(
        HINGE_NAMES, motion.mechanism.layout.hinges, motion.hinges, strict=True
    ):
        chord = (bent.points[:, -1] - bent.points[:, 0]) / (hinge.end - hinge.start)
        share = max(
            np.abs((chord * np.exp(-1j * end)).imag).max()
            for end in (bent.start_rotation, bent.end_rotation)
        )
        if share > LINEAR_RANGE:
            notes.append(
                f"Hinge {name} deflects by {share:.0%} of its length, beyond the method's "
                "linear range of "
                f'{LINEAR_RANGE:.0%}. design.method = "nonlinear" has no such limit.'
            )
    return notes
