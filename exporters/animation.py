"""The stroke as a self-running SVG, with the hinges coloured by their stress."""

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from leafbar.design.plane import Complexes
from leafbar.exporters.drive_terms import drive_terms
from leafbar.exporters.figures import INK, METAL
from leafbar.geometry.deflection import moving_shapes
from leafbar.verification.part import Part

_WIDTH = 4000
"""Of the view box, so that whole numbers are fine enough."""


def stroke_svg(part: Part) -> str:
    design, shapes = part.design, moving_shapes(part)
    everything = np.concatenate([ring.ravel() for rings in shapes.values() for ring in rings])
    corner = complex(everything.real.min(), everything.imag.max())
    scale = _WIDTH / max(np.ptp(everything.real), np.ptp(everything.imag))
    last, rest = len(design.stroke.advance) - 1, drive_terms(design).rest
    steps = [*range(rest, last, 2), *range(last, 0, -2), *range(0, rest, 2), rest]

    def outline(rings: list[Complexes], step: int) -> str:
        placed = (((ring[step] - corner) * scale).conj().tolist() for ring in rings)
        return "".join(
            "M" + " ".join(f"{z.real:.0f},{z.imag:.0f}" for z in ring) + "Z" for ring in placed
        )

    def animate(attribute: str, values: list[str]) -> str:
        return (
            f'<animate attributeName="{attribute}" values="{";".join(values)}" dur="4s" '
            'repeatCount="indefinite"/>'
        )

    usage = {
        hinge.name: design.stroke.hinge_stress[:, index] / design.allowable_stress
        for index, hinge in enumerate(design.hinges)
    }
    paths = []
    for name, rings in shapes.items():
        motion = (
            animate("d", [outline(rings, step) for step in steps]) if name in design.tracks else ""
        )
        style = f'fill="{METAL}" stroke="{INK}" stroke-width="4"'
        if name in usage:
            colours = [
                to_hex(colormaps["turbo"](0.1 + 0.8 * min(float(usage[name][step]), 1.1)))
                for step in steps
            ]
            style = (
                f'fill="currentColor" stroke="currentColor" stroke-width="8" color="{colours[0]}"'
            )
            motion += animate("color", colours)
        paths.append(
            f'<path d="{outline(rings, rest)}" fill-rule="evenodd" {style}>{motion}</path>'
        )
    width, height = (np.ptp(values) * scale + 100 for values in (everything.real, everything.imag))
    return (
        f'<svg viewBox="-50 -50 {width:.0f} {height:.0f}" role="img" aria-label="The part '
        f'moving over its stroke">{"".join(paths)}</svg>'
    )
