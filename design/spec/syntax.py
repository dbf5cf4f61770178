"""Why a file is not TOML or JSON, in terms of the slip that its writer made."""

import json
import re
from pathlib import Path

from leafbar.design.errors import SpecError

_LONGEST_SHOWN = 80
_LONGEST_SEARCHED = 2000
"""Characters of a line, which bounds the time that the patterns take."""
_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_TOML_TEXT = re.compile(rf"{_STRING}|(?<![\w\]])'[^'\n]*+'|#.*")
_VALUE = r"[=:\[,]\s*"
_NUMBER = r"[-+]?\d[\d.]*+(?:[eE][-+]?\d+)?+"

# Each pattern is tried on a line whose strings are emptied, and the first that fits is the cause.
_CURLY = ("[“”„‘’«»]", 'It has curly quotes. Write straight ones, as in "4 mm".')  # noqa: RUF001
_SLIPS = (
    (r"[\u200b-\u200f\u2060\ufeff]", "It has an invisible character. Type the line again."),
    (r"[−\u2010-\u2014]\s*\d", "It has a typographic dash. Write a minus sign as -."),
    (r"[\uff01-\uff5e]", "It has a full-width character. Type the line again in plain ASCII."),
    (r'^[^"]*(?:""[^"]*)*"(?!")[^"]*$', "A quote is not closed. Close it on the same line."),
    (r"[=:]\s*[-+]?\d+,\d|\d,0\d", "It has a decimal comma. Write a point, as in 0.5."),
    (r"(?<![\w.\"])\.\d", "A number lacks the zero before its point. Write 0.5, not .5."),
    (r"\d\.(?![\d.])", "A number ends in a point. Write 5 or 5.0."),
    (rf"{_VALUE}[-+]?0\d", "A number has a leading zero. Remove it."),
    (rf"{_VALUE}\d+(?: \d+)?/\d", 'It has a fraction. Write a decimal, or quote it: "1/8 in".'),
    (r"[=:]\s*\d+[ ']\d{3}", "A number has a gap in its digits. Write them together."),
    (r"(?i:[=:]\s*(?:true|false|yes|no|on|off)\b)(?<!true)(?<!false)",
     "Write true or false, in lower case."),
    (r"[=:]\s*(?:None|nil|NULL)\b|=\s*(?:null\s*)?$", "It has no value. Give one, or remove it."),
    (rf"{_VALUE}\(", "It has round brackets. Write a list in square ones, as in [0, 60]."),
    (r"\]\s*\[|\[[^\]]*\d\s+[-+]?\d|\[[^\]]*;", "Put a comma between the items of a list."),
    (rf"{_VALUE}{_NUMBER}\s*[*+^]|{_VALUE}{_NUMBER}\s+[-/]", "It has a sum. Write its result."),
    (rf"{_VALUE}{_NUMBER}\s*(?:[^\W\d]|[°%])",
     'A number with a unit needs quotes round both, as in "4 mm".'),
    (rf"{_VALUE}(?!true\b|false\b|null\b)(?:[^\W\d]|\d+-[^\W\d])",
     'Text needs quotes, as in "7075-T6".'),
)  # fmt: skip
_TOML_SLIPS = (
    _CURLY,
    (r"(?:^|\s)(?://|/\*)|^\s*[;%]", "A comment starts with #."),
    (r"^\s*[\w.\" -]+:", "It has a colon. Write key = value."),
    (r"^\s*\[[\w. ]*$", "The table's name lacks its closing bracket."),
    (r"^\s*\w[\w.-]*(?: +[\w.-]+)+\s*=", "A key has no spaces. Join its words with _."),
    (r"=[^=\[{]*=", "It has more than one =. Write one key = value on each line."),
    *_SLIPS,
    (r"=[^\[{]*[,;]\s*$|\]\s*;\s*$", "It ends in a separator. Remove that."),
    (r"^\s*[^\W\d][^=\[\]]*$", "It has no =. Write key = value, or start a comment with #."),
)
_JSON_SLIPS = (
    _CURLY,
    (r"//|/\*|#", "JSON has no comments. Remove it, or write the spec as TOML."),
    (r"'", "JSON takes double quotes only."),
    (r'""\s*=', 'It has an =. JSON has "key": value.'),
    (r"(?:^|[{,])\s*[^\W\d]\w*\s*:", "A key needs double quotes."),
    *_SLIPS,
)
_PARSER_CAUSES = {
    r"escape|Unescaped|hex value": (
        "A backslash in quotes starts an escape. Write / in a path; and if the line's letters "
        "look wrong, save the file as UTF-8."
    ),
    r"Expecting ',' delimiter": "A comma or a closing bracket is missing, here or just before.",
    r"Extra data": "There is more after the last closing brace. Check that the braces pair up.",
    r"Unclosed array": "A comma or a closing bracket is missing, here or just before.",
}


def syntax_error(path: Path, text: str, error: ValueError) -> SpecError:
    lines = text.rstrip().split("\n")
    found = re.search(r"line (\d+),? column (\d+)", str(error))
    number = min(int(found[1]), len(lines)) if found else len(lines)
    if lines[number - 1].lstrip().startswith("```"):
        cause: str | None = "It is a Markdown fence. Remove it, at the start and at the end."
    elif isinstance(error, json.JSONDecodeError):
        number, cause = _json_cause(text, error, number)
    else:
        number, cause = _toml_cause(lines, str(error), number)
    reported = re.sub(r" \(at .*\)$|: line \d+ column .*$", "", str(error))
    cause = cause or _first_fit(tuple(_PARSER_CAUSES.items()), reported)
    shown = lines[number - 1].strip()[:_LONGEST_SHOWN]
    return SpecError(
        f"{path} has a syntax error at line {number}, {shown!r}. {cause or f'{reported}.'}"
    )


def slip_in(line: str) -> str | None:
    """What is wrong with a line of TOML, if it is one of the usual slips."""
    return _first_fit(_TOML_SLIPS, _bare(line))


def _toml_cause(lines: list[str], message: str, number: int) -> tuple[int, str | None]:
    """With the number of the line to mend."""
    line, earlier = lines[number - 1], [_bare(line) for line in lines[: number - 1]]
    if "twice" in message:
        return number, "This table is given twice. Put its keys under the first heading."
    if "Cannot overwrite" in message:
        return number, _repeated(line, earlier)
    opened = _open_list(earlier)
    if opened and re.match(r"\s*(?:\[[^\W\d]|[\w.]+\s*=)", line):
        return opened, "A bracket of this list is not closed."
    cause = slip_in(line)
    if cause is None and (opened := _open_list([*earlier, _bare(line)])) and "end of" in message:
        return opened, "A bracket of this list is not closed."
    if cause is None and not _open_list(earlier) and line.count("]") > line.count("["):
        cause = "It has a closing bracket too many."
    return number, cause


def _repeated(line: str, earlier: list[str]) -> str:
    key = line.partition("=")[0].strip()[:_LONGEST_SHOWN]
    headings = [each.strip() for each in earlier if re.match(r"\s*\[\s*[^\W\d]", each)]
    if not headings or key.startswith("[") or "=" not in line:
        return "This key is given twice. Keep one."
    cure = "The part's own name goes above the first table." if key == "name" else "Keep one."
    table = headings[-1][:_LONGEST_SHOWN]
    return f"The key {key} is repeated: it is given twice under {table}. {cure}"


def _open_list(lines: list[str]) -> int | None:
    """The number of the line that opens a list which these lines leave open."""
    depth, opened = 0, None
    for number, line in enumerate(lines, 1):
        opened = opened if depth > 0 else number
        depth += line.count("[") - line.count("]")
    return opened if depth > 0 else None


def _json_cause(text: str, error: json.JSONDecodeError, number: int) -> tuple[int, str | None]:
    before, after = text[: error.pos].rstrip(), text[error.pos :].lstrip()
    if re.match(r"\s*(?:#.*\s*)*+(?:\[[a-z_]+\]|\w+\s*=)", text):
        return number, "It looks like TOML, so give the file a name that ends in .toml."
    if not after:
        return number, "The file ends too soon. Close every bracket and brace."
    # Python 3.13 points at a trailing comma, and earlier versions at what follows it.
    if re.match(r",\s*[\]}]", after) or (before.endswith(",") and after[0] in "]}"):
        return before.count("\n") + 1, "JSON allows no comma after the last item. Remove it."
    line = text.split("\n")[error.lineno - 1][:_LONGEST_SEARCHED]
    return number, _first_fit(_JSON_SLIPS, re.sub(_STRING, '""', line))


def _bare(line: str) -> str:
    """With its strings emptied and its comment gone."""
    start = line[:_LONGEST_SEARCHED]
    return _TOML_TEXT.sub(lambda found: "" if found[0].startswith("#") else '""', start)


def _first_fit(causes: tuple[tuple[str, str], ...], words: str) -> str | None:
    return next((cause for pattern, cause in causes if re.search(pattern, words)), None)
