"""Installed fonts for the letters that matplotlib's own font lacks."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_ABSENT = "\N{REPLACEMENT CHARACTER}"
_PLACEHOLDERS = ("lastresort", "adobeblank")
"""These fonts have a box or a blank for every letter."""


def cover(text: Text) -> None:
    """Give the text the fonts that it needs, and tell the user of letters that none has."""
    words = text.get_text()
    if words.isascii():
        return
    own = _letters(font_manager.findfont(text.get_fontproperties()))
    lacking = frozenset(words) - own - {"\n"}
    if lacking:
        families, absent = _fallbacks(lacking)
        if families:
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))
            text.set_fontweight("normal")  # Many of these fonts have no bold.
        text.set_text("".join(_ABSENT if letter in absent else letter for letter in words))


@cache
def _fallbacks(letters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """Font families, and the letters that are still left. The cache keeps it to one warning."""
    families = []
    for family, path in _installed():
        if found := letters & _letters(path):
            families.append(family)
            if not (letters := letters - found):
                break
    if letters:
        logging.getLogger(__name__).warning(
            "warning: No installed font has %s, so pictures and the drawing show a mark in its "
            "place. Install a font for that script, such as one of the Noto family.",
            " or ".join(sorted(letters)),
        )
    return tuple(families), letters


def _installed() -> Iterator[tuple[str, str]]:
    """Each family's file that is nearest to upright and regular. Sans-serif families come first."""
    manager = font_manager.fontManager
    # matplotlib's list is as old as its cache, and the user may since have installed a font.
    for path in sorted({*font_manager.findSystemFonts()} - {f.fname for f in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):  # Such as a bitmap font.
            manager.addfont(path)
    best: dict[str, str] = {}
    for font in sorted(
        manager.ttflist, key=lambda font: (font.style != "normal", font.weight != 400, font.fname)
    ):
        if not font.name.replace(" ", "").lower().startswith(_PLACEHOLDERS):
            best.setdefault(font.name, font.fname)
    yield from sorted(best.items(), key=lambda pair: ("Sans" not in pair[0], pair[0]))


def _letters(path: str) -> frozenset[str]:
    try:
        return frozenset(map(chr, FT2Font(path).get_charmap()))
    except (OSError, RuntimeError):  # Removed since matplotlib listed it.
        return frozenset()
