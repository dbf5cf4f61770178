"""From a layout of bars and drawn slabs to one of its bodies as they are cut.

The cut depends on the flexures' sizes, and those on how the cut bodies give. So a body is meshed
once the sizes have nearly settled, and again only if it has then changed by enough to matter.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from leafbar.design.mechanics.layout import Bolts, Cut, Layout
from leafbar.design.mechanics.motion import Motion
from leafbar.design.plane import Face

MOST_CUTS = 4
DRIFT = 0.15
"""In link thicknesses: how far a corner or a load may move before its body is meshed anew."""
NEGLIGIBLE = 1e-3
"""Or until the change of a neck's length, or of the links' thickness, may be this share of the
flexibility."""
STIFF_BODIES, ROUGH = 0.05, 0.5
"""Bodies with less than this share of the energy get a mesh of this refinement. It has under half
the elements, and is a few per cent too stiff."""

Cutter = Callable[[Motion], Mapping[str, tuple[Face, Bolts]]]
"""Gives the outline of each body that is more than a plain bar."""


def recut(motion: Motion, cutter: Cutter) -> tuple[Cut, ...]:
    """Those of the layout's cuts that still serve are kept."""
    layout, cuts = motion.layout, []
    known = {cut.body: cut for cut in layout.cuts}
    refinement = ROUGH if motion.body_share() < STIFF_BODIES else 1.0
    marks = tuple(mark.carrier for mark in layout.marks)
    for body, (face, bolts) in cutter(motion).items():
        cut = Cut(body, face, bolts, layout.flexures, marks, layout.link_thickness, refinement)
        cuts.append(known[body] if body in known and _serves(known[body], cut, layout) else cut)
    return tuple(cuts)


def as_cut(motion: Motion, cutter: Cutter, solve: Callable[[Layout, Motion], Motion]) -> Motion:
    """`solve` takes a layout with its cuts, and the last motion."""
    for _ in range(MOST_CUTS):
        if (cuts := recut(motion, cutter)) == motion.layout.cuts:
            break
        motion = solve(replace(motion.layout, cuts=cuts), motion)
    return motion


def _serves(old: Cut, new: Cut, layout: Layout) -> bool:
    if abs(new.link / old.link - 1) > 3 * NEGLIGIBLE or old.refinement < new.refinement:
        return False
    for before, after in zip(old.flexures, new.flexures, strict=True):
        profile = after.profile
        for side in (side for side, body in enumerate(after.bodies) if body == new.body):
            neck = abs(after.ends[side] - before.ends[side]) / profile.shoulder**3
            if neck > NEGLIGIBLE * profile.bending_length() / profile.thickness**3:
                return False
    own = [index for index, mark in enumerate(layout.marks) if mark.body == new.body]
    first, second = (
        np.array([*(point for ring in cut.face for point, _ in ring), *np.take(cut.marks, own)])
        for cut in (old, new)
    )
    apart = np.abs(first[:, None] - second)
    return bool(max(apart.min(axis=0).max(), apart.min(axis=1).max()) <= DRIFT * new.link)
