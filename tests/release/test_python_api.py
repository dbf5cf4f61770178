"""Every function, argument and attribute that the release documented."""

import json
import math
import tomllib
from operator import attrgetter

import numpy as np
import pytest

import leafbar
from support import needs_cadquery, needs_gmsh

DIALECTS = {
    "dxf-r12": ".r12.dxf", "dxf-inch": ".inch.dxf", "dxf-r12-inch": ".r12.inch.dxf",
    "kerf-r12": ".kerf.r12.dxf", "kerf-inch": ".kerf.inch.dxf",
    "kerf-r12-inch": ".kerf.r12.inch.dxf",
    "edm-r12": ".edm.r12.dxf", "edm-inch": ".edm.inch.dxf", "edm-r12-inch": ".edm.r12.inch.dxf",
}  # fmt: skip
HEADINGS = {
    "travel_mm", "force_N", "prbm_force_N", "stress_A_MPa", "stress_B_MPa", "stress_C_MPa",
    "stress_D_MPa", "rotation_A_deg", "rotation_B_deg", "rotation_C_deg", "rotation_D_deg",
    "input_rotation_deg", "coupler_x_mm", "coupler_y_mm", "coupler_rotation_deg", "rigid_x_mm",
    "rigid_y_mm", "rigid_rotation_deg", "path_error_mm", "line_deviation_mm", "fixed_polode_x_mm",
    "fixed_polode_y_mm", "moving_polode_x_mm", "moving_polode_y_mm", "inflection_center_x_mm",
    "inflection_center_y_mm", "inflection_radius_mm", "pivot_shift_A_mm", "pivot_shift_B_mm",
    "pivot_shift_C_mm", "pivot_shift_D_mm", "center_drift_A_mm", "center_drift_B_mm",
    "center_drift_C_mm", "center_drift_D_mm",
}  # fmt: skip


@pytest.fixture(scope="module")
def part(data):
    return leafbar.build(spec=leafbar.read_spec(spec=data / "specs" / "stage.toml", overrides=None))


def assert_has(value, kind, names):
    for name in names.split():
        assert isinstance(attrgetter(name)(value), kind), name


def test_the_public_names():
    names = {
        "Design", "Hinge", "InfeasibleError", "LeafbarError", "Material", "Part", "Point", "Spec",
        "SpecError", "analyse_hinge", "build", "export", "export_hinge", "read_spec", "solve_prbm",
        "verify",
    }  # fmt: skip
    assert names <= set(leafbar.__all__)
    assert all(callable(getattr(leafbar, name)) for name in names)


def test_specs_come_from_files_and_mappings(data):
    path = data / "specs" / "stage.toml"
    changes = {"load.travel": "0.05 in", "load.payload": None, "name": "other"}
    spec = leafbar.read_spec(str(path), changes)
    assert isinstance(spec, leafbar.Spec) and isinstance(spec.material, leafbar.Material)
    assert spec.name == "other"
    assert spec.allowable_stress == spec.material.yield_strength / 2
    assert spec.to_dict()["load"]["travel"] == 1.27
    assert not spec.to_dict()["load"].get("payload")
    assert leafbar.read_spec(tomllib.loads(path.read_text("utf-8")), changes).to_dict() == (
        spec.to_dict()
    )


def test_errors(data):
    path = data / "specs" / "stage.toml"
    with pytest.raises(leafbar.SpecError) as wrong:
        leafbar.read_spec(path, {"section.depth": -1})
    with pytest.raises(leafbar.InfeasibleError) as unmet:
        leafbar.build(leafbar.read_spec(path, {"section.hinge_thickness": 0.05}))
    assert wrong.value.key == "section.depth"
    assert all(isinstance(error.value, leafbar.LeafbarError) for error in (wrong, unmet))


def test_a_parts_attributes(part):
    design = part.design
    assert_has(part, leafbar.Design, "design")
    assert isinstance(part, leafbar.Part) and part.name == "stage"
    assert_has(part, float, "area clearance size.x size.y load_hole.diameter")
    assert [hole.diameter for hole in part.coupler_holes] == [3.4, 3.4]
    assert {hole.diameter for hole in part.mounting_holes} == {5.5}
    for hole in (*part.mounting_holes, *part.coupler_holes, part.load_hole):
        assert_has(hole, leafbar.Point, "center")
    assert part.warnings and all(isinstance(warning, str) for warning in part.warnings)

    assert_has(design, leafbar.Spec, "spec")
    assert_has(design, leafbar.Material, "material")
    assert_has(design, leafbar.Point, "coupler_point load.point load.force")
    assert_has(design, float, "depth allowable_stress peak_stress link_thickness link_stress")
    assert_has(design.load, float, "travel stiffness force.x force.y")
    assert len(design.reactions) == 2
    for reaction in design.reactions:
        assert_has(reaction, float, "force.x force.y moment")
    assert not design.solutions and not design.synthesis

    assert [hinge.name for hinge in design.hinges] == list("ABCD")
    for hinge in design.hinges:
        assert isinstance(hinge, leafbar.Hinge) and hinge.contour == "corner-filleted"
        assert_has(hinge, leafbar.Point, "start end pivot")
        assert_has(hinge, float, "length thickness fillet_radius delta stiffness peak_stress")
        assert hinge.rotation == pytest.approx(math.asin(2.54 / 60), rel=0.03)

    assert_has(design.material, str, "name source")
    numbers = "youngs_modulus poisson_ratio yield_strength fatigue_strength fatigue_cycles density"
    assert_has(design.material, float | int, numbers)
    assert (leafbar.Point(1, 2).x, leafbar.Point(x=1, y=2).y) == (1, 2)


def test_the_strokes_attributes(part):
    stroke = part.design.stroke
    assert_has(stroke, float, "path_error straightness prbm_error")
    steps = len(stroke.travel)
    for name in ("travel", "force", "coupler_rotation"):
        assert getattr(stroke, name).shape == (steps,)
    for name in ("hinge_stress", "hinge_rotation"):
        assert getattr(stroke, name).shape == (steps, 4)
    for name in ("coupler_path", "rigid_path", "fixed_polode", "moving_polode"):
        assert getattr(stroke, name).shape == (steps,) and np.iscomplexobj(getattr(stroke, name))
    assert (stroke.travel[0], stroke.travel[-1]) == pytest.approx((-2.54, 2.54))


def test_the_checks_attributes(part):
    spatial, scatter = part.spatial, part.scatter
    assert (np.shape(spatial.stiffness), np.shape(spatial.sag)) == ((6, 6), (3, 3))
    assert (len(spatial.frequencies), len(spatial.buckling_factors)) == (6, 3)
    for mode in (*spatial.frequencies, *spatial.buckling_factors):
        assert mode.value > 0 and mode.in_plane in (True, False)
    assert spatial.support_load > 0
    assert len(spatial.support) == 5
    assert all(step.across > 0 and step.out_of_plane > 0 for step in spatial.support)
    for spread in (scatter.force, scatter.travel, scatter.peak_stress, scatter.path_error):
        assert spread.nominal > 0 and len(spread.worst) == len(spread.likely) == 2
    assert 0 <= scatter.overstressed_share <= 1


def test_roots_and_syntheses(data):
    design = leafbar.build(leafbar.read_spec(data / "specs" / "castigliano.toml")).design
    assert len(design.solutions) == 4
    for root in design.solutions:
        assert len(root.hinge_lengths) == len(root.deltas) == 4
        assert_has(root, float, "input_bar output_bar travel peak_stress")
    found = leafbar.build(leafbar.read_spec(data / "specs" / "poses.toml")).design.synthesis
    assert {"pivots", "pose_travels", "position_errors", "angle_errors"} <= set(found)
    assert found["rest_pose"][2] == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(
    ("name", "suffix"),
    [
        pytest.param("step", ".step", marks=needs_cadquery),
        pytest.param("inp", ".inp", marks=needs_gmsh),
        ("dxf", ".dxf"), ("stl", ".stl"), ("png", ".png"), ("plots", ".stroke.png"),
        ("csv", ".stroke.csv"), ("edm", ".edm.dxf"), ("svg", ".svg"), ("3mf", ".3mf"),
        ("kerf", ".kerf.dxf"), ("pdf", ".pdf"), ("html", ".html"), ("json", ".json"),
        *DIALECTS.items(),
    ],
)  # fmt: skip
def test_every_format(part, tmp_path, name, suffix):
    written = leafbar.export(part=part, folder=tmp_path, formats=[name])
    assert {path.name for path in written} >= {f"stage{suffix}", "stage.json"}
    assert all(path.stat().st_size > 500 for path in written)


@needs_cadquery
def test_the_default_formats(part, tmp_path):
    suffixes = (".step", ".dxf", ".stl", ".png", ".stroke.png", ".stroke.csv", ".edm.dxf", ".json")
    written = leafbar.export(part, str(tmp_path))
    assert {path.name for path in written} >= {f"stage{suffix}" for suffix in suffixes}


def test_the_stroke_tables_headings(part, tmp_path):
    leafbar.export(part, tmp_path, ["csv"])
    headings = (tmp_path / "stage.stroke.csv").read_text("utf-8-sig").splitlines()[0].split(",")
    assert set(headings) >= HEADINGS


def test_a_mating_plate_has_its_own_files(data, tmp_path):
    part = leafbar.build(leafbar.read_spec(data / "specs" / "two-pose.toml"))
    assert tmp_path / "two-pose.guide.dxf" in leafbar.export(part, tmp_path, ["dxf"])


@needs_gmsh
def test_verify(data):
    part, stages = leafbar.build(leafbar.read_spec(data / "specs" / "pushed.json")), []
    check = leafbar.verify(part=part, progress=stages.append)
    assert stages and all(isinstance(stage, str) for stage in stages)
    assert check.travel == pytest.approx(part.design.load.travel, rel=0.03)
    assert len(check.peak_stress) == 4 and check.part_stress >= max(check.peak_stress)
    assert 0 <= check.travel_error < 0.05 and 0 <= check.stress_error < 0.2
    assert not check.overstressed


def test_one_hinge(data, tmp_path):
    analysis = leafbar.analyse_hinge(
        spec=data / "specs" / "hinge.toml", overrides={"load.moment": 5}
    )
    motion = analysis.motion
    for name in ("time", "leg", "moment", "rotation", "inflection_radius", "peak_stress"):
        assert np.isrealobj(getattr(motion, name)) and len(getattr(motion, name)) > 4
    for name in (
        "force", "distributed", "tip", "load_point", "fixed_polode", "moving_polode",
        "inflection_center",
    ):  # fmt: skip
        assert np.iscomplexobj(getattr(motion, name))
        assert getattr(motion, name).shape == motion.time.shape
    assert (motion.force[-1], motion.moment[-1]) == pytest.approx((10 + 2j, 5))
    assert 0.02 < motion.rotation[-1] < 0.06
    assert motion.overall_center.x == pytest.approx(6, rel=0.03)
    written = leafbar.export_hinge(analysis=analysis, folder=tmp_path)
    assert {path.name for path in written} >= {
        f"hinge.hinge.{end}" for end in ("json", "csv", "png")
    }
    assert json.loads((tmp_path / "hinge.hinge.json").read_bytes())["name"] == "hinge"


def test_prbm():
    prbm = leafbar.solve_prbm(angle=90, length=100, rigidity=5000, force=0.05)
    assert_has(prbm, float, "gamma k_theta c_theta load_arm theta_max theta_max_load")
    assert prbm.solution.deflection == pytest.approx(0.05 * 100**3 / 3 / 5000, rel=0.03)
    assert prbm.corrections(prbm.solution.theta)[0] == pytest.approx(1, abs=0.05)
    assert prbm.theta_max < math.pi and not prbm.warnings
    keywords = dict.fromkeys(
        (
            "model", "angle", "mu", "moment_share", "distributed_angle", "up_to", "length",
            "deflection", "force", "distributed", "moment", "rigidity", "modulus", "second_moment",
            "flexure_length", "contour", "thickness", "link_thickness", "fillet_radius", "exponent",
        )
    )  # fmt: skip
    prbm = leafbar.solve_prbm(**keywords | {"angle": 90, "mu": 0.5})
    assert prbm.gamma == pytest.approx(0.8666, abs=1e-3)
