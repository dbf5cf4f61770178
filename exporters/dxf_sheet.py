"""A DXF of lines and arcs, in R2000 or R12 and in mm or inches, the same every time."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

from ezdxf import options, units  # type: ignore[attr-defined]
from ezdxf.filemanagement import new

from leafbar.design.plane import Point
from leafbar.geometry.outline import Edge, Hole, Loop, Outline


class Sheet:
    """With `lines`, every arc and circle becomes chords that stay within `tolerance` of it."""

    def __init__(
        self, tolerance: float, lines: bool = False, r12: bool = False, inch: bool = False
    ) -> None:
        self._tolerance, self._lines = tolerance, lines
        self._r12, self._scale = r12, 1 / 25.4 if inch else 1.0
        with _repeatable_and_quiet():
            # R12 has no header for units.
            self._document = (
                new("R12", units=0) if r12 else new("R2000", units=units.IN if inch else units.MM)
            )
        self._space = self._document.modelspace()

    def layer(self, name: str, colour: int) -> None:
        self._document.layers.add(name, color=colour)

    def path(self, edges: Loop, layer: str = "0") -> None:
        if self._lines:
            points = [point for edge in edges for point in edge.points(self._tolerance)]
            edges = tuple(Edge(*ends) for ends in pairwise((*points, edges[-1].end)))
        if self._lines and self._r12:  # Simple readers, such as OpenSCAD, skip R12's polylines.
            for edge in edges:
                self._space.add_line(
                    self._xy(edge.start), self._xy(edge.end), dxfattribs={"layer": layer}
                )
            return
        closed = edges[-1].end == edges[0].start
        vertices = [(*self._xy(edge.start), edge.bulge) for edge in edges]
        vertices += [] if closed else [(*self._xy(edges[-1].end), 0.0)]
        add = self._space.add_polyline2d if self._r12 else self._space.add_lwpolyline
        add(vertices, format="xyb", close=closed, dxfattribs={"layer": layer})

    def circle(self, hole: Hole, layer: str = "0") -> None:
        if self._lines:
            self.path(hole.loop(), layer)
            return
        radius = self._scale * hole.diameter / 2
        self._space.add_circle(self._xy(complex(hole.center)), radius, dxfattribs={"layer": layer})

    def outline(self, outline: Outline, layer: str = "0") -> None:
        for loop in (outline.outer, *outline.windows):
            self.path(loop, layer)
        for hole in outline.holes:
            self.circle(hole, layer)
        low, high = (self._xy(complex(corner)) for corner in outline.bounds())
        self._space.reset_extents((*low, 0), (*high, 0))
        self._document.set_modelspace_vport(
            1.1 * max(high.x - low.x, high.y - low.y), ((low.x + high.x) / 2, (low.y + high.y) / 2)
        )

    def text(self, words: str, point: complex, height: float, layer: str) -> None:
        """CAD programs read %%, ^ and \\U+ in text as codes, so those characters are escaped."""
        plain = re.sub(
            r"\\(?=[UM]\+)|[^ -~]", lambda found: f"\\U+{min(ord(found[0]), 0xFFFD):04X}", words
        )
        plain = re.sub(r"%{2,}", lambda found: "%%%" * len(found[0]), plain).replace("^", "^ ")
        self._space.add_text(
            plain[:250],
            height=self._scale * height,
            dxfattribs={"layer": layer, "insert": self._xy(point)},
        )

    def encode(self) -> bytes:
        text = io.StringIO()
        with _repeatable_and_quiet():
            self._document.write(text)
        return self._document.encode(text.getvalue())

    def _xy(self, point: complex) -> Point:
        return Point.of(self._scale * point)


@contextmanager
def _repeatable_and_quiet() -> Iterator[None]:
    """Otherwise ezdxf writes the time and new GUIDs, and logs that R12 has no units."""
    logger = logging.getLogger("ezdxf")
    previous = options.write_fixed_meta_data_for_testing, logger.disabled
    options.write_fixed_meta_data_for_testing = logger.disabled = True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing, logger.disabled = previous
