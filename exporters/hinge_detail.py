"""One flexure, enlarged and dimensioned, in a box of the drawing."""

import math

from leafbar.design.model.design import Design, Hinge
from leafbar.exporters.drafting import Paper, View, standard_scale
from leafbar.verification.part import Part

DETAIL = complex(150, 48)


def tolerance_words(design: Design, hinge: Hinge) -> str:
    return f"±{design.spec.tolerance.on(hinge.thickness):.3g}"


def draw_detail(
    paper: Paper, part: Part, hinge: Hinge, title: str, corner: complex, digits: int
) -> None:
    profile, middle = hinge.profile, (complex(hinge.start) + complex(hinge.end)) / 2
    height = hinge.thickness + 2 * profile.rise
    scale = standard_scale(min(0.75 * DETAIL.real / hinge.length, 22 / height))
    view = View(middle, corner + DETAIL / 2 - 1j, scale, hinge.axis)
    paper.box(corner, DETAIL)
    half = scale * hinge.length / 2
    window = paper.box(view.paper - half - 8 - 13j, complex(2 * half + 16, 26), 0)
    paper.part(part.outline, view, window)
    shape = hinge.contour + (
        f", exponent {profile.exponent:g}" if hinge.contour == "power-function" else ""
    )
    paper.fitted(
        corner + complex(3, DETAIL.imag - 3),
        complex(DETAIL.real - 6, 4.5),
        [f"{title} ({view.ratio}), {shape}"],
        9,
        weight="bold",
    )
    paper.line(view.paper - half - 11, view.paper + half + 11, style="-.")
    paper.dimension(
        view.paper - half - 13j, view.paper + half - 13j, -7, f"{hinge.length:.{digits}f}"
    )
    for side in (1j, -1j):
        face = view.paper + side * scale * hinge.thickness / 2
        paper.arrow(face + 6 * side, face)
    paper.text(
        view.paper + 1j * (scale * hinge.thickness / 2 + 8),
        f"{hinge.thickness:.{digits}f} {tolerance_words(part.design, hinge)}",
        ha="center",
        bbox={"facecolor": "white", "linewidth": 0, "pad": 0.5},
    )
    if radius := hinge.fillet_radius:
        on_fillet = (
            view.paper
            + half
            + 0.5j * scale * hinge.thickness
            + scale * radius * (-1 + 1j) * (1 - math.sqrt(0.5))
        )
        label = complex(view.paper.real + half - 6, corner.imag + DETAIL.imag - 9)
        paper.arrow(label, on_fillet)
        paper.text(label + 1.5j, f"4× R{radius:.{digits}f}")
