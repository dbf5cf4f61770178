"""From a Spec to a Part that has passed every check. All commands, and the page, come through
here.
"""

from leafbar.advice import advise
from leafbar.design.errors import InfeasibleError
from leafbar.design.methods import make
from leafbar.design.methods.common.drafting import Workshop
from leafbar.design.model.design import Design
from leafbar.design.spec.model import Spec
from leafbar.geometry.bodies import faces
from leafbar.geometry.body import make_shape
from leafbar.verification.part import Part
from leafbar.verification.verdict import judge


def build(spec: Spec) -> Part:
    """Size the hinges, grow the part round them, and check it.

    Raises InfeasibleError if no part meets the spec.
    """
    try:
        return checked(spec)
    except InfeasibleError as error:
        raise InfeasibleError(advise(spec, error, checked)) from None


def checked(spec: Spec) -> Part:
    """`build`, with no search for advice when it refuses."""
    return make(spec, Workshop(faces, _finish))


def _finish(design: Design) -> Part:
    part = Part(**vars(make_shape(design)))
    judge(part)
    return part
