"""A sweep's table: written a row at a time, in order, so that a run can pick up where it
stopped.
"""

import csv
import io
import itertools
import json
import math
import os
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any, BinaryIO, Self

from leafbar.design.errors import LeafbarError
from leafbar.design.spec.readers import show
from leafbar.exporters.authorship import read_record
from leafbar.exporters.cells import inert
from leafbar.exporters.folder import prepare, publish
from leafbar.exporters.locks import try_lock
from leafbar.exporters.result import FORMAT_VERSION, encode
from leafbar.exporters.staging import write_all

MOST_SHEET_ROWS = 1_048_575


def cell_text(value: Any) -> str:
    """One line, which no spreadsheet will take for a formula."""
    if isinstance(value, float | int) and not isinstance(value, bool):
        return f"{value:.12g}" if abs(value) < 1e300 and math.isfinite(value) else ""
    text = "" if value is None else value if isinstance(value, str) else show(value, longest=None)
    return inert(text)


class Ledger:
    """The rows go to a CSV file; an xlsx table is made from that at the end.

    A record beside it says which sweep the rows belong to. The table of any other sweep is
    renamed, never added to or overwritten. A table that is resumed keeps its own columns, and
    `begun_by` is the version of leafbar that began it.
    """

    def __init__(self, path: Path, header: Sequence[str], sweep: dict[str, Any]) -> None:
        self.path, self.header, self.set_aside = path, list(header), list[Path]()
        self.rows_path = (
            path.with_name(f"{path.name}.csv") if path.suffix.lower() == ".xlsx" else path
        )
        record_path = path.with_name(f"{path.name}.json")
        self.begun_by = version("leafbar")
        prepare(path.parent, [record_path.name], "sweep")
        path.parent.mkdir(parents=True, exist_ok=True)
        self._file = _open_alone(self.rows_path)
        record = read_record(record_path, "sweep") or {}
        same = json.loads(encode(sweep)).items() <= record.items()
        done = self._count_rows(record["columns"]) if same else None
        self.done = done or 0
        if done is not None:
            self.header, self.begun_by = record["columns"], record.get("leafbar_version", "")
            return
        self._file.close()
        for old in dict.fromkeys((self.rows_path, path, *(() if same else (record_path,)))):
            self._move_aside(old)
        self._file = _open_alone(self.rows_path)
        record = {
            "format_version": FORMAT_VERSION,
            "columns": self.header,
            "leafbar_version": self.begun_by,
            **sweep,
        }
        publish(path.parent, {record_path.name: encode(record)}, "sweep")
        self._write(self.header)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def add(self, row: Mapping[str, Any]) -> None:
        self._write([cell_text(row.get(column)) for column in self.header])

    def rows(self) -> Iterator[dict[str, str]]:
        with self.rows_path.open(encoding="utf-8", newline="") as file:
            yield from csv.DictReader(file)

    def finish(self) -> None:
        """An xlsx table that is there already, and differs, may hold a user's work. It is kept."""
        if self.rows_path != self.path:
            book = _workbook(self.header, self.rows())
            if self.path.is_file() and _sheets(self.path.read_bytes()) != _sheets(book):
                self._move_aside(self.path)
            write_all(self.path.parent, {self.path.name: book})

    def _write(self, cells: Sequence[str]) -> None:
        self._file.write(_line(cells))
        self._file.flush()

    def _count_rows(self, header: Sequence[str]) -> int | None:
        """Drops a row that was cut short. None if the file has been edited since."""
        self._file.seek(0)
        if self._file.readline() != _line(header):
            return None
        count, end = 0, self._file.tell()
        for line in self._file:
            if not line.endswith(b"\n"):
                break
            if not line.startswith(b"%d," % (count + 1)):
                return None
            count, end = count + 1, end + len(line)
        self._file.truncate(end)
        self._file.seek(end)
        return count

    def _move_aside(self, old: Path) -> None:
        if old.is_file() and old.stat().st_size:
            names = (
                old.with_name(f"{old.stem}.old{number}{old.suffix}")
                for number in itertools.count(1)
            )
            self.set_aside.append(
                old.rename(next(name for name in names if not os.path.lexists(name)))
            )


def _line(cells: Sequence[str]) -> bytes:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue().encode()


def _open_alone(path: Path) -> BinaryIO:
    file = path.open("a+b")
    if not try_lock(file):
        file.close()
        raise LeafbarError(
            f"Another sweep is writing to {path}. Wait for it, or choose another with -o."
        )
    return file


def _sheets(book: bytes) -> dict[str, int]:
    """A checksum of each member of a workbook, but for those that only say when it was made."""
    try:
        with zipfile.ZipFile(io.BytesIO(book)) as archive:
            members = archive.infolist()
    except zipfile.BadZipFile:
        return {}
    return {member.filename: member.CRC for member in members if member.filename.startswith("xl/")}


def _workbook(header: Sequence[str], rows: Iterator[dict[str, str]]) -> bytes:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("sweep")
    sheet.append(header)
    for row in rows:
        # Text that could start a formula already has an apostrophe before it.
        sheet.append(
            [
                float(cell)
                if re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", cell)
                and cell.count(".") < 2
                and cell.strip("-.")[:1].isdigit()
                and cell_text(float(cell)) == cell  # A label such as 007 or 1.10 stays text.
                and not name.endswith("name")
                else cell or None
                for name, cell in row.items()
            ]
        )
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
