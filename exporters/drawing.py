"""An A3 drawing as PDF: outline, hinge details, tables, notes and title block.

Details and tables that do not fit on the first sheet go on further ones.
"""

import math
import re
from collections.abc import Sequence
from importlib.metadata import version
from typing import NamedTuple

from leafbar.design.plane import unit
from leafbar.exporters.drafting import A3, Paper, View, standard_scale
from leafbar.exporters.figures import headline, save_pages
from leafbar.exporters.hinge_detail import DETAIL, draw_detail, tolerance_words
from leafbar.exporters.hinge_table import Group, grouped
from leafbar.exporters.labels import Room, labelled, sampled
from leafbar.exporters.wording import allowance_words, override_words, stock_words
from leafbar.geometry.outline import Hole
from leafbar.verification.part import Part

_VIEW = complex(200, 185)
_FIRST_DETAILS, _FIRST_ROWS = 4, 14
"""What the first sheet has room for."""
_DETAIL_COLUMNS, _MORE_ROWS = 2, 40
"""And a further one."""
_MOST_TAGS = 6
"""In the title of a detail."""


class _Table(NamedTuple):
    title: str
    widths: tuple[float, ...]
    header: tuple[str, ...]
    rows: Sequence[Sequence[str]]


def render(part: Part) -> bytes:
    hinges, tags = part.design.hinges, _tags(part)
    digits = max(3, 2 - math.floor(math.log10(min(hinge.thickness for hinge in hinges))))
    groups = grouped(hinges, lambda size: f"{size:.{digits}f}")
    sheets = [_sheet()]
    view = _main_view(sheets[0], part, tags, digits)
    _notes(sheets[0], part)
    _details(sheets, part, groups, tags, digits)
    _tables(sheets, [_hole_table(part, digits), _hinge_table(part, groups, tags, digits)])
    for number, paper in enumerate(sheets, 1):
        scale = view.ratio if number == 1 else "as noted"
        count = f", {number} of {len(sheets)}" if len(sheets) > 1 else ""
        _title_block(paper, part, f"{scale}, A3{count}")
    return save_pages(
        [paper.figure for paper in sheets],
        {"Title": part.name, "Creator": "leafbar", "CreationDate": None},
    )


def _sheet() -> Paper:
    paper = Paper()
    paper.box(10 + 10j, complex(*A3) - (20 + 20j), 1.2)
    return paper


def _tags(part: Part) -> dict[str, str]:
    """What the drawing calls each flexure: its name if all are a letter or two, or a number."""
    names = [hinge.name for hinge in part.design.hinges]
    if all(re.fullmatch("[A-Z]{1,2}", name) for name in names):
        return {name: name for name in names}
    return {name: f"F{number}" for number, name in enumerate(names, 1)}


def _labelled_holes(part: Part) -> list[tuple[str, Hole, str]]:
    uses = dict.fromkeys(part.mounting_holes, "mounting")
    return [
        (f"H{number}", hole, "load" if hole == part.load_hole else uses.get(hole, "coupler"))
        for number, hole in enumerate(part.outline.holes, 1)
    ]


def _main_view(paper: Paper, part: Part, tags: dict[str, str], digits: int) -> View:
    low, high = map(complex, part.outline.bounds())
    scale = standard_scale(min(_VIEW.real / part.size.x, (_VIEW.imag - 25) / part.size.y))
    view, room = View((low + high) / 2, 135 + 192j, scale), Room(part, 4 / scale)
    paper.part(part.outline, view)
    top_left = complex(low.real, high.imag)
    for start, end, offset in ((top_left, high, 8), (low, top_left, 16)):
        paper.dimension(view(start), view(end), offset, f"{abs(end - start):.{digits - 1}f}")
        for beyond in (0, 2.5):
            shift = 1j * unit(end - start) * (offset + beyond) / scale
            room.keep_clear([start + shift, end + shift])
    holes = _labelled_holes(part)
    for label, hole, _ in holes:
        centre, reach = view(complex(hole.center)), scale * hole.diameter / 2 + 1.5
        paper.line(centre - reach, centre + reach)
        paper.line(centre - 1j * reach, centre + 1j * reach)
        if len(holes) <= _FIRST_ROWS:
            corner = reach * (0.75 + 0.75j)
            paper.text(centre + corner, label, 8, va="bottom")
            room.keep_clear([complex(hole.center) + (corner + 1.5j + x) / scale for x in (0, 4)])
    for label, hole, _ in sampled(holes, _FIRST_ROWS) if len(holes) > _FIRST_ROWS else ():
        centre = complex(hole.center)
        if (spot := room.place(label, centre, -1j, hole.diameter / 2 + 4 / scale)) is not None:
            paper.callout(view(spot), label, view(centre + unit(spot - centre) * hole.diameter / 2))
    for hinge, middle, side in labelled(part):
        gap = hinge.profile.shoulder / 2 + 4 / scale
        if (spot := room.place(tags[hinge.name], middle, side, gap)) is not None:
            side *= 1 if ((spot - middle) / side).real >= 0 else -1
            paper.callout(view(spot), tags[hinge.name], view(middle + side * hinge.thickness / 2))
    return view


def _details(
    sheets: list[Paper], part: Part, groups: Sequence[Group], tags: dict[str, str], digits: int
) -> None:
    for index, group in enumerate(groups):
        column, row = divmod(index, _FIRST_DETAILS)
        if column and not row and not (column - 1) % _DETAIL_COLUMNS:
            sheets.append(_sheet())
        left = 260 - DETAIL.real * (column % _DETAIL_COLUMNS)
        own = [tags[hinge.name] for hinge in group.members]
        names = ", ".join(own) if len(own) <= _MOST_TAGS else f"{own[0]} and {len(own) - 1} alike"
        title = f"Detail {index + 1}: hinge{'s' if own[1:] else ''} {names}"
        corner = complex(left, 287 - DETAIL.imag * (row + 1))
        draw_detail(sheets[-1], part, group.members[0], title, corner, digits)


def _numbers(digits: int, *values: float) -> list[str]:
    return [f"{round(value, digits) + 0.0:.{digits}f}" for value in values]


def _hole_table(part: Part, digits: int) -> _Table:
    rows = [
        [label, *_numbers(digits, *hole.center, hole.diameter), use]
        for label, hole, use in _labelled_holes(part)
    ]
    return _Table("holes", (10, 18, 18, 16, 18), ("Hole", "x", "y", "Ø thru", "use"), rows)


def _hinge_table(part: Part, groups: Sequence[Group], tags: dict[str, str], digits: int) -> _Table:
    details = {
        hinge.name: str(number) for number, group in enumerate(groups, 1) for hinge in group.members
    }
    rows = [
        [
            tags[hinge.name],
            details[hinge.name],
            *_numbers(digits, *hinge.start, *hinge.end),
            hinge.name,
        ]
        for hinge in part.design.hinges
    ]
    named = any(name != tag for name, tag in tags.items())
    widths = (13, 13, 19, 19, 19, 19, *((54,) if named else ()))
    header = ("Hinge", "detail", "from x", "from y", "to x", "to y", "name")
    return _Table("hinges", widths, header, rows)


def _tables(sheets: list[Paper], tables: Sequence[_Table]) -> None:
    first, further = 14.0, math.inf
    for title, widths, header, rows in tables:
        if len(rows) <= _FIRST_ROWS:
            sheets[0].table(first + 97j, widths, [header, *rows])
        for start in range(0, len(rows), _MORE_ROWS) if len(rows) > _FIRST_ROWS else ():
            if further + sum(widths) > A3[0] - 14:
                sheets.append(_sheet())
                further = 14
            if not start:
                sheets[0].text(first + 94j, f"The {title} are listed from sheet {len(sheets)}.")
            sheets[-1].table(further + 283j, widths, [header, *rows[start : start + _MORE_ROWS]])
            further += sum(widths) + 6
        first += sum(widths) + 6


def _notes(paper: Paper, part: Part) -> None:
    notes = [
        "Dimensions are in mm, in the DXF's coordinates. The DXF gives every contour not "
        "dimensioned here.",
        "Hinge thickness is critical: stiffness goes with its cube. Leave no lead-in mark, "
        "burr or scratch on a hinge.",
        "Support the moving links when cutting, deburring and shipping.",
        f"Function: {headline(part)}.",
    ]
    if allowance := allowance_words(part.design):
        notes.append(
            f"Sizes here are of the finished part. The CAD files {allowance}. Make them as they "
            "are."
        )
    if own := override_words(part.design.material):
        notes.append(f"Material values from the spec: {own}.")
    numbered = [f"{number}. {note}" for number, note in enumerate(notes, 1)]
    paper.fitted(263 + 92j, 144 + 36j, numbered, 8, va="top", linespacing=1.5)


def _title_block(paper: Paper, part: Part, sheet: str) -> None:
    design, process = part.design, part.design.spec.process
    tolerance, *others = {tolerance_words(design, hinge) for hinge in design.hinges}
    general = f"±{process.tolerance:g}" if process.tolerance else "by agreement"
    paper.box(260 + 43j, 150 + 11j, 1.0)
    paper.fitted(262 + 48.5j, 146 + 9j, [part.name], 15, weight="bold")
    rows = (
        [("Material", stock_words(design.material))],
        [
            ("Plate", f"{design.depth:g} mm"),
            ("Process", process.name.replace("none", "not specified")),
            ("Tolerance: hinges; other", f"{'see details' if others else tolerance}; {general}"),
        ],
        [("Scale, sheet", sheet), ("Drawn by", f"leafbar {version('leafbar')}")],
    )
    for row, cells in enumerate(rows):
        width = 150 / len(cells)
        for column, (label, value) in enumerate(cells):
            corner = complex(260 + width * column, 32 - 11 * row)
            paper.box(corner, width + 11j, 1.0)
            paper.text(corner + 2 + 8.8j, label, 6.5)
            paper.fitted(corner + 2 + 3.9j, width - 4 + 6.5j, [value], 10)
