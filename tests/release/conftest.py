"""These tests hold release 128b03d's promises. They use only the public surface, and never change
to suit new code.
"""

from pathlib import Path

import pytest


def _outline(value, path=""):
    """Each key path of a JSON value with its type. A list's items share one path."""
    if isinstance(value, dict):
        kind, children = "table", [(f"{path}/{key}", item) for key, item in value.items()]
    elif isinstance(value, list):
        kind, children = "list", [(f"{path}[]", item) for item in value]
    else:
        names = {bool: "flag", int: "number", float: "number", str: "text", type(None): "null"}
        kind, children = names[type(value)], []
    yield path, kind
    for place, item in children:
        yield from _outline(item, place)


@pytest.fixture(scope="session")
def lost():
    """Gives what an old JSON value has and a new one lacks. A null may become a value."""

    def compare(old, new):
        found = set(_outline(new))
        found |= {(path, "null") for path, _ in found}
        return sorted(pair for pair in set(_outline(old)) - found if pair[0] != "/warnings[]")

    return compare


@pytest.fixture(scope="session")
def data():
    return Path(__file__).parent / "data"
