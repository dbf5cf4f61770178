"""The names of the units that leafbar reads, and pint's name for each.

Pint knows far more, and reads many a slip as one of them: `gr` is a grain and `Pas` is pascals.
"""

import re
from functools import cache

from leafbar.design.spec.numerals import BadValueError

_PREFIXES = {
    "p": "pico", "n": "nano", "u": "micro", "μ": "micro", "m": "milli", "c": "centi", "d": "deci",
    "da": "deca", "h": "hecto", "k": "kilo", "M": "mega", "G": "giga", "T": "tera",
}  # fmt: skip
_METRIC = (
    ("meter", "m", "p n u μ m c d k"),
    ("gram", "g", "n u μ m k M"),
    ("newton", "N", "p n u μ m c da k M G"),
    ("pascal", "Pa", "h k M G T"),
    ("radian", "rad", "n u μ m"),
    ("hertz", "Hz", "k M G"),
    ("liter", "l", "m"),
    ("second", "s", ""),
    ("joule", "J", ""),
    ("bar", "bar", "k"),
)
"""A name, its symbol, and the prefixes that have a use here."""
_OTHERS = {
    "micron": "μ",
    "angstrom": "Å",
    "inch": "in ins inches \" ” “ '' ′′",  # noqa: RUF001
    "microinch": "uin μin microinches",
    "thou": "mil mils",
    "foot": "ft feet",
    "yard": "yd",
    "cubic_centimeter": "cc",
    "kilogram": "kgs",
    "tonne": "t",
    "short_ton": "",
    "long_ton": "",
    "pound": "lb lbs lbm",
    "ounce": "oz",
    "slug": "",
    "slinch": "",
    "pound_force": "lbf",
    "ounce_force": "ozf",
    "kilogram_force": "kgf kp kilopond",
    "gram_force": "gf",
    "kip": "klbf",
    "dyne": "dyn",
    "psi": "",
    "ksi": "kpsi",
    "megapsi": "Mpsi Msi",
    "atmosphere": "atm",
    "degree": "deg degs ° o",  # The ordinal º normalises to o.
    "millidegree": "mdeg",
    "arcminute": "arcmin",
    "arcsecond": "arcsec",
    "gon": "gradian",
    "revolution": "rev turn turns",
    "rpm": "",
    "second": "sec",
    "percent": "%",
    "permille": "‰",
    "ppm": "",
}
_TWO_WAYS = {
    ("gr", "grs"): "grams or grains. Write g",
    ("ton", "tons"): "a metric, short or long ton. Write tonne, short_ton or long_ton",
    ("tf", "tonf"): "a metric, short or long ton. Write kN",
    ("grad", "grads", "grade"): "degrees or gons. Write deg or gon",
}
_CASE_SLIPS = {"mPa": "MPa", "Mm": "mm", "mHz": "MHz or Hz", "mpsi": "Mpsi"}
"""Real units, a billion times the size of what is surely meant or a billionth of it."""
_SLIPS_ALONE = {"MN": "mN or kN", "Mg": "mg or kg"}
"""The same, but at home in MN/m² and Mg/m³."""


def pint_name(word: str, *, alone: bool) -> str | None:
    """None if it is unknown. Letter case matters only where it tells two units apart."""
    if meant := _CASE_SLIPS.get(word) or (alone and _SLIPS_ALONE.get(word)):
        raise BadValueError(
            f'has the unit "{word}", whose first letter may be in the wrong case: m is milli and '
            f"M is mega. Write {meant}."
        )
    for words, doubt in _TWO_WAYS.items():
        if word.casefold() in words:
            raise BadValueError(f'has the unit "{word}", which could mean {doubt}.')
    alike = _spellings().get(word.casefold(), {})
    if word not in alike and len(set(alike.values())) > 1:
        raise BadValueError(
            f'has the unit "{word}", which could mean {" or ".join(alike)}. Mind its letter case.'
        )
    return alike.get(word) or next(iter(alike.values()), None)


def is_unit(text: str) -> bool:
    """Whether it starts with the name of a unit, even one that is refused."""
    word = re.split(r"[/\d²³^]", text)[0].casefold()
    return word in _spellings() or any(word in words for words in _TWO_WAYS)


@cache
def _spellings() -> dict[str, dict[str, str]]:
    """By each spelling in lower case, its true spellings and their names in pint."""
    units = [(name, symbols.split()) for name, symbols in _OTHERS.items()]
    for name, symbol, prefixes in _METRIC:
        for prefix in ("", *prefixes.split()):
            whole = _PREFIXES.get(prefix, "") + name
            british = whole.replace("ter", "tre") if name.endswith("ter") else whole
            units.append((whole, [prefix + symbol, british, f"{british}s"]))
    spellings: dict[str, dict[str, str]] = {}
    for name, symbols in units:
        for word in (name, f"{name}s", *symbols):
            spellings.setdefault(word.casefold(), {})[word] = name
    return spellings
