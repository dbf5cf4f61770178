"""The cells of a CSV, Markdown or xlsx file."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from leafbar.design.errors import LeafbarError, SpecError
from leafbar.design.spec.source import decode, read_bytes
from leafbar.design.spec.unit_names import is_unit

LARGEST_TABLE, LARGEST_UNPACKED = 50_000_000, 500_000_000
_FINEST_FRACTION = 999
"""A spreadsheet's fractions have up to three digits."""
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
"""In a number format: text to show as it is, padding, and colours."""

Value = str | float | bool


@dataclass(frozen=True)
class Shown:
    """A number whose format says more than its value. What it means depends on its heading."""

    alone: Value
    under_unit: Value

    def __str__(self) -> str:
        return str(self.alone)


class ColumnSum(float):
    """The value of a formula that adds up its own column."""


Cell = Value | Shown
Rows = Callable[[], Iterator[list[Cell]]]


def readings(path: Path) -> dict[str, Rows]:
    """The rows, by each separator that the file could have. They are read anew at each call."""
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SpecError(f"{path} is an old or encrypted Excel file. Save it as .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        return {"xlsx": _sheet(data, path)}
    return _delimited(decode(data, path), path)


def _delimited(text: str, path: Path) -> dict[str, Rows]:
    declared = re.match(r'"?sep=(.)"?\n', text)

    def reader(delimiter: str) -> Rows:
        clean = _unmarked if delimiter == "|" else str.strip

        def rows() -> Iterator[list[Cell]]:
            lines = csv.reader(
                (line[0] for line in re.finditer(r".*\n|.+", text)),
                delimiter=delimiter,
                skipinitialspace=True,
            )
            try:
                for row in lines:
                    yield [clean(cell) for cell in row]
            except csv.Error as error:
                raise SpecError(
                    f"{path}, row {lines.line_num}: {error}. Check its quotes."
                ) from None

        return rows

    return {
        delimiter: reader(delimiter)
        for delimiter in (declared[1] if declared and declared[1] in ",;\t|" else ",;\t|")
    }


def _unmarked(cell: str) -> str:
    """Without Markdown's bold, code and escaped underscores."""
    return re.sub(r"(?<!\w)(\*\*|`)([^`*]+)\1(?!\w)", r"\2", cell).replace("\\_", "_").strip()


def _sheet(data: bytes, path: Path) -> Rows:
    """The first sheet of a workbook, with the values that its formulas last had."""
    try:
        import openpyxl
    except ImportError as error:
        raise LeafbarError("Reading xlsx needs openpyxl. Run: pip install openpyxl") from error

    def rows() -> Iterator[list[Cell]]:
        try:
            if (
                sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
                > LARGEST_UNPACKED
            ):
                raise SpecError(
                    f"{path} unpacks to more than {LARGEST_UNPACKED // 10**6} MB. Split it."
                )
            values, formulas = (
                openpyxl.load_workbook(
                    io.BytesIO(data), read_only=True, data_only=cached
                ).worksheets[0]
                for cached in (True, False)
            )
            values.reset_dimensions(), formulas.reset_dimensions()
            for row, written in zip(values.rows, formulas.values, strict=True):
                yield [_cell(*pair, path) for pair in zip(row, written, strict=True)]
        except SpecError:
            raise
        except Exception as error:  # A damaged workbook can fail in any of the libraries beneath.
            raise SpecError(
                f"{path} is not a readable xlsx file ({str(error)[:80]}). Save it again."
            ) from None

    return rows


def _cell(cell: Any, formula: Any, path: Path) -> Cell:
    value = cell.value
    if value is None:
        if formula is None or cell.data_type == "str":  # The type of a formula's stored text.
            return ""
        raise SpecError(
            f"{path}, row {cell.row}: a formula has no stored value. Open the file in a "
            "spreadsheet and save it."
        )
    if isinstance(value, bool):
        return value
    if not isinstance(value, int | float):
        return str(value).strip()
    column = rf"\$?{cell.column_letter}\$?\d+"
    if re.fullmatch(rf"=(SUM\({column}:{column}\)|SUBTOTAL\(.*)", str(formula)):
        return ColumnSum(value)
    return _formatted(value, cell.number_format)


def _formatted(value: float, number_format: str) -> Cell:
    """A format may show a percentage, a fraction or a unit."""
    code = number_format.partition(";")[0]
    digits = _LITERAL.sub("", code)
    words = "".join(found[1] or found[2] or "" for found in _LITERAL.finditer(code)).strip()
    if "%" in digits:
        return Shown(value, f"{100 * value:.15g}%")
    if is_unit(words):
        thousands = len(digits.strip()) - len(digits.strip().rstrip(","))
        return f"{value / 1000**thousands if thousands else value} {words}"
    if "/" in digits:
        whole, part = divmod(Fraction(abs(value)).limit_denominator(_FINEST_FRACTION), 1)
        if part:
            return Shown(f"{'-' * (value < 0)}{whole or ''} {part}".strip(), value)
    return value
