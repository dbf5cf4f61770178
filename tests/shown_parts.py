"""Parts of every kind, for the tests of what is shown and written."""

from functools import cache

from drawn_stage import box, tables

import leafbar
from support import part, spec

ODD_NAMES = ("=1+1", 'a,"b";=c', "$x^$ <i>ü</i> _%%d")
"""Of two flexures and an output."""
THICKNESSES = (0.4, 0.45, 0.5, 0.55, 0.6)


def comb(count):
    """A bar on a row of leaves."""
    width = 8 * count
    return {
        "name": "comb",
        "material": {"name": "7075-T6"},
        "section": {"depth": 10, "hinge_thickness": 0.5},
        "load": {"on": "bar", "point": [width / 2, 45], "travel": 1},
        "bodies": [
            {"name": "ground", "outline": box(0, -15, width, 0)},
            {"name": "bar", "outline": box(0, 40, width, 50)},
        ],
        "flexures": [
            {"name": f"leaf-{k}", "between": ["ground", "bar"], "start": [x, 0], "end": [x, 40]}
            for k, x in enumerate(range(4, width, 8), 1)
        ],
    }


def oddly_named():
    """A leaf and a strut under a stage, with a service load."""
    found = tables() | {"name": "odd"}
    for entry, name in zip((*found["flexures"][:2], *found["outputs"]), ODD_NAMES, strict=True):
        entry["name"] = name
    return found


def twisted():
    """A block on one leaf, under a clockwise torque."""
    return comb(1) | {
        "name": "twisted",
        "load": {"on": "bar", "torque": -50, "both_ways": False},
        "bodies": [
            {"name": "ground", "outline": box(-16, -15, 24, 0)},
            {"name": "bar", "outline": box(-6, 40, 14, 50)},
        ],
        "outputs": [{"name": "tip", "on": "bar", "point": [12, 48]}],
    }


def graded():
    """Fifteen leaves in five thicknesses."""
    found = comb(15)
    for number, flexure in enumerate(found["flexures"]):
        flexure["thickness"] = THICKNESSES[number % 5]
    return found


SPECS = {
    "odd": lambda: leafbar.read_spec(oddly_named()),
    "twisted": lambda: leafbar.read_spec(twisted()),
    "comb": lambda: leafbar.read_spec(graded()),
    "leaf-sides": lambda: spec(section__side_links="leaf"),
}


@cache
def shown(name):
    """One of these, or a sample."""
    return leafbar.build(SPECS[name]()) if name in SPECS else part(name)
