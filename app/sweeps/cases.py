"""The designs of a sweep: the rows of a table, each crossed with a grid."""

import hashlib
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from leafbar.design.errors import SpecError
from leafbar.design.spec.source import parse_setting
from leafbar.design.spec.tables import Table, read_table
from leafbar.sweeps.headings import key_for, key_named, note_doubt
from leafbar.sweeps.variables import amount

MOST_DESIGNS = 10_000_000
Case = dict[str, Any]


@dataclass(frozen=True)
class Axis:
    """The values of one key: those listed, or else `count` even steps from `start` to `stop`."""

    name: str
    count: int
    start: float = 0.0
    stop: float = 0.0
    listed: tuple[Any, ...] = ()

    def at(self, index: int) -> Any:
        if self.listed:
            return self.listed[index]
        share = index / max(self.count - 1, 1)
        return float(f"{self.start * (1 - share) + self.stop * share:.12g}")


@dataclass(frozen=True)
class Cases:
    names: tuple[str, ...]
    count: int
    digest: str
    """Tells these cases from any others."""
    axes: tuple[Axis, ...]
    table: Table | None

    @property
    def label_names(self) -> tuple[str, ...]:
        """The table's columns that only tell its rows apart."""
        return self.table.labels if self.table else ()

    def labels(self) -> Iterator[dict[str, str]]:
        """Those of each design, in order."""
        for _, labels in _rows(self.table):
            yield from itertools.repeat(labels, math.prod(axis.count for axis in self.axes))

    def __iter__(self) -> Iterator[Case]:
        """The last axis changes fastest. Nothing is held in memory."""
        for row, _ in _rows(self.table):
            for number in range(math.prod(axis.count for axis in self.axes)):
                case, rest = dict(row), number
                for axis in reversed(self.axes):
                    rest, index = divmod(rest, axis.count)
                    case[axis.name] = axis.at(index)
                yield case


def read_cases(ranges: Sequence[str], path: Path | None) -> Cases:
    axes = tuple(map(_axis, ranges))
    table = read_table(path, key_for) if path else None
    for heading in table.columns.values() if table else ():
        note_doubt(heading)
    names = (*(table.columns if table else ()), *(axis.name for axis in axes))
    if not names:
        raise SpecError(
            "There is nothing to sweep. Give --vary KEY=START:STOP:COUNT, or --cases TABLE."
        )
    if repeated := [name for name in names if names.count(name) > 1]:
        raise SpecError(f"{repeated[0]} is varied twice. Keep one.")
    digest, rows = hashlib.sha256(repr(axes).encode()), 0
    for row, labels in itertools.islice(_rows(table), MOST_DESIGNS + 1):
        digest.update(repr(row | labels).encode())
        rows += 1
    if not rows:
        raise SpecError(f"{path} has a header and no rows. Add a row for each design.")
    if (count := rows * math.prod(axis.count for axis in axes)) > MOST_DESIGNS:
        raise SpecError(
            f"The sweep has {count:,} designs, and the limit is {MOST_DESIGNS:,}. Use fewer steps."
        )
    return Cases(names, count, digest.hexdigest(), axes, table)


def _rows(table: Table | None) -> Iterator[tuple[Case, dict[str, str]]]:
    """Each with its labels. An empty cell keeps the spec's own value."""
    if table is None:
        yield {}, {}
        return
    for entry in table.entries():
        case = {
            name: parse_setting(f"{name}={cell}")[1] if isinstance(cell, str) else cell
            for name, cell in entry.cells.items()
        }
        yield case, entry.labels


def _axis(setting: str) -> Axis:
    key, equals, words = setting.partition("=")
    cure = "Write KEY=START:STOP:COUNT, or KEY=FIRST,SECOND,... for a list."
    if not equals or not words.strip():
        raise SpecError(f"--vary {setting} has no values. {cure}")
    name = key_named(key)
    if ":" not in words:
        listed = tuple(parse_setting(f"{name}={word.strip()}")[1] for word in words.split(","))
        return Axis(name, len(listed), listed=listed)
    *ends, count = (part.strip() for part in words.split(":"))
    if len(ends) != 2 or not count.isdecimal() or len(count) > 20 or not int(count):
        raise SpecError(
            f"--vary {setting} is not a range with a whole COUNT of one or more. {cure}"
        )
    return Axis(name, int(count), amount(name, ends[0]), amount(name, ends[1]))
