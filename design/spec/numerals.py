"""A number as people write it: a decimal, a power of ten or a fraction."""

import re
import unicodedata
from typing import NamedTuple

_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_DIGITS = r"(?:\d+\.?\d*|\.\d+)"
_DECIMAL = re.compile(rf"([+-]?{_DIGITS}(?:[eE][+-]?\d+)?)\s*(.*)", re.ASCII)
_POWER = re.compile(rf"([+-]?)(?:({_DIGITS}) *[×x*·] *)?10\^([+-]?\d+)\s*(.*)", re.ASCII)
_FRACTION = re.compile(r"([+-]?) *(?:(\d+)(?:-| +))?([1-9]\d*) */ *([1-9]\d*)\s*(.*)", re.ASCII)
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{2,4}}\b|0\d/\d|\d/0\d|\d\d?[-./ ]+{_MONTH}|{_MONTH}[-./ ]+\d",
    re.IGNORECASE,
)


class BadValueError(Exception):
    """Its text finishes a sentence that begins with a key and its value, and gives the cure."""


class Numeral(NamedTuple):
    value: float
    rest: str
    """What follows it, such as a unit."""
    is_fraction: bool = False


def read_numeral(written: str) -> Numeral | None:
    """The number that a text starts with, if any. Refuses one that can be read in two ways."""
    text = _plain(written)
    if _DATE.match(text):
        raise BadValueError(
            "is a date. A spreadsheet may have made it from a number such as 1/8: write a "
            "decimal, or put the unit in the cell."
        )
    if re.match(r"[+-]?\d*,\d", text):
        raise BadValueError("has a comma. Write a decimal point, and no thousands separator.")
    if found := _FRACTION.fullmatch(text):
        sign, whole, above, below, rest = found.groups()
        if int(above) >= int(below):  # 11/2 is what is left of 1 1/2 when its space is lost.
            raise BadValueError("is not a proper fraction. Write it like 1 1/2, or as a decimal.")
        size = int(whole or 0) + int(above) / int(below)
        return Numeral(-size if sign == "-" else size, rest, is_fraction=True)
    if re.match(r"[+-]?\d+[ ']\d", text):
        raise BadValueError("has a gap in its digits. Write it with no thousands separator.")
    if found := _POWER.fullmatch(text):
        return Numeral(float(f"{found[1]}{found[2] or 1}e{found[3]}"), found[4])
    found = _DECIMAL.fullmatch(text)
    return Numeral(float(found[1]), found[2]) if found else None


def _plain(text: str) -> str:
    """Unicode's own normal form would make 11/2 of 1½, and 106 of 10⁶."""
    text = text.replace("\N{FRACTION SLASH}", "/")
    text = re.sub(rf"[¼-¾⅐-⅞]|[{_RAISED}]+/[{_LOWERED}]", r" \g<0>", text)
    text = re.sub(rf"(?<=[0-9])⁻?[{_RAISED}]", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", text).replace("\N{FRACTION SLASH}", "/")
    return re.sub(r"(?<=\d-) ", "", text.replace("−", "-")).strip()
