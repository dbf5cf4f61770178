"""Places for labels beside a part: clear of each other, and of the part where there is room."""

import math
from collections.abc import Iterator, Sequence
from typing import TypeVar

import shapely

from leafbar.design.model.design import Hinge
from leafbar.design.plane import unit
from leafbar.geometry.shape import Shape

_Item = TypeVar("_Item")
MOST_LABELLED = 24
"""Of more flexures than this, only `_SAMPLED` are labelled."""
_SAMPLED = 8
_LONGEST_NAME = 24
_TURNS = (1, -1, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j)
"""From the side that is asked for, in the order in which they are tried."""
_RINGS = 5
_FURTHER = 0.03
"""A label goes a ring further out to uncover this share of its area."""


def shortened(name: str) -> str:
    """For a picture. Names often differ only at their ends, so those stay."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"


def sampled(items: Sequence[_Item], most: int) -> Sequence[_Item]:
    """All of them, or an even few if there are more than `most`."""
    return items if len(items) <= most else items[:: math.ceil(len(items) / _SAMPLED)]


def labelled(part: Shape) -> Iterator[tuple[Hinge, complex, complex]]:
    """The flexures to label, each with its middle and the side that faces out of the part."""
    hinges, centre = part.design.hinges, sum(map(complex, part.outline.bounds())) / 2
    for hinge in sampled(hinges, MOST_LABELLED):
        middle, side = (complex(hinge.start) + complex(hinge.end)) / 2, 1j * hinge.axis
        yield hinge, middle, side if ((middle - centre) / side).real >= 0 else -side


class Room:
    """In the part's coordinates. `height` is that of a line of text."""

    def __init__(self, part: Shape, height: float) -> None:
        self._height, self._taken = height, list[shapely.Polygon]()
        self._metal = part.outline.polygon(height / 20).buffer(0)

    def keep_clear(self, points: Sequence[complex]) -> None:
        """Of a line that is drawn through these points."""
        line = shapely.LineString([(point.real, point.imag) for point in points])
        self._taken.append(line.buffer(self._height / 3))

    def place(self, words: str, anchor: complex, side: complex, gap: float) -> complex | None:
        """The middle of a label at least `gap` from its anchor, or None if all places are taken."""
        half, found = self._height * complex(0.33 * len(words) + 0.2, 0.65), []
        for ring in range(_RINGS):
            for order, turn in enumerate(_TURNS):
                way = side * unit(turn)
                reach = min(
                    half.real / max(abs(way.real), 1e-9), half.imag / max(abs(way.imag), 1e-9)
                )
                spot = anchor + way * (gap + reach + ring * self._height)
                low, high = spot - half, spot + half
                box = shapely.box(low.real, low.imag, high.real, high.imag)
                if not shapely.intersects(box, self._taken).any():
                    covered = shapely.clip_by_rect(self._metal, *box.bounds).area / box.area
                    found.append((covered + _FURTHER * (ring + order / 2), spot, box))
        if not found:
            return None
        _, spot, box = min(found, key=lambda entry: entry[0])
        self._taken.append(box)
        return spot
