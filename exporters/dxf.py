"""DXF with one closed polyline per contour, a circle per hole, and nothing else."""

from leafbar.design.errors import SpecError
from leafbar.exporters.dxf_sheet import Sheet
from leafbar.geometry.blank import Piece
from leafbar.geometry.kerf import compensate


def render(piece: Piece, compensated: bool = False, **dialect: bool) -> bytes:
    """`compensated` gives the path of the cut's centre, for a shop that cuts on the line."""
    blank = piece.blank
    process, sheet = blank.process, Sheet(blank.chord_tolerance, **dialect)
    kerf = process.kerf or process.tool_diameter
    if compensated and not kerf:
        raise SpecError(
            f"process.kerf is missing, and {process.name} has no default. The kerf format needs "
            "the width of the cut, in mm.",
            "process.kerf",
        )
    sheet.outline(compensate(blank.outline, kerf) if compensated else blank.outline)
    return sheet.encode()
