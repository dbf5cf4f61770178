"""From a sketch to a Design, with a second try where the first has no room or loses the motion."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from leafbar.design.errors import CrowdedError, InfeasibleError
from leafbar.design.mechanics.sizing.proportions import OVERTRAVEL
from leafbar.design.mechanics.sizing.sizer import Estimate, Sizer
from leafbar.design.mechanics.sizing.sketch import Sketch
from leafbar.design.methods.common.briefing import brief_of
from leafbar.design.methods.common.conclusion import conclude
from leafbar.design.methods.common.drafting import Drafter, Faces, Finished
from leafbar.design.model.design import Design
from leafbar.design.plane import Frame
from leafbar.design.spec.model import Spec

_LINK_SCALES = (1.0, 0.6, 0.3)
SOFT_BODIES = 0.05
"""Bodies with this share of the bending may be what loses the linkage's motion."""
EASINGS, MARGIN, MOST_EASE = 3, 1.3, 10
"""The hinges are then lengthened so many times, by this much more than the miss over its
tolerance, unless that is more than this."""


def with_room(spec: Spec, attempt: Callable[[float], Finished]) -> Finished:
    """Default links get thinner if they have no room. `attempt` takes their scale."""
    *earlier, last = _LINK_SCALES[:1] if spec.section.link_thickness else _LINK_SCALES
    for scale in earlier:
        with suppress(CrowdedError):
            return attempt(scale)
    return attempt(last)


def sized(
    spec: Spec, sketch: Sketch, estimate: Estimate, frame: Frame, as_given: bool, faces: Faces
) -> Design:
    """Each hinge is the shortest that will do, if that keeps the linkage's motion.

    A hinge that also carries a force across it can grow until it takes up the whole stroke, and
    leave the others idle. The hinges are then sized together, in the proportions of their turns.
    Where the bodies bend too much, longer hinges take that bending from them.

    A part that is analysed `as_given` may be above the allowable stress, with a warning.
    """
    sizer = Sizer(
        sketch, brief_of(spec), estimate, OVERTRAVEL if spec.features.hard_stops else None
    )
    drafter = Drafter(spec, frame, 2 * sum(sketch.spans) / len(sketch.spans))
    designs: list[Design] = []
    refusals: list[InfeasibleError] = []

    def keeps_its_motion(together: bool, ease: float = 1.0) -> bool:
        try:
            motion = sizer.solve(drafter.cutter(faces), together, ease)
            thicknesses = [flexure.profile.thickness for flexure in motion.layout.flexures]
            notes = _notes(spec, sketch, thicknesses)
            designs.append(conclude(drafter(motion), notes, strict=not as_given))
        except InfeasibleError as error:
            refusals.append(error)
            return False
        return _lost_motion(designs[-1]) <= 1

    free = sizer.chooses_lengths and sizer.has_room
    if keeps_its_motion(together=False) or (free and keeps_its_motion(together=True)):
        return designs[-1]
    if not designs:
        raise refusals[0]
    for _ in range(EASINGS if free and sketch.thickness else 0):
        last, count = designs[-1], len(designs)
        if last.motion.body_share() < SOFT_BODIES or not 1 < _lost_motion(last) < MOST_EASE:
            break
        ease = MARGIN * _lost_motion(last) * spec.allowable_stress / last.peak_stress
        keeps_its_motion(together=True, ease=ease)
        if len(designs) == count or _lost_motion(designs[-1]) >= _lost_motion(last):
            break
    return min(designs, key=_lost_motion)


def _lost_motion(design: Design) -> float:
    """Over its tolerance."""
    error = np.nan_to_num(design.stroke.linkage_error.max(), nan=math.inf)
    return float(error / design.motion_tolerance) if design.motion_tolerance else 0.0


def _notes(spec: Spec, sketch: Sketch, thicknesses: list[float]) -> list[str]:
    given = spec.values.get("section.hinge_thickness")
    if given is None or spec.section.hinge_thickness:
        return []
    solved = next(
        size for size, joint in zip(thicknesses, sketch.joints, strict=True) if not joint.thickness
    )
    return [
        f"section.hinge_thickness = {given:g} is not used: the force and the stroke together fix "
        f"it at {solved:.4g} mm."
    ]
