"""A DXF for wire EDM, with start holes, lead-ins, tabs and the order of cuts on named layers."""

from leafbar.exporters.dxf_sheet import Sheet
from leafbar.geometry.wire_plan import plan_cuts
from leafbar.verification.part import Part

_CUTS = {
    "hole": ("CUT_1_HOLES", 4),
    "window": ("CUT_2_WINDOWS", 5),
    "body": ("CUT_3_BODIES", 3),
    "leaf": ("CUT_4_LEAVES", 1),
    "tab": ("CUT_5_TABS", 6),
}
_OTHERS = (("PART", 8), ("START_HOLES", 30), ("LEAD_INS", 30), ("NOTES", 7))


def render(part: Part, **dialect: bool) -> bytes:
    sheet = Sheet(part.chord_tolerance, **dialect)
    cuts, height = plan_cuts(part), max(part.size) / 70
    for name, colour in (*_OTHERS, *_CUTS.values()):
        sheet.layer(name, colour)
    sheet.outline(part.blank.outline, "PART")
    for number, cut in enumerate(cuts, 1):
        sheet.path(cut.path, _CUTS[cut.stage][0])
        if cut.start_hole and cut.lead_in:
            sheet.circle(cut.start_hole, "START_HOLES")
            sheet.path((cut.lead_in,), "LEAD_INS")
            away = -cut.lead_in.tangent(0) * (cut.start_hole.diameter / 2 + 1.4 * height)
            sheet.text(
                str(number), cut.lead_in.start + away - height * (0.5 + 0.5j), height, "NOTES"
            )
    unit, scale = ("in", 1 / 25.4) if dialect.get("inch") else ("mm", 1.0)
    offset = scale * part.design.spec.process.thickness_offset
    paths = f"allow for walls that come out {offset:+.4g} {unit}" if offset else "are nominal"
    notes = (
        part.name,
        f"Plate {scale * part.design.depth:.4g} {unit}. Cut length "
        f"{scale * sum(cut.length for cut in cuts):.4g} {unit}, with lead-ins.",
        f"Paths {paths}: offset the wire toward each start hole.",
        "Cut in the order of the numbers, and hold each window's slug.",
        "Cut the tabs last, with the moving links clamped or glued.",
    )
    corner = complex(part.outline.bounds()[0])
    for line, words in enumerate(notes):
        sheet.text(words, corner - 1j * height * (6 + 1.7 * line), height, "NOTES")
    return sheet.encode()
