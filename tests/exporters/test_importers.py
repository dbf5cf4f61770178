"""Files as programs with simple readers see them."""

import subprocess
import zipfile
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh

import leafbar
from support import needs, part, width_across

NOTCHES = {
    "section__contour": "circular",
    "section__hinge_thickness": 1,
    "load__travel": 0.5,
    "process__name": "waterjet",
}


@needs("openscad")
@pytest.mark.parametrize(
    "name", ["svg", "dxf-lines", "dxf-lines-r12", "dxf-inch-lines", "dxf-lines-r12-inch"]
)
def test_openscad_sees_the_notches_the_window_and_the_holes(tmp_path, name):
    built = part(**NOTCHES)
    path, _ = leafbar.export(built, tmp_path, [name])
    scale = 25.4 if "inch" in name else 1
    script = f'linear_extrude(1) scale({scale}) import("{path.name}", $fn=360);'
    (tmp_path / "a.scad").write_text(script)
    subprocess.run(["openscad", "-o", "a.stl", "a.scad"], cwd=tmp_path, check=True)
    mesh = trimesh.load_mesh(tmp_path / "a.stl")
    corners = mesh.triangles[mesh.face_normals[:, 2] > 0.5][..., :2]
    plate = shapely.union_all(
        shapely.polygons(corners - mesh.bounds[0, :2] + built.outline.bounds()[0])
    )
    assert len(plate.interiors) == len(built.outline.loops()) - 1
    assert plate.area == pytest.approx(built.area, rel=1e-3)
    # OpenSCAD snaps a DXF's points to 1/1024 of its unit.
    allowed = 2 * built.chord_tolerance + scale / 1024
    for hinge in built.design.hinges:
        middle = (complex(hinge.start) + complex(hinge.end)) / 2
        assert width_across(plate, middle, hinge.axis, 3) == pytest.approx(1, abs=allowed)


@pytest.mark.parametrize("name", ["dxf-lines", "edm-lines"])
def test_straight_segments_stay_within_the_chord_tolerance(tmp_path, name):
    built = part("edm-stage")
    path, _ = leafbar.export(built, tmp_path, [name])
    entities = [
        entity for entity in ezdxf.readfile(path).modelspace() if entity.dxftype() != "TEXT"
    ]
    assert not any(entity.has_arc for entity in entities)
    drawn = shapely.MultiLineString(
        [
            shapely.LinearRing(entity.get_points("xy"))
            for entity in entities
            if entity.dxf.layer in ("0", "PART")
        ]
    )
    exact = shapely.points(
        shapely.get_coordinates(built.outline.polygon(built.chord_tolerance / 50))
    )
    assert shapely.distance(exact, drawn).max() <= built.chord_tolerance


@pytest.mark.parametrize("name", ["roberts", "cupholder"])
def test_the_3mf_lies_in_the_positive_octant(tmp_path, name):
    for path in leafbar.export(part(name), tmp_path, ["3mf"])[:-1]:
        with zipfile.ZipFile(path) as package:
            model = ElementTree.fromstring(package.read("3D/3dmodel.model"))
        points = [[float(v.get(axis)) for axis in "xyz"] for v in model.iterfind(".//{*}vertex")]
        matrix = np.array(model.find(".//{*}item").get("transform").split(), float).reshape(4, 3)
        assert (matrix[:3] == np.eye(3)).all()
        low = (points @ matrix[:3] + matrix[3]).min(axis=0)
        assert np.min(points) < 0 == low[2] <= low.min()
