"""Seeded networks such as users might draw: with leaves or hinges, and bodies drawn or grown."""

import cmath
import math
from typing import Any

import numpy as np

Tables = dict[str, Any]
Random = np.random.Generator


class Drawing:
    """In units of `size`, and turned as a whole. Each body keeps its outline, or else is grown."""

    def __init__(self, rng: Random, thickness: float, size: float) -> None:
        self.rng, self.thickness, self.size = rng, thickness, size
        self.turn = cmath.rect(1, rng.choice([0, math.pi / 2, rng.uniform(0, 6.28)]))
        self.drawn_share = rng.choice([0, 0.6, 1])
        self.tables: Tables = {"bodies": [], "flexures": []}

    def xy(self, point: complex) -> list[float]:
        placed = self.size * self.turn * point
        return [round(placed.real, 3), round(placed.imag, 3)]

    def angle(self, way: complex) -> float:
        return round(math.degrees(cmath.phase(way * self.turn)), 2)

    def body(self, name: str, *corners: complex) -> None:
        if len(corners) == 2:
            low, high = corners
            corners = (low, complex(high.real, low.imag), high, complex(low.real, high.imag))
        if self.rng.random() < self.drawn_share:
            self.tables["bodies"].append({"name": name, "outline": list(map(self.xy, corners))})

    def leaf(self, first: str, second: str, start: complex, end: complex) -> None:
        self._add({"between": [first, second], "start": self.xy(start), "end": self.xy(end)})

    def hinge(self, first: str, second: str, at: complex, way: complex) -> None:
        contour = self.rng.choice(["corner-filleted"] * 5 + ["circular", "elliptical"])
        place = {"at": self.xy(at), "angle": self.angle(way), "contour": str(contour)}
        self._add({"between": [first, second]} | place)

    def link(self, first: str, second: str, start: complex, end: complex, leaf: bool) -> None:
        """From one body's edge to another's: a leaf, or two hinges with a bar between."""
        if leaf:
            self.leaf(first, second, start, end)
        else:
            bar, chord = f"link {len(self.tables['flexures'])}", end - start
            self.hinge(first, bar, start + 0.12 * chord, chord)
            self.hinge(bar, second, end - 0.12 * chord, chord)

    def drive(self, body: str, point: complex, way: complex, reach: float) -> Tables:
        rng, load = self.rng, {"on": body, "point": self.xy(point), "direction": self.angle(way)}
        if rng.random() < 0.8:
            load["travel"] = float(f"{self.size * reach * rng.uniform(0.1, 1):.3g}")
        else:
            load["force"] = float(f"{self.thickness**2 * rng.uniform(0.2, 3):.3g}")
        if rng.random() < 0.2:
            force = np.round(rng.normal(0, self.thickness**2, 2), 3).tolist()
            self.tables["service_loads"] = [{"on": body, "point": self.xy(point), "force": force}]
        return {key: rows for key, rows in self.tables.items() if rows} | {"load": load}

    def _add(self, flexure: Tables) -> None:
        if self.rng.random() < 0.15:
            flexure["thickness"] = round(self.thickness * self.rng.uniform(1, 1.3), 2)
        self.tables["flexures"].append(flexure)


def _stage(drawing: Drawing) -> Tables:
    """A bar on two to five legs, which may lean, and may have as many above it."""
    rng = drawing.rng
    legs, pitch, leaf = int(rng.integers(2, 6)), rng.uniform(0.4, 0.9), rng.random() < 0.6
    lean = rng.choice([0, 0, rng.uniform(-0.3, 0.3)]) if legs == 2 else 0.0
    width, above = pitch * (legs - 1), leaf and not lean and rng.random() < 0.25
    overhang = rng.choice([0.15, 0.15, 0.01]) + abs(lean)
    drawing.body("stage", complex(-overhang, 1), complex(width + overhang, 1.25))
    if above:
        right = width + 0.4
        corners = (-0.2 - 0.35j, right + 0.3 - 0.35j, right + 0.3 + 2.6j, -0.2 + 2.6j)
        drawing.body("ground", *corners, -0.2 + 2.25j, right + 2.25j, right, -0.2)
    else:
        drawing.body("ground", -0.2 - 0.35j, width + 0.2)
    for leg in range(legs):
        drawing.link(
            "ground", "stage", leg * pitch, leg * pitch + lean * (-1) ** leg / 2 + 1j, leaf
        )
        if above:
            drawing.leaf("stage", "ground", leg * pitch + 1.25j, leg * pitch + 2.25j)
    return drawing.drive("stage", width / 2 + 1.12j, 1, 0.02 if above or lean else 0.06)


def _double(drawing: Drawing) -> Tables:
    width, leaf = drawing.rng.uniform(1.4, 2.2), drawing.rng.random() < 0.7
    inner = (-0.2, 0.15, 0.15 - 0.35j, width - 0.15 - 0.35j, width - 0.15, width + 0.2)
    drawing.body("ground", *inner, width + 0.2 - 0.7j, -0.2 - 0.7j)
    drawing.body("middle", -0.15 + 1j, width + 0.15 + 1.25j)
    drawing.body("stage", 0.3 - 0.2j, width - 0.3)
    for outer, inside in ((0, 0.45), (width, width - 0.45)):
        drawing.link("ground", "middle", outer, outer + 1j, leaf)
        drawing.link("middle", "stage", inside + 1j, inside, leaf)
    drawing.tables["outputs"] = [{"on": "middle", "point": drawing.xy(width / 2 + 1.12j)}]
    return drawing.drive("stage", width / 2 - 0.1j, 1, 0.08)


def _lever(drawing: Drawing) -> Tables:
    """On one hinge or leaf, which may meet it aslant."""
    rng, reach = drawing.rng, drawing.rng.uniform(0.8, 2)
    drawing.body("ground", -0.5 - 0.5j, 0.5 - 0.1j)
    drawing.body("lever", -0.3 + 0.1j, reach + 0.2 + 0.35j)
    way = cmath.rect(1, math.pi / 2 + rng.choice([0, rng.uniform(-0.6, 0.6)]))
    if rng.random() < 0.6:
        drawing.hinge("ground", "lever", 0, way)
    else:
        drawing.leaf("ground", "lever", -0.1 * way / way.imag, 0.1 * way / way.imag)
    tables = drawing.drive("lever", reach + 0.22j, 1j, 0.03)
    if rng.random() < 0.4:
        tables["load"] = {"on": "lever", "rotation": round(rng.uniform(0.3, 2), 2)}
    return tables


def _chain(drawing: Drawing) -> Tables:
    """A loop of four to six hinges at any places and angles, with every body grown."""
    rng, count = drawing.rng, int(drawing.rng.integers(4, 7))
    bodies = ["ground", *(f"body {number}" for number in range(1, count)), "ground"]
    phases = np.linspace(math.pi, 0, count) + rng.normal(0, 0.15, count)
    points = rng.uniform(0.7, 1.2, count) * np.exp(1j * phases)
    for number, point in enumerate(points.tolist()):
        way = -1j * point * cmath.rect(1, rng.normal(0, 0.4))
        drawing.hinge(bodies[number], bodies[number + 1], point, way)
    return drawing.drive("body 1", complex(points[:2].mean()), -1j * (points[1] - points[0]), 0.02)


def random_network(rng: Random, thickness: float, size: float) -> Tables:
    maker = (_stage, _stage, _double, _lever, _chain)[rng.integers(5)]
    return maker(Drawing(rng, thickness, size))
