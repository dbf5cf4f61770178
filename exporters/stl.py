"""Binary STL in mm."""

from trimesh.exchange.stl import export_stl

from leafbar.geometry.tessellation import tessellate
from leafbar.verification.part import Part


def render(part: Part) -> bytes:
    return b"leafbar part, in mm".ljust(80) + export_stl(tessellate(part))[80:]
