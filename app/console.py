"""Readable text on a console whose code page lacks some of our symbols."""

import codecs
import io
import sys
import unicodedata

_ERRORS = "leafbar-readable"
_STAND_INS = {
    "×": "x", "±": "+/-", "−": "-", "°": "deg", "·": "*", "µ": "u", "μ": "u", "≥": ">=", "≤": "<=",
    "Ø": "dia ", "²": "^2", "³": "^3", "⁴": "^4",
}  # fmt: skip


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_ERRORS)


def as_printed(text: str) -> str:
    """For lining up columns, since a stand-in may be longer than its symbol."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _ERRORS).decode(encoding)


def _stand_in(character: str) -> str:
    """An escape is the last resort, since it loses nothing of a name in another script."""
    name = unicodedata.name(character, "")
    if character in _STAND_INS:
        return _STAND_INS[character]
    if name.startswith("GREEK SMALL LETTER") and name.count(" ") == 3:
        return name.split()[-1].lower()
    return character.encode("ascii", "backslashreplace").decode()


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


codecs.register_error(_ERRORS, _replace)
