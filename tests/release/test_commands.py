"""Every command, flag and exit status of the release."""

import csv
import json
import subprocess
import sys
import tomllib

import pytest

from leafbar.cli import main
from support import needs_cadquery

FIGURES = (
    "force", "stiffness", "peak_stress", "hinge_length_A", "hinge_length_B", "hinge_length_C",
    "hinge_length_D", "width", "height", "size", "area", "path_error", "straightness", "travel",
    "hinge_thickness", "frequency", "z_stiffness", "buckling_factor",
)  # fmt: skip
SOLUTION = {
    "unknown", "length", "deflection", "force", "distributed", "moment", "rigidity", "modulus",
    "second_moment", "theta", "tip", "tip_angle", "spring_rate", "chi_force", "chi_distributed",
    "rod_deflection",
}  # fmt: skip


@pytest.fixture
def run(data, tmp_path, monkeypatch):
    """Runs a line in an empty folder. SPEC and HINGE stand for stored specs."""
    monkeypatch.chdir(tmp_path)
    files = {"SPEC": data / "sweeps" / "base.toml", "HINGE": data / "specs" / "hinge.toml"}
    return lambda line: main([str(files.get(word, word)) for word in line.split()])


@pytest.fixture(scope="module")
def scheduler():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        yield cluster.scheduler_address


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_version():
    command = [sys.executable, "-m", "leafbar", "--version"]
    assert subprocess.check_output(command, text=True).startswith("leafbar ")


@pytest.mark.parametrize(
    "command", ["", "build", "verify", "hinge", "prbm", "sweep", "optimise", "optimize", "serve"]
)
@pytest.mark.parametrize("flag", ["-h", "--help"])
def test_help(run, command, flag, capsys):
    with pytest.raises(SystemExit) as stop:
        run(f"{command} {flag}")
    assert stop.value.code == 0 and "leafbar" in capsys.readouterr().out


@needs_cadquery
def test_build_with_the_default_folder_and_formats(run, tmp_path):
    assert run("build SPEC --formats default,svg") == 0
    assert (tmp_path / "out" / "base.step").exists() and (tmp_path / "out" / "base.svg").exists()


@pytest.mark.parametrize("flag", ["-o", "--output"])
def test_build_with_changes(run, flag, tmp_path):
    changes = "--set load.travel= load.rotation=2 --set section.depth=0.25in"
    assert run(f"build SPEC {flag} parts --formats json {changes}") == 0
    result = json.loads((tmp_path / "parts" / "base.json").read_bytes())
    assert result["depth"] == 6.35
    assert result["hinges"][0]["rotation"] == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("build SPEC --set section.depth=-1", 2),
        ("build SPEC --formats gif", 2),
        ("build SPEC --set process.name=fdm", 3),
        ("verify SPEC -o checked --set section.depth=-1", 2),
        ("prbm --angle 5", 2),
    ],
)
def test_exit_statuses(run, line, status, tmp_path):
    assert run(line) == status
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_hinge(run, tmp_path):
    assert run("hinge HINGE --output leaf --set load.moment=3") == 0
    result = json.loads((tmp_path / "leaf" / "hinge.hinge.json").read_bytes())
    assert result["load"]["moment"][-1] == pytest.approx(3)


def test_sweep(run, tmp_path):
    (tmp_path / "cases.csv").write_text("depth (in),notes\n0.25,thin\n")
    options = "--plot min:travel,max:force --export parts --formats dxf --jobs 1"
    varied = "--cases cases.csv --vary load.travel=1,2 --vary linkage.coupler_point.y=80:80:1"
    changes = "--set linkage.coupler_point=[25,75]"
    assert run(f"sweep SPEC {changes} {varied} --output table.csv {options}") == 0
    rows = rows_of(tmp_path / "table.csv")
    keys = ("row", "section.depth", "load.travel", "linkage.coupler_point.y", "status")
    assert [[row[key] for key in keys] for row in rows] == [
        ["1", "6.35", "1", "80", "ok"],
        ["2", "6.35", "2", "80", "ok"],
    ]
    assert all(float(row[name]) > 0 and "warnings" in row for row in rows for name in FIGURES)
    for name in ("table.pareto.png", "table.csv.json", "parts/base-0002.dxf"):
        assert (tmp_path / name).exists()


def test_sweep_on_a_cluster_sets_another_sweeps_table_aside(run, scheduler, tmp_path):
    (tmp_path / "table.csv").write_text("mine\n")
    assert run(f"sweep SPEC --vary load.travel=2 -o table.csv --scheduler {scheduler}") == 0
    assert [row["status"] for row in rows_of(tmp_path / "table.csv")] == ["ok"]
    assert (tmp_path / "table.old1.csv").read_text() == "mine\n"


@pytest.mark.parametrize(
    "words", ["optimise SPEC -o best --jobs 1", "optimize SPEC --output best --scheduler {}"]
)
def test_optimise(run, words, scheduler, tmp_path):
    search = "--free section.depth=6:12 --goal max:stiffness --evaluations 6"
    assert run(f"{words.format(scheduler)} {search} --formats svg --set load.travel=2") == 0
    best = tomllib.loads((tmp_path / "best" / "base.optimised.toml").read_text("utf-8"))
    assert 10 <= best["section"]["depth"] <= 12
    assert (tmp_path / "best" / "base.optimised.svg").exists()


@pytest.mark.parametrize(
    ("flags", "gamma"),
    [
        ("--model combined --angle 90 --mu 0.5", 0.8666),
        ("--model end-force --length 100 --modulus 2e5 --second-moment 0.5 --deflection 9", 0.852),
        ("--model end-moment --length 100 --rigidity 5000 --moment 10", 0.7346),
        (
            "--model small-length --length 100 --flexure-length 5 --rigidity 5000 --force 1 "
            "--distributed 0.01",
            0.975,
        ),
        (
            "--model rod --contour power-function --exponent 4 --length 40 --flexure-length 8 "
            "--thickness 0.5 --link-thickness 4 --moment-share 0.2 --up-to 10",
            0.91,
        ),
        (
            "--model rod --contour corner-filleted --fillet-radius 0.5 --length 40 --mu 0.5 "
            "--flexure-length 8 --thickness 0.5 --distributed-angle 60 --up-to 10",
            0.91,
        ),
    ],
)
def test_prbm(run, flags, gamma, capsys):
    assert run(f"prbm {flags} --json") == 0
    result = json.loads(capsys.readouterr().out)
    assert set(result) >= {
        "gamma", "k_theta", "c_theta", "load_arm", "theta_max", "theta_max_load", "corrections",
        "solution", "warnings",
    }  # fmt: skip
    assert result["gamma"] == pytest.approx(gamma, rel=0.03)
    assert set(result["solution"] or SOLUTION) >= SOLUTION


def test_prbm_files(run, tmp_path):
    assert run("prbm --angle 90 -o link") == 0
    assert run("prbm --map --output link") == 0
    for name in ("prbm.json", "prbm.png", "prbm-map.csv", "prbm-map.png"):
        assert (tmp_path / "link" / name).stat().st_size > 100
