"""The stroke and the stock in words, the same wherever they are shown."""

from leafbar.design.materials import PROPERTIES, Material, entry_of
from leafbar.design.model import Design


def stroke_ends(design: Design) -> dict[str, tuple[float, float]]:
    """The travel and the force at the stroke's start and end, along the force at its end."""
    travel, force = design.stroke.travel, design.stroke.force
    return {
        "travel_range": (float(travel[0]), float(travel[-1])),
        "force_range": (float(force[0]), float(force[-1])),
    }


def travel_words(design: Design) -> str:
    if not design.spec.load.both_ways:
        return f"{design.load.travel:.4g} mm"
    return f"{_unlike(*stroke_ends(design)['travel_range'], 4) or f'±{design.load.travel:.4g}'} mm"


def force_words(design: Design, digits: int = 4) -> str:
    both = design.spec.load.both_ways and _unlike(*stroke_ends(design)["force_range"], digits)
    return f"{both or f'{abs(complex(design.load.force)):.{digits}g}'} N"


def _unlike(first: float, last: float, digits: int) -> str | None:
    """Both ends, unless they read as each other's opposite."""
    ends = f"{first:+.{digits}g}", f"{last:+.{digits}g}"
    return None if float(ends[0]) == -float(ends[1]) else " to ".join(ends)


def stock_words(material: Material) -> str:
    """What to order, for the strength that the part was sized with."""
    name, condition = material.name or "any material", material.condition or ""
    words = name if name.endswith(condition) else f"{name}, {condition}"
    return f"{words}, yield strength at least {material.yield_strength:g} MPa"


def override_words(material: Material) -> str:
    """The values that are the spec's own, if any."""
    entry = entry_of(material.name)
    return ", ".join(
        f"{key} {getattr(material, key):g} {PROPERTIES[key]}".strip()
        + (f" (library {entry[key]:g})" if key in entry else "")
        for key in material.overrides
    )
