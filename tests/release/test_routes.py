"""Every route of the release's page, with the keys of its answers."""

import http.client
import io
import json
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest

SAMPLES = {
    "castigliano-1", "castigliano-2", "castigliano-side", "cupholder", "edm-stage",
    "hoeken-printed", "laser-stage", "linear-stage", "milled-pivot", "remote-centre", "roberts",
    "segment-motion", "sla-stage", "sls-roberts", "three-poses", "waterjet-stage", "watt",
}  # fmt: skip
POINTS = [[0.0]]
DESIGN = {
    "outline": "", "bounds": [[0.0]], "full": True, "depth": 0.0, "allowable": 0.0,
    "shapes": {body: [[POINTS]] for body in ("input", "coupler", "output")},
    "hinges": [{"name": "", "length": 0.0, "thickness": 0.0, "stiffness": 0.0, "peak_stress": 0.0}],
    "pivots": POINTS, "coupler_point": [0.0], "linkage": [POINTS], "travel": [0.0], "force": [0.0],
    "stress": POINTS, "path": POINTS, "polodes": [[[None]]], "figures": [[""]],
    "checks": [], "warnings": [], "roots": [],
}  # fmt: skip
ROOT = {"lengths": [0.0], "travel": 0.0, "peak_stress": 0.0, "lines": [POINTS], "built": True}


@pytest.fixture(scope="module")
def ask():
    command = [sys.executable, "-m", "leafbar", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:

        def request(path, body=None, status=200):
            connection = http.client.HTTPConnection("127.0.0.1", port, timeout=300)
            if isinstance(body, dict):
                connection.request(
                    "POST", path, json.dumps(body), {"Content-Type": "application/json"}
                )
            else:
                connection.request("GET" if body is None else "POST", path, body)
            response = connection.getresponse()
            answer = response.read()
            connection.close()
            assert response.status == status, answer
            return answer

        try:
            port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())[1])
            yield request
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def entries(ask, data):
    opened = json.loads(ask("/api/open", (data / "specs" / "stage.toml").read_bytes()))
    return opened | {"name": "stage"}


def test_the_page_and_what_it_loads(ask):
    files = re.findall(r'(?:src|href)="/?(static/[^"]+)"', ask("/").decode())
    assert files and all(ask(f"/{file}") for file in files)


def test_catalog(ask, lost):
    catalog = json.loads(ask("/api/catalog"))
    choices = ("material.name", "process.name", "section.contour", "design.method", "load.on")
    shape = {
        "samples": {name: {"about": "", "entries": {"name": ""}} for name in SAMPLES},
        "choices": {key: [""] for key in choices},
        "keys": [""],
        "formats": {"step": "", "dxf": "", "json": ""},
    }
    assert lost(shape, catalog) == []
    assert "load.travel" in catalog["keys"] and catalog["formats"]["plots"] == ".stroke.png"


def test_thumbnail(ask, lost):
    assert lost({"outline": "", "bounds": [[0.0]]}, json.loads(ask("/api/thumbnail/roberts"))) == []
    ask("/api/thumbnail/absent", status=404)


def test_open(entries):
    assert entries["load.travel"] == "0.1 in"
    assert entries["linkage.pivots"] == [[0, 0], [0, 60], [50, 60], [50, 0]]


@pytest.mark.parametrize("query", ["", "?full=1"])
def test_design(ask, entries, lost, query):
    answer = json.loads(ask(f"/api/design{query}", entries))
    assert lost(DESIGN | {"checks": [["", 0.0]]}, answer) == []
    assert answer["full"] == bool(query)
    assert answer["travel"][-1] == pytest.approx(2.54)


def test_design_with_roots(ask, data, lost):
    entries = json.loads(ask("/api/open", (data / "specs" / "castigliano.toml").read_bytes()))
    assert lost(DESIGN | {"roots": [ROOT]}, json.loads(ask("/api/design", entries))) == []


def test_a_refusal_names_its_key(ask, entries):
    answer = json.loads(ask("/api/design", entries | {"section.depth": -1}, status=422))
    assert answer["key"] == "section.depth"
    assert "section.depth" in answer["named"] and "section.depth" in answer["message"]


def test_download(ask, entries):
    assert tomllib.loads(ask("/api/download/toml", entries).decode())["load"]["travel"] == 2.54
    assert json.loads(ask("/api/download/json", entries))["name"] == "stage"
    assert b"<svg" in ask("/api/download/svg", entries)


def test_several_files_come_as_an_archive(ask, data):
    entries = json.loads(ask("/api/open", (data / "specs" / "two-pose.toml").read_bytes()))
    archive = zipfile.ZipFile(io.BytesIO(ask("/api/download/svg", entries | {"name": "cup"})))
    assert set(archive.namelist()) >= {"cup.svg", "cup.guide.svg"}
