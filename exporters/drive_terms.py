"""The drive's two curves, with their names and units: force and travel, or torque and rotation."""

from typing import NamedTuple

import numpy as np

from leafbar.design.model.design import Design
from leafbar.design.plane import Reals


class Curve(NamedTuple):
    name: str
    unit: str
    values: Reals

    @property
    def caption(self) -> str:
        return f"{self.name} ({self.unit})"

    def with_unit(self, number: str) -> str:
        return f"{number}{'' if self.unit == '°' else ' '}{self.unit}"


class Terms(NamedTuple):
    """A torque and its rotation are anticlockwise. `rest` is the step at which the advance is 0."""

    advance: Curve
    effort: Curve
    prbm_effort: Reals
    stiffness_unit: str
    rest: int


def drive_terms(design: Design) -> Terms:
    stroke, turn = design.stroke, design.load.rotation
    rest = int(np.abs(stroke.advance).argmin())
    if turn is None:
        advance, effort = Curve("travel", "mm", stroke.advance), Curve("force", "N", stroke.effort)
        return Terms(advance, effort, stroke.prbm_effort, "N/mm", rest)
    sense = np.sign(turn)
    return Terms(
        Curve("rotation", "°", sense * np.degrees(stroke.advance) + 0.0),
        Curve("torque", "N·mm", sense * stroke.effort + 0.0),
        sense * stroke.prbm_effort + 0.0,
        "N·mm/rad",
        rest,
    )
