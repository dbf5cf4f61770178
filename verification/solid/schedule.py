"""Which steps of a stroke a solid is solved at, and how it is brought to them."""

import numpy as np

from leafbar.design.model.design import Design

NEAR_PEAK = 0.99
"""A step with this share of a hinge's predicted peak stress stands for that peak."""
LEGS = 8
"""A led stroke is taken in so many legs at least, lest a leaf jump to another buckled shape."""


def is_led(design: Design) -> bool:
    """Whether the drive sets the displacement. A force would snap a part that softens."""
    return bool(design.layout.drive.guide or (np.diff(design.stroke.effort) <= 0).any())


def telling_step(design: Design) -> int:
    """Where the drive is compared: at full travel, or if it is led where its effort is largest."""
    effort = design.stroke.effort
    if not is_led(design):
        return len(effort) - 1
    return int((effort if design.layout.drive.guide else np.abs(effort)).argmax())


def checked_steps(design: Design) -> list[int]:
    """The telling one, each end that is not rest, and enough more to meet every hinge's peak."""
    stress = design.stroke.hinge_stress
    steps = {telling_step(design), len(stress) - 1, *([0] if design.stroke.advance[0] else [])}
    for column in stress.T:
        if column[list(steps)].max() < NEAR_PEAK * column.max():
            steps.add(int(column.argmax()))
    return sorted(steps)


def routes(design: Design, steps: list[int]) -> list[list[int]]:
    """From rest outward through the steps, forward and then back, with any stops between."""
    advance, found = design.stroke.advance, []
    rest, stride = int(np.abs(advance).argmin()), max(len(advance) // LEGS, 1)
    for way, own in ((1, [s for s in steps if s >= rest]), (-1, [s for s in steps if s < rest])):
        if own:
            furthest = max(own, key=lambda step: abs(step - rest))
            stops = range(rest + way * stride, furthest, way * stride) if is_led(design) else ()
            found.append(sorted({*own, *stops}, reverse=way < 0))
    return found
