"""The flexures and outlines of a drawn network, each on its own."""

from collections import defaultdict

from leafbar.design.library.process import Process
from leafbar.design.plane import cross, unit
from leafbar.design.spec.keys import MOST_CORNERS, SMALLEST
from leafbar.design.spec.model import Section
from leafbar.design.spec.names import listing
from leafbar.design.spec.section_reader import (
    check_shoulder,
    check_tolerance,
    corners,
    rounding_warning,
)
from leafbar.design.spec.tasks import DrawnFlexure, NetworkTask
from leafbar.design.spec.topology import body_name, joined
from leafbar.design.spec.values import Entry, Values, entries, unit_vector

_TWO_WAYS = "Give start and end for a flexure of that length, or at and angle to have it sized."


def read_network(
    values: Values, section: Section, process: Process
) -> tuple[NetworkTask, list[str]]:
    """With a warning where the process rounds the flexures' corners. Outlines run anticlockwise."""
    outlines = {
        body_name(body.name): _outline(body)
        for body in entries(values, "bodies")
        if body.get("outline")
    }
    flexures, rounded = [], defaultdict(list)
    for entry in entries(values, "flexures"):
        owner, key = entry.values, entry.key("fillet_radius")
        if key not in owner:
            owner, key = values, "section.fillet_radius"
        cut = corners((entry.get("contour", values["section.contour"]),), owner.get(key), process)
        if cut.rounded:
            rounded[cut.radius].append(entry.name)
        point, axis, length = _place(entry)
        if cut.radius and length and length <= 2 * cut.radius:
            cure = "choose a finer process" if cut.rounded else f"reduce {key}"
            raise entry.refuse(
                "end",
                f"makes the flexure {length:.4g} mm long, which leaves no room for two fillets of "
                f"{cut.radius:g} mm. Lengthen it, or {cure}.",
            )
        if thickness := entry.get("thickness", section.hinge_thickness):
            check_tolerance(values, thickness)
            if length is None or not outlines.keys() >= set(joined(entry)):  # It meets a link.
                check_shoulder(values, thickness, cut.radius, owner, key)
        flexures.append(
            DrawnFlexure(
                name=entry.name,
                bodies=joined(entry),
                point=point,
                axis=axis,
                length=length,
                thickness=entry.get("thickness"),
                contour=cut.contours[0],
                fillet_radius=cut.radius,
                exponent=entry.get("exponent", section.exponent),
            )
        )
    warnings = [
        rounding_warning(_subject(names, len(flexures)), radius, process)
        for radius, names in rounded.items()
    ]
    return NetworkTask(tuple(flexures), tuple(outlines.items())), warnings


def _subject(names: list[str], total: int) -> str:
    if len(names) == 1:
        return f"The flexure {listing(names)} has"
    return "The hinges have" if len(names) == total else f"The flexures {listing(names)} have"


def _place(entry: Entry) -> tuple[complex, complex, float | None]:
    """Its point, its axis and its length."""
    if entry.get("start") is None and entry.get("end") is None:
        at = entry.need("start" if entry.get("at", entry.get("angle")) is None else "at", _TWO_WAYS)
        angle = entry.need("angle", "Give the direction in which it lies, in degrees from +x.")
        return complex(*at), complex(unit_vector(angle)), None
    for field in ("at", "angle"):
        if entry.get(field) is not None:
            raise entry.refuse(field, f"conflicts with start and end. {_TWO_WAYS}")
    start, end = (complex(*entry.need(field, _TWO_WAYS)) for field in ("start", "end"))
    if abs(end - start) < SMALLEST:
        raise entry.refuse("end", "is at the flexure's start. Move them apart.")
    return (start + end) / 2, unit(end - start), abs(end - start)


def _outline(body: Entry) -> tuple[complex, ...]:
    """Without a corner that repeats the one before it."""
    drawn = [complex(*corner) for corner in body.get("outline")]
    kept = [here for here, then in _sides(drawn) if abs(then - here) >= SMALLEST]
    if not 3 <= len(kept) <= MOST_CORNERS:
        raise body.refuse(
            "outline", f"has {len(kept) or 1} distinct corners. Give from 3 to {MOST_CORNERS}."
        )
    area = sum(cross(here - kept[0], then - kept[0]) for here, then in _sides(kept))
    return tuple(kept if area > 0 else reversed(kept))


def _sides(ring: list[complex]) -> list[tuple[complex, complex]]:
    return list(zip(ring, ring[1:] + ring[:1], strict=True))
