import csv
import json

import pytest
import tomli_w
from shown_parts import shown, twisted

from leafbar.cli import main
from leafbar.sweeps.metrics import METRICS


@pytest.fixture
def spec_file(tmp_path):
    tables = twisted()
    tables["flexures"][0]["name"] = "Left-leaf"
    (tmp_path / "twisted.toml").write_text(tomli_w.dumps(tables))
    return str(tmp_path / "twisted.toml")


def test_one_flexure_is_swept_under_a_torque(spec_file, tmp_path):
    key, table = "flexures.Left-leaf.thickness", tmp_path / "table.csv"
    options = ["--plot", f"max:{key},rotation", "-o", str(table), "--jobs", "1"]
    assert main(["sweep", spec_file, "--vary", f"{key}=0.5,1", *options]) == 0
    thin, thick = csv.DictReader(table.read_text("utf-8").splitlines())
    assert float(thin["rotation"]) / float(thick["rotation"]) == pytest.approx(8, rel=0.05)
    assert (float(thin["torque"]), thin["force"], thin["ratio"]) == (pytest.approx(50), "", "")
    assert (tmp_path / "table.pareto.png").exists()


def test_one_flexure_is_optimised(spec_file, tmp_path):
    free = ["--free", "flexures.Left-leaf.thickness=0.5:0.8", "--goal", "output_travel"]
    options = ["--evaluations", "4", "--jobs", "1", "--formats", "json", "-o", str(tmp_path)]
    assert main(["optimise", spec_file, *free, *options]) == 0
    found = json.loads((tmp_path / "twisted.optimised.json").read_text("utf-8"))
    assert found["hinges"][0]["thickness"] < 0.65


def test_the_ratio_of_an_amplifier_is_below_its_linkages():
    # The bridge's links run 10 mm and rise 1.2 mm between their pivots.
    assert 0.7 < METRICS["ratio"].of(shown("network-bridge")) / (10 / 1.2) < 1


def test_a_leaf_gives_its_length_to_both_of_its_joints():
    built = shown("leaf-sides")
    lengths = [METRICS[f"hinge_length_{joint}"].of(built) for joint in "ABCD"]
    assert lengths == pytest.approx([built.design.hinges[0].length] * 4)
