"""DXF with one closed polyline per contour, a circle per hole, and nothing else."""

from leafbar.design.errors import SpecError
from leafbar.exporters.dxf_sheet import Sheet
from leafbar.geometry.kerf import compensate
from leafbar.verification.part import Part


def render(part: Part, compensated: bool = False, **dialect: bool) -> bytes:
    """`compensated` gives the path of the cut's centre, for a shop that cuts on the line."""
    process, sheet = part.design.spec.process, Sheet(part.chord_tolerance, **dialect)
    kerf = process.kerf or process.tool_diameter
    if compensated and not kerf:
        raise SpecError(
            f"process.kerf is missing, and {process.name} has no default. The kerf format needs "
            "the width of the cut, in mm.",
            "process.kerf",
        )
    sheet.outline(compensate(part.outline, kerf) if compensated else part.outline)
    return sheet.encode()
