"""The bodies of a drawn network, and which of them its flexures join."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Sequence

from leafbar.design.errors import SpecError
from leafbar.design.mechanics.layout import GROUND
from leafbar.design.spec.names import folded, listing, refuse_repeats
from leafbar.design.spec.readers import show
from leafbar.design.spec.values import Entry, Values, entries

_TYPO_LIKENESS = 0.75
"""Takes in one wrong letter of four, or two that have changed places."""


def body_name(name: str) -> str:
    """The ground may be written in any letter case. Other names stay as they are."""
    return GROUND if folded(name) == GROUND else name


def joined(flexure: Entry) -> tuple[str, str]:
    first, second = flexure.need("between", 'Give its two bodies, such as ["ground", "stage"].')
    return body_name(first), body_name(second)


def read_bodies(values: Values) -> tuple[str, ...]:
    """The names of those that move, once it is sure that each hangs from the ground."""
    flexures, bodies = entries(values, "flexures"), entries(values, "bodies")
    listed = [body_name(body.need("name", "Give each body a name.")) for body in bodies]
    refuse_repeats(listed, "bodies")
    refuse_repeats([flexure.name for flexure in flexures], "flexures")
    uses = Counter(name for flexure in flexures for name in joined(flexure))
    names = list(dict.fromkeys((*listed, *uses)))
    refuse_repeats(names, "bodies")
    taken = {folded(name) for name in (GROUND, *names)}
    for flexure in flexures:
        if len(set(joined(flexure))) == 1:
            raise flexure.refuse("between", "joins a body to itself. Name two different bodies.")
        if folded(flexure.name) in taken:
            raise SpecError(
                f"{show(flexure.name)} is the name of both a flexure and a body. Give the flexure "
                "another name.",
                "flexures",
            )
    _check_spelling(values, flexures, [name for name in uses if uses[name] == 1], names)
    if GROUND not in uses:
        raise SpecError(
            f'No flexure is on "{GROUND}", so nothing holds the part. Call the fixed body '
            f'"{GROUND}", and name it in a flexure\'s between.',
            "flexures",
        )
    if bare := [name for name in listed if name not in uses]:
        unlisted = [name for name in uses if name not in (GROUND, *listed)]
        others = f" Not listed, but used by flexures: {listing(unlisted)}." if unlisted else ""
        raise SpecError(
            f"The body {show(bare[0])} has no flexure. Name it in a flexure's between, or remove "
            f"it.{others}",
            "bodies",
        )
    held = _held(flexures)
    if loose := [name for name in names if name not in held]:
        raise SpecError(
            f'No chain of flexures joins the bodies {listing(loose)} to "{GROUND}". Add a '
            "flexure that does, or remove them.",
            "flexures",
        )
    return tuple(name for name in names if name != GROUND)


def _held(flexures: Sequence[Entry]) -> set[str]:
    neighbours = defaultdict(set)
    for first, second in map(joined, flexures):
        neighbours[first].add(second)
        neighbours[second].add(first)
    held, edge = set(), {GROUND}
    while edge:
        held |= edge
        edge = {other for name in edge for other in neighbours[name]} - held
    return held


def _check_spelling(
    values: Values, flexures: Sequence[Entry], used_once: Sequence[str], names: Sequence[str]
) -> None:
    """A slip in `between` would make a new body, and leave the flexure holding nothing."""
    marks = (*entries(values, "outputs"), *entries(values, "service_loads"))
    meant = (
        GROUND,
        *(body.name for body in entries(values, "bodies")),
        *(mark.get("on", "") for mark in marks),
        *(values.get(key, "") for key in ("load.on", "load.reacts_on")),
    )
    known = set(map(folded, meant))
    others = {folded(name): name for name in (GROUND, *names)}
    for name in used_once:
        if (plain := folded(name)) in known:
            continue
        if near := difflib.get_close_matches(plain, others.keys() - {plain}, 1, _TYPO_LIKENESS):
            flexure = next(flexure for flexure in flexures if name in joined(flexure))
            raise flexure.refuse(
                "between",
                f"names {show(name)}, which nothing else does. Did you mean "
                f"{show(others[near[0]])}? If it is a body of its own, list it under [[bodies]].",
            )
