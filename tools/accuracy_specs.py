"""Seeded parts that try the model: slender to stubby, with thin links, frames and networks."""

import math
from collections.abc import Callable

import numpy as np
from random_networks import Drawing, random_network
from random_specs import Random, Tables, between, pick, pivots_of, random_spec, xy

MATERIALS = ("7075-T6", "7075-T6", "Ti-6Al-4V", "301", "6061-T6", "PLA", "POM", "PP")
CONTOURS = (
    *("corner-filleted", "circular", "corner-filleted", "elliptical", "power-function") * 5,
    "sharp",
)


def accuracy_spec(seed: int) -> tuple[str, Tables]:
    """The families take turns, and so do the contours."""
    rng, family = np.random.default_rng([seed, 13]), TURNS[seed % len(TURNS)]
    stock = {
        "name": f"{family.replace(' ', '-')}-{seed}",
        "material": {"name": pick(rng, MATERIALS)},
        "section": {"hinge_thickness": 1.0, "depth": between(rng, 2, 40)},
    }
    return family, FAMILIES[family](rng, stock, CONTOURS[seed % len(CONTOURS)])


def _four_bar(rng: Random, tables: Tables, contour: str, sizes: tuple[float, float]) -> Tables:
    """`sizes` bound the links' length over the hinges' thickness."""
    size = between(rng, *sizes)
    _, b, c, _ = pivots = pivots_of(rng, size)
    tables["linkage"] = {"pivots": [xy(pivot) for pivot in pivots]}
    if rng.random() < 0.4:
        tables["linkage"]["coupler_point"] = xy((b + c) / 2 + complex(*rng.normal(0, size / 3, 2)))
    tables["section"]["contour"] = contour
    strain = 0.01 if tables["material"]["name"] in ("PLA", "POM", "PP") else 0.0035
    tables["load"] = {
        "on": pick(rng, ("coupler",) * 4 + ("input",)),
        "direction": round(math.degrees(np.angle(b)) - 90 + rng.normal(0, 10)),
        "travel": between(rng, strain * size**2 / 50, strain * size**2 / 8),
        "both_ways": rng.random() < 0.3,
    }
    return tables


def _slender(rng: Random, tables: Tables, contour: str) -> Tables:
    return _four_bar(rng, tables, contour, (40, 200))


def _stubby(rng: Random, tables: Tables, contour: str) -> Tables:
    tables["section"]["depth"] = between(rng, 2, 15)
    return _four_bar(rng, tables, contour, (11, 30))


def _thin_links(rng: Random, tables: Tables, contour: str) -> Tables:
    tables["section"]["link_thickness"] = between(rng, 2, 4)
    return _four_bar(rng, tables, contour, (25, 120))


def _framed(rng: Random, tables: Tables, contour: str) -> Tables:
    """A stage in a drawn frame, or a base that must reach round to bolts on every side."""
    size = between(rng, 25, 100)
    if rng.random() < 0.5:
        tables = _four_bar(rng, tables, contour, (size, size))
        points = np.array([complex(*pivot) for pivot in tables["linkage"]["pivots"]])
        points = np.append(points, complex(*tables["linkage"].get("coupler_point", (0, 0))))
        across, up = (
            (values.min() - size / 2, values.max() + size / 2)
            for values in (points.real, points.imag)
        )
        holes = [xy(complex(x, y)) for x in across for y in up]
        return tables | {"features": {"mounting_positions": holes}}
    drawing, wall, width = Drawing(rng, 1.0, size), rng.uniform(0.15, 0.4), rng.uniform(0.6, 1.2)
    drawing.drawn_share, left, right = 1, -0.35, width + 0.35
    inside = (left + 1.5j, right + 1.5j, right, left)
    outside = (left - 1j * wall, right + wall - 1j * wall, right + wall + (1.5 + wall) * 1j)
    drawing.body("ground", *outside, left + (1.5 + wall) * 1j, *inside)
    drawing.body("stage", -0.15 + 1j, width + 0.15 + 1.25j)
    leaf = rng.random() < 0.4
    for foot in (0, width):
        drawing.link("ground", "stage", foot, foot + 1j, leaf)
    holes = [drawing.xy(complex(right + wall / 2, level)) for level in (0, 1.5)]
    tables |= drawing.drive("stage", width / 2 + 1.12j, 1, 3e-4 * size)
    return tables | {"features": {"mounting_positions": holes}}


def _network(rng: Random, tables: Tables, _: str) -> Tables:
    size = between(rng, 25, 140)
    tables |= random_network(rng, 1.0, size)
    if "travel" in tables["load"]:
        tables["load"]["travel"] *= min(size / 150, 1)
    tables["load"]["both_ways"] = False
    return tables


def _amplifier(rng: Random, tables: Tables, contour: str) -> Tables:
    """A bridge, with its actuator between the two side blocks."""
    drawing = Drawing(rng, 1.0, between(rng, 25, 60))
    drawing.drawn_share, gap, half = 1, rng.uniform(0.09, 0.16), rng.uniform(0.08, 0.13)
    rise, block = rng.uniform(0.3, 0.9) * (half - 0.04), rng.uniform(0.2, 0.4)
    drawing.body("tip", -0.2 + 0.25j, 0.2 + 0.7j)
    stem = (0.2 - 0.75j, 0.2 - 0.25j, -0.2 - 0.25j, -0.2 - 0.75j)
    drawing.body("ground", -0.7 - 1.2j, 0.7 - 1.2j, 0.7 - 0.75j, *stem, -0.7 - 0.75j)
    for side, x in (("left", -1), ("right", 1)):
        drawing.body(side, x - 0.65j, x * (1 + block) + 0.65j)
        for end, y in (("tip", 1j), ("ground", -1j)):
            arm, inner, outer = f"{side} {end}", 0.45 - rise, 0.45 + rise
            drawing.body(
                arm, x * (0.2 + gap) + y * (0.45 - half), x * (1 - gap) + y * (0.45 + half)
            )
            drawing.leaf(end, arm, 0.2 * x + y * inner, (0.2 + gap) * x + y * inner)
            drawing.leaf(arm, side, (1 - gap) * x + y * outer, x + y * outer)
    tables["section"] |= {"contour": contour, "depth": between(rng, 4, 20)}
    tables["outputs"] = [{"name": "tip", "on": "tip", "point": drawing.xy(0.5j)}]
    load = {
        "on": "right",
        "point": drawing.xy(1),
        "direction": drawing.angle(1),
        "both_ways": False,
    }
    load |= {"reacts_on": "left", "reacts_at": drawing.xy(-1), "travel": 4e-4 * drawing.size}
    return tables | drawing.tables | {"load": load}


def _synthesis(rng: Random, tables: Tables, _: str) -> Tables:
    kind = pick(rng, ("poses", "castigliano", "segment-motion", "two-pose"))
    found = random_spec(int(rng.integers(10**6, 10**7)), kind) | {"name": tables["name"]}
    found.get("load", {}).pop("payload", None)  # The solid has none.
    return found


FAMILIES: dict[str, Callable[[Random, Tables, str], Tables]] = {
    "slender": _slender,
    "stubby": _stubby,
    "thin links": _thin_links,
    "framed": _framed,
    "network": _network,
    "amplifier": _amplifier,
    "synthesis": _synthesis,
}
TURNS = (*FAMILIES, "stubby", "slender", "network", "thin links")
