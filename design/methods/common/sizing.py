"""From a sketch to a Design, with a second try where the first has no room or loses the motion."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numpy as np

from leafbar.design.errors import CrowdedError, InfeasibleError
from leafbar.design.mechanics.sizing.proportions import OVERTRAVEL
from leafbar.design.mechanics.sizing.sizer import Estimate, Sizer
from leafbar.design.mechanics.sizing.sketch import Sketch
from leafbar.design.methods.common.briefing import brief_of
from leafbar.design.methods.common.conclusion import conclude
from leafbar.design.model.design import Design
from leafbar.design.plane import Frame
from leafbar.design.spec.model import Spec

Finished = TypeVar("Finished")
Finish = Callable[[Design], Finished]
"""Makes a design into a part and judges it, or raises InfeasibleError."""
_LINK_SCALES = (1.0, 0.6, 0.3)


def with_room(spec: Spec, attempt: Callable[[float], Finished]) -> Finished:
    """Default links get thinner if they have no room. `attempt` takes their scale."""
    *earlier, last = _LINK_SCALES[:1] if spec.section.link_thickness else _LINK_SCALES
    for scale in earlier:
        with suppress(CrowdedError):
            return attempt(scale)
    return attempt(last)


def sized(spec: Spec, sketch: Sketch, estimate: Estimate, frame: Frame, as_given: bool) -> Design:
    """Each hinge is the shortest that will do, if that keeps the linkage's motion.

    A hinge that also carries a force across it can grow until it takes up the whole stroke, and
    leave the others idle. The hinges are then sized together, in the proportions of their turns.
    A part that is analysed `as_given` may be above the allowable stress, with a warning.
    """
    sizer = Sizer(
        sketch, brief_of(spec), estimate, OVERTRAVEL if spec.features.hard_stops else None
    )
    span, designs, refusals = 2 * sum(sketch.spans) / len(sketch.spans), [], []
    for together in (False, True) if sizer.chooses_lengths and sizer.has_room else (False,):
        try:
            motion = sizer.solve(together)
            notes = _notes(
                spec, sketch, [flexure.profile.thickness for flexure in motion.layout.flexures]
            )
            designs.append(conclude(spec, motion, frame, notes, span=span, strict=not as_given))
        except InfeasibleError as error:
            refusals.append(error)
        else:
            if _lost_motion(designs[-1]) <= (designs[-1].motion_tolerance or math.inf):
                return designs[-1]
    if not designs:
        raise refusals[0]
    return min(designs, key=_lost_motion)


def _lost_motion(design: Design) -> float:
    return float(np.nan_to_num(design.stroke.linkage_error.max(), nan=math.inf))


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
