"""Checked values by dotted key, and the errors that name them."""

import cmath
import math
from typing import Any

from leafbar.design.errors import SpecError
from leafbar.design.spec.readers import show

Values = dict[str, Any]


def refuse(values: Values, key: str, rest: str) -> SpecError:
    return SpecError(f"{key} = {show(values[key])} {rest}", key)


def need(values: Values, key: str, cure: str) -> Any:
    if key not in values:
        raise SpecError(f"{key} is missing. {cure}", key)
    return values[key]


def point(values: Values, key: str) -> complex | None:
    return complex(*values[key]) if key in values else None


def points(values: Values, key: str) -> tuple[complex, ...]:
    return tuple(complex(*pair) for pair in values.get(key, ()))


def radians(values: Values, key: str) -> float | None:
    return math.radians(values[key]) if key in values else None


def table(values: Values, name: str) -> Values:
    """The values of one table, by their own names."""
    return {key.split(".")[1]: value for key, value in values.items() if key.startswith(f"{name}.")}


def unit_vector(degrees: float) -> complex:
    """Exact at right angles."""
    quarters, rest = divmod(degrees, 90)
    return (1, 1j, -1, -1j)[int(quarters) % 4] * cmath.rect(1, math.radians(rest))
