"""The rows below a table's header that are not entries: rules, totals and the like."""

import re
from collections.abc import Container, Iterable, Sequence

from leafbar.design.spec.table_files import Cell, ColumnSum

_FENCE = re.compile(r"```|~~~")
_RULE = re.compile(r"[-=_:+|*\s\u2013\u2014\u2500-\u257f]*")
_AFTER = r"( *\(.*\)| of .*)?[\s:*.=]*"
_SUMMARY = re.compile(
    r"\**((grand |sub[- ]?)?totals?|sums?|mean|average|avg|median|st(an)?d(ard)?\.? ?dev(iation)?"
    rf"|summe|gesamt|mittelwert|somme|moyenne|totale|suma|σ|∑){_AFTER}",
    re.IGNORECASE,
)
_EXTREME = re.compile(rf"\**(min(imum)?|max(imum)?|count|range){_AFTER}", re.IGNORECASE)
"""These name designs too, so they are summaries only beside a sure one."""


def has_content(row: Sequence[Cell]) -> bool:
    """Empty rows, comments and ruled lines have none."""
    ruled = all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in row)
    return not ruled and not re.match(r"#(\s|$)", str(row[0]))


def non_entries(
    rows: Iterable[tuple[int, list[Cell]]], header: Sequence[Cell], read: Container[int]
) -> dict[int, str]:
    """Why each is no entry, by row number. `read` holds the places of the columns that are read."""
    sure, unsure, ended = {}, {}, False
    for number, row in rows:
        filled = [(place, str(cell)) for place, cell in enumerate(row) if cell != ""]
        words = [cell for place, cell in filled if place in read or place == filled[0][0]]
        ended = ended or bool(_FENCE.match(words[0]))
        if ended:
            sure[number] = "a Markdown fence ends the table"
        elif row == header:
            sure[number] = "it repeats the header"
        elif any(isinstance(cell, ColumnSum) for cell in row):
            sure[number] = "it adds up a column"
        elif word := next(filter(_SUMMARY.fullmatch, words), None):
            unsure[number] = (word, True)
        elif word := next(filter(_EXTREME.fullmatch, words), None):
            unsure[number] = (word, False)
    if any(is_summary for _, is_summary in unsure.values()):
        sure |= {
            number: f'"{word[:40]}" marks a summary; rename it if it is an entry'
            for number, (word, _) in unsure.items()
        }
    return dict(sorted(sure.items()))
