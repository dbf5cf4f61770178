"""Binary STL in mm."""

from trimesh.exchange.stl import export_stl

from leafbar.geometry.blank import Piece
from leafbar.geometry.tessellation import tessellate


def render(piece: Piece) -> bytes:
    return b"leafbar part, in mm".ljust(80) + export_stl(tessellate(piece.blank))[80:]
