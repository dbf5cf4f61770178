"""From a drawn network to a Design."""

from dataclasses import replace
from functools import partial

from leafbar.design.mechanics.layout import GROUND
from leafbar.design.mechanics.mobility import linear_turns, uncontrolled
from leafbar.design.mechanics.sizing.sketch import Sketch
from leafbar.design.methods.common.briefing import brief_of
from leafbar.design.methods.common.drafting import Faces, Finished, Workshop
from leafbar.design.methods.common.sizing import sized, with_room
from leafbar.design.methods.drawn.sketch import sketch_of
from leafbar.design.model.design import Design
from leafbar.design.plane import Frame, unit
from leafbar.design.spec.model import Spec
from leafbar.design.spec.tasks import NetworkTask

_MOST_NAMED = 6


def make(spec: Spec, shop: Workshop[Finished]) -> Finished:
    assert isinstance(spec.task, NetworkTask)
    sketch = sketch_of(spec, spec.task)
    return with_room(
        spec,
        lambda scale: shop.finish(_design(spec, replace(sketch, link_scale=scale), shop.faces)),
    )


def _design(spec: Spec, sketch: Sketch, faces: Faces) -> Design:
    as_given = bool(sketch.thickness) and all(joint.length for joint in sketch.joints)
    design = sized(
        spec, sketch, partial(linear_turns, brief_of(spec)), _frame(sketch), as_given, faces
    )
    if not (loose := uncontrolled(design.motion.brief, design.layout)):
        return design
    names = ", ".join([*(f'"{body}"' for body in loose[:_MOST_NAMED]), "..."][: len(loose)])
    warning = (
        f"The drive does not control the {'bodies' if loose[1:] else 'body'} {names}: with the "
        "drive held, the network still has a way to move, against its flexures' springs alone. It "
        "can vibrate or be pushed that way; a guiding flexure would stop it."
    )
    # With more than one freedom, there is no one rigid motion to hold the part to.
    return replace(
        design, warnings=(*design.warnings, warning), motion_tolerance=spec.motion_tolerance
    )


def _frame(sketch: Sketch) -> Frame:
    """The base lies along two ground joints, as a four-bar's does, or else along x."""
    first, *others = (sketch.joints[end.number].point for end in sketch.ends[GROUND])
    return Frame(first, unit(others[0] - first) if len(others) == 1 else 1)
