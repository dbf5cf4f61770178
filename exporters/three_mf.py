"""3MF in millimetres: the same watertight mesh as the STL, moved into the positive octant."""

import io
import math
import zipfile
from xml.sax.saxutils import quoteattr

from leafbar.geometry.blank import Piece
from leafbar.geometry.tessellation import tessellate

_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_MODEL = "http://schemas.microsoft.com/3dmanufacturing"
_TYPES = (
    f'<Types xmlns="{_PACKAGE}/content-types">'
    '<Default Extension="rels" '
    'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" '
    'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>'
    "</Types>"
)
_RELATIONS = (
    f'<Relationships xmlns="{_PACKAGE}/relationships">'
    f'<Relationship Target="/3D/3dmodel.model" Id="rel0" Type="{_MODEL}/2013/01/3dmodel"/>'
    "</Relationships>"
)


def render(piece: Piece) -> bytes:
    mesh, name = tessellate(piece.blank), piece.blank.name
    # The format asks for the positive octant. The mesh itself keeps the spec's coordinates.
    shift = " ".join(f"{max(0, math.ceil(-low))}" for low in mesh.bounds[0].tolist())
    model = [
        f'<model unit="millimeter" xmlns="{_MODEL}/core/2015/02">',
        f'<resources><object id="1" type="model" name={quoteattr(name)}><mesh><vertices>',
        *(
            '<vertex x="{:.9g}" y="{:.9g}" z="{:.9g}"/>'.format(*row)
            for row in mesh.vertices.tolist()
        ),
        "</vertices><triangles>",
        *('<triangle v1="{}" v2="{}" v3="{}"/>'.format(*row) for row in mesh.faces.tolist()),
        "</triangles></mesh></object></resources>",
        f'<build><item objectid="1" transform="1 0 0 0 1 0 0 0 1 {shift}"/></build></model>',
    ]
    files = {
        "[Content_Types].xml": _TYPES,
        "_rels/.rels": _RELATIONS,
        "3D/3dmodel.model": "\n".join(model),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as package:
        for path, text in files.items():
            # A bare ZipInfo has a fixed date.
            package.writestr(
                zipfile.ZipInfo(path),
                f'<?xml version="1.0" encoding="UTF-8"?>\n{text}',
                zipfile.ZIP_DEFLATED,
            )
    return buffer.getvalue()
