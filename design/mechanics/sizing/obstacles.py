"""Convex shapes that the centre line of a growing body must keep out of."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from leafbar.design.mechanics.sizing.proportions import KNEE
from leafbar.design.plane import Complexes, Reals, unit


def boxes(path: Sequence[complex], margin: float) -> list[Complexes]:
    """A rectangle round each stretch of a path."""
    return [
        np.array([start, end, end, start]) + margin * unit(end - start) * _CORNERS
        for start, end in pairwise(path)
        if start != end
    ]


_CORNERS = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])


def swept_block(
    shoulder: complex, axis: complex, joint: complex, turns: Reals, link: float, margin: float
) -> Complexes:
    """A rectangle round the piece of base behind a ground hinge, as the coupler sees it swing."""
    corners = shoulder + axis * link * np.array([1 + 1.2j, 1 - 1.2j, 3 + 1.2j, 3 - 1.2j])
    local = _swing(corners, joint, turns, shoulder, axis)
    left, right = local.real.min() - margin, local.real.max() + margin
    low, high = 1j * (local.imag.min() - margin), 1j * (local.imag.max() + margin)
    return np.asarray(
        shoulder + axis * np.array([left + low, right + low, right + high, left + high])
    )


def _swing(
    points: Complexes, joint: complex, turns: Reals, origin: complex, axis: complex
) -> Complexes:
    """Everywhere that points go as they turn about a joint, measured from `origin` along `axis`."""
    swung = joint + np.outer(np.exp(1j * np.append(turns, 0.0)), points - joint)
    return np.asarray((swung.ravel() - origin) / axis)


def swept_link(
    shoulder: complex,
    joint: complex,
    near: complex,
    far: complex,
    turns: Reals,
    link: float,
    margin: float,
) -> Complexes:
    """A trapezoid round a side link as the coupler sees it swing, with `margin` to spare."""
    axis = unit(far - shoulder)
    corners = np.array([near, near, far, far]) + 0.5j * link * axis * np.array([1, -1, 1, -1])
    local = _swing(corners, joint, turns, shoulder, axis)
    depth = np.maximum(local.real, 0.1 * abs(near - shoulder))
    ends = np.array([-KNEE * link, local.real.max() + margin])
    sides = []
    for sign in (-1, 1):
        slope = max(((sign * local.imag - link / 2) / depth).max(), 0.0)
        # Left alone, a steep flank would shrink to a point behind the shoulder.
        heights = link / 2 + margin * np.hypot(1, slope) + slope * np.maximum(ends, -link / 2)
        sides.append(ends + 1j * sign * heights)
    return np.asarray(shoulder + axis * np.concatenate([sides[0], sides[1][::-1]]))
