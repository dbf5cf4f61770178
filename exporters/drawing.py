"""An A3 drawing as PDF: outline, hinge details, hole table, notes and title block."""

import math
from importlib.metadata import version

from leafbar.design.model import Hinge
from leafbar.exporters.drafting import A3, Paper, View, standard_scale
from leafbar.exporters.figures import headline, save
from leafbar.exporters.wording import override_words, stock_words
from leafbar.geometry.outline import Hole
from leafbar.geometry.part import Part

_VIEW = complex(200, 185)
_DETAIL = complex(150, 48)


def render(part: Part) -> bytes:
    paper, design = Paper(), part.design
    paper.box(10 + 10j, complex(*A3) - (20 + 20j), 1.2)
    thinnest = min(hinge.thickness for hinge in design.hinges)
    digits = max(3, 2 - math.floor(math.log10(thinnest)))
    tolerance = f"±{design.spec.tolerance.on(thinnest):.3g}"
    view = _main_view(paper, part, digits)
    for index, hinge in enumerate(design.hinges):
        _detail(
            paper, part, hinge, complex(260, 287 - _DETAIL.imag * (index + 1)), digits, tolerance
        )
    _tables(paper, part, digits)
    _notes(paper, part)
    _title_block(paper, part, view, tolerance)
    return save(
        paper.figure,
        "pdf",
        metadata={"Title": part.name, "Creator": "leafbar", "CreationDate": None},
    )


def _labelled_holes(part: Part) -> list[tuple[str, Hole, str]]:
    uses = dict.fromkeys(part.mounting_holes, "mounting") | {part.load_hole: "load"}
    return [
        (f"H{number}", hole, uses.get(hole, "coupler"))
        for number, hole in enumerate(part.outline.holes, 1)
    ]


def _main_view(paper: Paper, part: Part, digits: int) -> View:
    low, high = map(complex, part.outline.bounds())
    scale = standard_scale(min(_VIEW.real / part.size.x, (_VIEW.imag - 25) / part.size.y))
    view = View((low + high) / 2, 135 + 192j, scale)
    paper.part(part.outline, view)
    low, high = view(low), view(high)
    top_left = complex(low.real, high.imag)
    paper.dimension(top_left, high, 8, f"{part.size.x:.{digits - 1}f}")
    paper.dimension(low, top_left, 12, f"{part.size.y:.{digits - 1}f}")
    for label, hole, _ in _labelled_holes(part):
        centre, reach = view(complex(hole.center)), scale * hole.diameter / 2 + 1.5
        paper.line(centre - reach, centre + reach)
        paper.line(centre - 1j * reach, centre + 1j * reach)
        paper.text(centre + reach * (0.75 + 0.75j), label, 8, va="bottom")
    for hinge in part.design.hinges:
        middle, side = view((complex(hinge.start) + complex(hinge.end)) / 2), 1j * hinge.axis
        side *= 1 if ((view.paper - middle) / side).real >= 0 else -1
        label = middle + side * (scale * hinge.profile.shoulder / 2 + 8)
        paper.arrow(label - 3 * side, middle + side * scale * hinge.thickness / 2)
        paper.text(label, hinge.name, 11, ha="center", weight="bold")
    return view


def _detail(
    paper: Paper, part: Part, hinge: Hinge, corner: complex, digits: int, tolerance: str
) -> None:
    profile, middle = hinge.profile, (complex(hinge.start) + complex(hinge.end)) / 2
    height = hinge.thickness + 2 * profile.rise
    scale = standard_scale(min(0.75 * _DETAIL.real / hinge.length, 22 / height))
    view = View(middle, corner + _DETAIL / 2 - 1j, scale, hinge.axis)
    paper.box(corner, _DETAIL)
    half = scale * hinge.length / 2
    window = paper.box(view.paper - half - 8 - 13j, complex(2 * half + 16, 26), 0)
    paper.part(part.outline, view, window)
    shape = hinge.contour + (
        f", exponent {profile.exponent:g}" if hinge.contour == "power-function" else ""
    )
    paper.text(
        corner + complex(3, _DETAIL.imag - 4),
        f"Hinge {hinge.name} ({view.ratio}), {shape}",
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
        f"{hinge.thickness:.{digits}f} {tolerance}",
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
        label = complex(view.paper.real + half - 6, corner.imag + _DETAIL.imag - 7)
        paper.arrow(label, on_fillet)
        paper.text(label + 1.5j, f"4× R{radius:.{digits}f}")


def _tables(paper: Paper, part: Part, digits: int) -> None:
    def numbers(*values: float) -> list[str]:
        return [f"{round(value, digits) + 0.0:.{digits}f}" for value in values]

    holes = [
        [label, *numbers(*hole.center, hole.diameter), use]
        for label, hole, use in _labelled_holes(part)
    ]
    for column in range(0, len(holes), 14):
        paper.table(
            complex(14 + 6 * column, 97),
            (10, 18, 18, 16, 18),
            [("Hole", "x", "y", "Ø thru", "use"), *holes[column : column + 14]],
        )
    if len(holes) <= 14:
        ends = [[hinge.name, *numbers(*hinge.start, *hinge.end)] for hinge in part.design.hinges]
        paper.table(
            100 + 97j, (13, 19, 19, 19, 19), [("Hinge", "from x", "from y", "to x", "to y"), *ends]
        )


def _notes(paper: Paper, part: Part) -> None:
    notes = [
        "Dimensions are in mm, in the DXF's coordinates. The DXF gives every contour not "
        "dimensioned here.",
        "Hinge thickness is critical: stiffness goes with its cube. Leave no lead-in mark, "
        "burr or scratch on a hinge.",
        "Support the moving links when cutting, deburring and shipping.",
        f"Function: {headline(part)}.",
    ]
    if own := override_words(part.design.material):
        notes.append(f"Material values from the spec: {own}.")
    numbered = [f"{number}. {note}" for number, note in enumerate(notes, 1)]
    paper.fitted(263 + 92j, 144 + 36j, numbered, 8, va="top", linespacing=1.5)


def _title_block(paper: Paper, part: Part, view: View, tolerance: str) -> None:
    design, process = part.design, part.design.spec.process
    general = f"±{process.tolerance:g}" if process.tolerance else "by agreement"
    paper.box(260 + 43j, 150 + 11j, 1.0)
    paper.fitted(262 + 48.5j, 146 + 9j, [part.name], 15, weight="bold")
    rows = (
        [("Material", stock_words(design.material))],
        [
            ("Plate", f"{design.depth:g} mm"),
            ("Process", process.name.replace("none", "not specified")),
            ("Tolerance: hinges; other", f"{tolerance}; {general}"),
        ],
        [("Scale, sheet", f"{view.ratio}, A3"), ("Drawn by", f"leafbar {version('leafbar')}")],
    )
    for row, cells in enumerate(rows):
        width = 150 / len(cells)
        for column, (label, value) in enumerate(cells):
            corner = complex(260 + width * column, 32 - 11 * row)
            paper.box(corner, width + 11j, 1.0)
            paper.text(corner + 2 + 8.8j, label, 6.5)
            paper.fitted(corner + 2 + 3.9j, width - 4 + 6.5j, [value], 10)
