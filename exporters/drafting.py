"""A sheet of paper to draw on, in millimetres of paper."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.text import Text

from leafbar.design.plane import unit
from leafbar.exporters.figures import outline_patch
from leafbar.exporters.fonts import cover
from leafbar.geometry.outline import Outline

A3, A4 = (420.0, 297.0), (210.0, 297.0)
_ARROW = {"linewidth": 0.35, "color": "black", "shrinkA": 0, "shrinkB": 0, "mutation_scale": 8}
_ROW = 5.5
_LETTER = 1.7
"""The width of a digit in a table. A cell that may be too long by this measure is fitted."""
_SHRINK = 0.9
"""The step by which text that does not fit is made smaller."""


@dataclass(frozen=True)
class View:
    """Puts the part's `centre` at `paper`, with the unit vector `along` to the right."""

    centre: complex
    paper: complex
    scale: float
    along: complex = 1

    def __call__(self, points: Any) -> Any:
        return self.paper + self.scale * (points - self.centre) / self.along

    @property
    def ratio(self) -> str:
        return f"{self.scale:g}:1" if self.scale >= 1 else f"1:{1 / self.scale:g}"


def standard_scale(largest: float) -> float:
    """The largest scale of the 1, 2, 5 series that is no more than the one given."""
    decade = 10.0 ** math.floor(math.log10(largest))
    return max(step * decade for step in (1, 2, 5) if step * decade <= largest * (1 + 1e-9))


class Paper:
    def __init__(self, size: tuple[float, float] = A3) -> None:
        self.figure = Figure(figsize=(size[0] / 25.4, size[1] / 25.4))
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(0, size[1]))
        self.axes.set_axis_off()

    def box(self, corner: complex, size: complex, weight: float = 0.5) -> Rectangle:
        frame = Rectangle(
            (corner.real, corner.imag), size.real, size.imag, fill=False, linewidth=weight
        )
        self.axes.add_artist(frame)
        return frame

    def line(self, *points: complex, style: str = "-") -> None:
        self.axes.plot(np.real(points), np.imag(points), style, color="black", linewidth=0.35)

    def text(self, point: complex, words: str, size: float = 9, **style: Any) -> Text:
        style.setdefault("va", "center")
        return self.axes.text(
            point.real, point.imag, words, fontsize=size, parse_math=False, **style
        )

    def fitted(
        self, point: complex, room: complex, paragraphs: Sequence[str], size: float, **style: Any
    ) -> None:
        """Text that is never cut short: it is wrapped, and then made smaller, to fit the room."""
        text = self.text(point, "\n".join(paragraphs), size, **style)
        cover(text)
        whole = text.get_text().split("\n")
        letters = max(map(len, whole))
        indent = "    " if len(whole) > 1 else ""
        while True:
            extent = text.get_window_extent().transformed(self.axes.transData.inverted())
            if extent.width > room.real:
                longest = max(map(len, text.get_text().split("\n")))
                letters = int(longest * room.real / extent.width)
            elif extent.height > room.imag:
                size, letters = _SHRINK * size, math.ceil(letters / _SHRINK)
            else:
                return
            text.set_fontsize(size)
            text.set_text(
                "\n".join(textwrap.fill(each, letters, subsequent_indent=indent) for each in whole)
            )

    def arrow(self, start: complex, end: complex, heads: str = "-|>") -> None:
        style = _ARROW | {"arrowstyle": heads}
        self.axes.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=style)

    def callout(self, point: complex, words: str, target: complex) -> None:
        """A label with an arrow from its edge."""
        self.axes.annotate(
            words,
            (target.real, target.imag),
            (point.real, point.imag),
            fontsize=11,
            weight="bold",
            ha="center",
            va="center",
            parse_math=False,
            bbox={"facecolor": "white", "linewidth": 0, "pad": 1},
            arrowprops=_ARROW | {"arrowstyle": "-|>"},
        )

    def part(self, outline: Outline, view: View, window: Rectangle | None = None) -> None:
        patch = outline_patch(
            outline, 0.01 / view.scale, view, facecolor="#eeeeee", edgecolor="black", linewidth=1.0
        )
        self.axes.add_artist(patch)
        if window is not None:
            patch.set_clip_path(window)

    def dimension(self, start: complex, end: complex, offset: float, words: str) -> None:
        """Between two points of the paper, drawn `offset` to the left of the line between them."""
        normal = 1j * unit(end - start)
        for point in (start, end):
            self.line(
                point + normal * math.copysign(1, offset),
                point + normal * (offset + math.copysign(2, offset)),
            )
        self.arrow(start + normal * offset, end + normal * offset, "<|-|>")
        angle = math.degrees(math.atan2((end - start).imag, (end - start).real))
        self.text((start + end) / 2 + normal * (offset + 2.3), words, ha="center", rotation=angle)

    def table(
        self, corner: complex, widths: Sequence[float], rows: Sequence[Sequence[str]]
    ) -> None:
        """From its top left corner, with a bold first row."""
        lefts = corner + np.cumsum([0, *widths])
        for left in lefts:
            self.line(left, left - 1j * _ROW * len(rows))
        for number in range(len(rows) + 1):
            self.line(*(lefts[[0, -1]] - 1j * _ROW * number))
        for number, row in enumerate(rows):
            weight = "normal" if number else "bold"
            for left, width, cell in zip(lefts, widths, row, strict=False):
                spot = left + complex(1.5, -_ROW * (number + 0.5) - 0.2)
                # A letter is up to twice as wide as a digit.
                if _LETTER * (len(cell) + sum(map(str.isalpha, cell))) < width - 2:
                    self.text(spot, cell, 8, weight=weight)
                else:
                    self.fitted(spot, complex(width - 2, _ROW - 0.5), [cell], 8, weight=weight)
