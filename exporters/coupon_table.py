"""The table that a coupon's measurements are typed into."""

from leafbar.design.studies.coupon.measurements import SIZES
from leafbar.design.studies.coupon.plan import Coupon

_LENGTHS = ("reading", "measured thickness", "measured width", *SIZES)
HEADER = ("leaf", "load (g)", *(f"{name} (mm)" for name in _LENGTHS))


def render(coupon: Coupon) -> bytes:
    """It holds the leaves' sizes, so it can be fitted whatever becomes of the spec's."""
    rows = [HEADER]
    for number, test in enumerate(coupon.tests, 1):
        sizes = [f"{getattr(test.leaf, name):.10g}" for name in SIZES]
        rows += [(str(number), f"{grams:g}", "", "", "", *sizes) for grams in (0, *test.grams, 0)]
    return "".join(",".join(row) + "\n" for row in rows).encode()
