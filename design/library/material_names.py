"""The ways that people write a material's name. Another grade or temper is never a misspelling."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

_FAMILY_WORDS = {
    "aluminium": ("aluminium", "aluminum", "aluminium alloy", "aluminum alloy", "Al", "Alu", "AA",
                  "AW", "EN AW"),
    "stainless": ("stainless", "stainless steel", "steel", "SS", "SUS", "AISI", "type"),
    "titanium": ("titanium",),
}  # fmt: skip
"""Words that may stand before or after a grade."""
_LONG_WORD = re.compile(r"[a-z]{5,}")
"""In anything shorter, one letter makes another material: PLA, PA, PC, PP."""
_LIKENESS = 0.83
"""Just admits one wrong letter in six."""
_OTHER_MATERIALS = ("silicone", "silica", "polyimide")
"""These are a letter or two from a word of the library, and are no slips."""


def plain(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def spellings(name: str, entry: Mapping[str, Any]) -> Iterator[str]:
    for grade in (name, *entry.get("aliases", ())):
        yield grade
        for word in _FAMILY_WORDS.get(entry.get("family", ""), ()):
            yield from (f"{word} {grade}", f"{grade} {word}")


def respelt(name: str, known: list[str]) -> str:
    """With slips in its long words mended. Numbers and abbreviations stay as they are."""
    words = {*_LONG_WORD.findall(" ".join(known).casefold()), *_OTHER_MATERIALS}

    def mend(word: re.Match[str]) -> str:
        as_long = [each for each in words if abs(len(each) - len(word[0])) <= 1]
        return next(iter(difflib.get_close_matches(word[0], as_long, 1, _LIKENESS)), word[0])

    return _LONG_WORD.sub(mend, name.casefold())
