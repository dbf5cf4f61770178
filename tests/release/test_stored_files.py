"""Specs, results and sweeps that the release wrote open whole."""

import csv
import json
import math
import shutil

import numpy as np
import openpyxl
import pytest

import leafbar
from leafbar.cli import main
from support import needs_gmsh

ACCURACY, FREQUENCY_ACCURACY = 0.03, 0.05
SPECS = (
    "stage.toml", "notches.json", "upright.toml", "pushed.json", "rocker.toml", "castigliano.toml",
    "poses.toml", "segment.toml", "two-pose.toml",
)  # fmt: skip
PROPERTIES = ("youngs_modulus", "poisson_ratio", "yield_strength", "fatigue_strength", "density")
CORRECTED = {
    # Fatigue was judged by von Mises' stress. A solid's principal stress is 1.13 times that.
    "stage": {"length": 1.13, "frequency": 1.13**-0.5}
    | dict.fromkeys(("force", "stress", "peak_stress"), 1 / 1.13),
    # A solid of this hinge has 1.019 times the stress that was predicted.
    "notches": {"length C": 1.019},
    # A solid has 0.384 N and 28.3 MPa. The stiffening of a hard-bent strip was left out.
    "two-pose": {"force": 0.384 / 0.3609, "stress": 28.3 / 30.98, "peak_stress": 28.3 / 30.98},
}
"""Results of the release that were wrong, and the factors that put them right."""


def read(path):
    return json.loads(path.read_text("utf-8"))


def result_of(spec, folder):
    (path,) = leafbar.export(leafbar.build(spec), folder, ["json"])
    return read(path)


def assert_same_demands(old, new):
    """What the spec fixes."""
    given = old["spec"]
    assert (new["name"], new["method"]) == (old["name"], old["method"])
    assert new["depth"] == pytest.approx(old["depth"], rel=1e-9)
    assert new["process"]["name"] == old["process"]["name"]
    assert new["mates"] == old["mates"]
    for was, now in zip(old["hinges"], new["hinges"], strict=True):
        assert (now["name"], now["contour"]) == (was["name"], was["contour"])
        if old["method"] != "segment-motion" or was["name"] == "BC":
            assert now["thickness"] == pytest.approx(was["thickness"], rel=1e-9)
        if "linkage" in given and old["method"] == "nonlinear":
            assert now["pivot"] == pytest.approx(was["pivot"], abs=1e-4)
    if "coupler_point" in given.get("linkage", {}):
        assert new["coupler_point"] == pytest.approx(old["coupler_point"], abs=1e-6)
    load, features = given.get("load", {}), given.get("features", {})
    if "travel" in load:
        assert new["load"]["travel"] == pytest.approx(load["travel"], rel=1e-6)
    if "force" in load:
        assert new["load"]["force"] == pytest.approx(old["load"]["force"], rel=1e-6, abs=1e-9)
    if "actuator_hole" in features:
        assert new["load"]["hole_diameter"] == pytest.approx(old["load"]["hole_diameter"])
    for holes in ("mounting", "coupler"):
        was, now = old[f"{holes}_holes"], new[f"{holes}_holes"]
        if f"{holes}_hole" in features:
            assert {hole["diameter"] for hole in now} == {hole["diameter"] for hole in was}
        if f"{holes}_positions" in features:
            assert [hole["center"] for hole in now] == [hole["center"] for hole in was]
    assert len(new["coupler_holes"]) == len(old["coupler_holes"])


def assert_same_figures(old, new):
    """What is predicted, to the documented accuracy."""

    def figures(result):
        return {
            "travel": result["load"]["travel"],
            "force": math.hypot(*result["load"]["force"]),
            "stress": result["peak_stress"],
        } | {
            f"{key} {hinge['name']}": hinge[key]
            for hinge in result["hinges"]
            for key in ("length", "thickness", "peak_stress")
        }

    factors = CORRECTED.get(old["name"], {})
    expected = {
        key: value * factors.get(key, factors.get(key.split()[0], 1))
        for key, value in figures(old).items()
    }
    assert figures(new) == pytest.approx(expected, rel=ACCURACY)
    for was, now in zip(old["hinges"], new["hinges"], strict=True):
        assert math.dist(now["pivot"], was["pivot"]) < ACCURACY * max(old["size"])
    if old["spatial"]:
        was, now = (result["spatial"]["frequencies"][0]["value"] for result in (old, new))
        assert now == pytest.approx(was * factors.get("frequency", 1), rel=FREQUENCY_ACCURACY)


@pytest.mark.parametrize("file", SPECS)
def test_a_stored_spec_builds(file, data, tmp_path):
    old = read(data / "results" / f"{file.split('.')[0]}.json")
    new = result_of(leafbar.read_spec(data / "specs" / file), tmp_path)
    assert_same_demands(old, new)
    # A spec that only names its material follows the library, whose values may be corrected.
    if all(new["material"][key] == old["material"][key] for key in PROPERTIES):
        assert_same_figures(old, new)


@pytest.mark.parametrize("file", SPECS)
def test_a_stored_result_rebuilds_its_part_and_keeps_its_keys(file, data, lost, tmp_path):
    old = read(data / "results" / f"{file.split('.')[0]}.json")
    new = result_of(leafbar.read_spec(old["spec"]), tmp_path)
    assert lost(old, new) == []
    for key, value in old["spec"]["material"].items():
        assert new["material"][key] == value
    assert new["allowable_stress"] == pytest.approx(old["allowable_stress"], rel=1e-9)
    assert_same_demands(old, new)
    assert_same_figures(old, new)


def test_the_comparison_of_keys_sees_a_loss(lost):
    old = {"a": [{"b": 1, "c": None}], "d": "text", "e": None}
    assert lost(old, {"a": [{"b": 2.5, "c": 1, "f": 1}], "d": "", "e": [1]}) == []
    assert lost(old, {"a": [{"b": None, "c": 1}], "d": 1}) == [
        ("/a[]/b", "number"),
        ("/d", "text"),
        ("/e", "null"),
    ]


@needs_gmsh
def test_a_stored_verification_is_made_again_from_its_spec(data, lost, tmp_path):
    old = read(data / "results" / "pushed.verify.json")
    (tmp_path / "spec.json").write_text(json.dumps(old["spec"]))
    arguments = ["verify", str(tmp_path / "spec.json"), "--set", "name=again"]
    assert main([*arguments, "--output", str(tmp_path)]) == 0
    new = read(tmp_path / "again.verify.json")
    assert lost(old, new) == []
    for key in ("travel", "peak_stress", "part_stress"):
        assert new[key] == pytest.approx(old[key], rel=ACCURACY)
    assert (tmp_path / "again.verify.png").read_bytes().startswith(b"\x89PNG")


def test_a_stored_hinge_is_analysed_again(data, lost, tmp_path):
    old = read(data / "results" / "hinge.hinge.json")
    assert main(["hinge", str(data / "specs" / "hinge.toml"), "-o", str(tmp_path)]) == 0
    assert lost(old, read(tmp_path / "hinge.hinge.json")) == []
    was, now = (
        (folder / "hinge.hinge.csv").read_text("utf-8").splitlines()[0].split(",")
        for folder in (data / "results", tmp_path)
    )
    assert set(was) <= set(now)
    again = leafbar.analyse_hinge(data / "specs" / "hinge.toml")
    assert again.stiffness == pytest.approx(old["stiffness"], rel=ACCURACY)
    assert (np.degrees(again.motion.rotation[-1]), again.motion.peak_stress[-1]) == pytest.approx(
        (old["load"]["rotation"][-1], old["load"]["peak_stress"][-1]), rel=ACCURACY
    )


@pytest.fixture
def resume(data, tmp_path, monkeypatch):
    """Runs a stored sweep's command on a copy, and gives the table's rows."""
    shutil.copytree(data / "sweeps", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(rows_file, *arguments):
        stored = (tmp_path / rows_file).read_bytes()
        whole = stored[: stored.rindex(b"\n") + 1]
        assert whole.count(b"\n") == 4 and whole != stored
        assert main(["sweep", "base.toml", *arguments, "--jobs", "1"]) == 0
        assert (tmp_path / rows_file).read_bytes().startswith(whole)
        assert list(tmp_path.glob("*.old*")) == []
        with (tmp_path / rows_file).open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        assert all(None not in row and None not in row.values() for row in rows)
        return rows

    return run


def test_a_half_finished_grid_resumes(resume):
    grid = ("section.hinge_thickness=0.4:0.6:3", "linkage.pivots.B.x=0,2")
    rows = resume("grid.csv", "--vary", *grid, "-o", "grid.csv")
    assert [row["row"] for row in rows] == list("123456")
    assert [row["status"] for row in rows] == ["ok"] * 6
    assert [row["linkage.pivots.B.x"] for row in rows] == list("020202")
    assert [float(row["hinge_thickness"]) for row in rows] == [0.4, 0.4, 0.5, 0.5, 0.6, 0.6]
    assert [float(row["peak_stress"]) for row in rows] == pytest.approx([240] * 6, rel=ACCURACY)


def test_a_half_finished_workbook_of_cases_resumes(resume, tmp_path):
    rows = resume("book.xlsx.csv", "--cases", "cases.csv", "-o", "book.xlsx")
    assert [row["status"] == "ok" for row in rows] == [True, True, False, True]
    header, *cells = openpyxl.load_workbook(tmp_path / "book.xlsx").worksheets[0].values
    sheet = [dict(zip(header, row, strict=True)) for row in cells]
    assert [row["travel"] for row in sheet] == pytest.approx([2.5, 3, None, 1.5])
    assert [row["hinge_thickness"] for row in sheet] == pytest.approx([0.45, 0.508, None, 0.6])
    assert sheet[0]["force"] == float(rows[0]["force"])
    assert sheet[3]["tolerance.modulus"] == 0.02
