"""SVG at true scale: one unit is a millimetre, and arcs are arcs."""

import math
from xml.sax.saxutils import escape

from leafbar.geometry.blank import Piece
from leafbar.geometry.outline import Loop


def render(piece: Piece) -> bytes:
    blank = piece.blank
    (left, bottom), (right, top) = blank.outline.bounds()
    size = (right - left, top - bottom)
    margin = max(size) / 100
    width, height = (side + 2 * margin for side in size)
    stroke = min(
        0.025, 20 * blank.chord_tolerance
    )  # Laser drivers cut hairlines, and engrave the rest.
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.10g}mm" height="{height:.10g}mm" '
        f'viewBox="{left - margin:.10g} {-top - margin:.10g} {width:.10g} {height:.10g}">',
        f"<title>{escape(blank.name)}</title>",
        f'<g fill="none" stroke="#000" stroke-width="{stroke:.3g}">',
        # Importers fill each path by itself, so a window is open only as part of the same one.
        f'<path fill-rule="evenodd" d="{"".join(map(path_data, blank.outline.loops()))}"/>',
        "</g>",
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def path_data(loop: Loop) -> str:
    """SVG's y axis points down, so y is negated."""

    def at(point: complex) -> str:
        return f"{point.real:.10g} {0.0 - point.imag:.10g}"

    steps = (
        f"A{edge.radius:.10g} {edge.radius:.10g} 0 {int(abs(edge.sweep) > math.pi)} "
        f"{int(edge.sweep < 0)} {at(edge.end)}"
        if edge.sweep
        else f"L{at(edge.end)}"
        for edge in loop
    )
    return f"M{at(loop[0].start)}{''.join(steps)}Z"
