"""The names that users give to bodies, flexures and outputs."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence

from leafbar.design.errors import SpecError
from leafbar.design.mechanics.layout import GROUND
from leafbar.design.spec.readers import plain_key, show
from leafbar.design.spec.values import Values, refuse

_MOST_LISTED = 12


def folded(name: str) -> str:
    """Names that agree in this form cannot be told apart by a reader."""
    return unicodedata.normalize("NFC", name.casefold())


def listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(map(show, names[:_MOST_LISTED])) + more


def choices(name: str, known: Sequence[str]) -> str:
    """The cure for a name that is not known."""
    plain = {folded(other): other for other in known}
    near = difflib.get_close_matches(folded(name), plain, 1)
    guess = f"Did you mean {show(plain[near[0]])}? " if near else ""
    return f"{guess}Use one of: {listing(known)}."


def matches(name: str, known: Sequence[str]) -> list[int]:
    """Where a name is. Failing its own spelling, it may be spelt as freely as a key."""
    for form in (str, folded, lambda words: plain_key(folded(words))):
        if found := [index for index, other in enumerate(known) if form(other) == form(name)]:
            return found
    return []


def body_named(values: Values, key: str, bodies: Sequence[str]) -> str:
    if len(found := matches(values[key], bodies)) == 1:
        return bodies[found[0]]
    if folded(values[key]) == GROUND:
        raise refuse(values, key, f"is fixed. Name a body that moves: {listing(bodies)}.")
    raise refuse(values, key, f"is not a body of this part. {choices(values[key], bodies)}")


def refuse_repeats(names: Iterable[str], key: str) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.get(folded(name))) is None:
            seen[folded(name)] = name
        elif first == name:
            unnamed = " One with no name goes by its number." if name.isdecimal() else ""
            raise SpecError(f"Two {key} are named {show(name)}. Rename one.{unnamed}", key)
        else:
            raise SpecError(
                f"The names {show(first)} and {show(name)} of {key} differ only in letter case. "
                "Spell them alike if they are one, or else rename one.",
                key,
            )
