import io
import re
import shutil
import subprocess
import tomllib
import zipfile

import ezdxf
import pytest
import tomli_w
from playwright.sync_api import expect, sync_playwright
from shown_parts import ODD_NAMES, oddly_named, twisted

from leafbar.cli import main
from leafbar.web.server import create_app
from support import SAMPLES, leafbar_process, needs, spec

HERE = "http://127.0.0.1:8765"


@pytest.fixture
def client():
    return create_app(8765).test_client()


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "evil.example:8765"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://evil.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_strangers_are_refused(client, headers):
    assert client.get("/api/catalog", base_url=HERE).status_code == 200
    assert client.get("/api/catalog", base_url=HERE, headers=headers).status_code == 403


def test_requests_are_limited_and_name_no_file(client, tmp_path):
    def post(path, **options):
        return client.post(path, base_url=HERE, **options)

    assert post("/api/design", json={"name": "x" * 300_000}).status_code == 413
    assert post("/api/design", data="{}").status_code == 415
    assert post("/api/design", json=str(SAMPLES / "watt.toml")).status_code == 422
    assert (
        post("/api/design", data='{"a":' * 30_000, content_type="application/json").status_code
        == 422
    )
    assert client.get("/static/../server.py", base_url=HERE).status_code == 404
    (tmp_path / "beam.csv").write_text("x,y,angle,force_angle,offset\n48,77,90,90,12\n")
    entries = dict(spec("cupholder").values) | {
        "two_pose.beam_table": str(tmp_path / "beam.csv"),
        "two_pose.specimen_length": 100,
    }
    entries |= {"two_pose.beam_length": None, "two_pose.beam_direction": None}
    assert "only a spec file" in post("/api/design", json=entries).json["message"]


def test_every_sample_of_the_gallery_can_be_shown(client):
    samples = client.get("/api/catalog", base_url=HERE).json["samples"]
    assert set(samples) == {path.stem for path in SAMPLES.glob("*.toml")}
    for name in ("cupholder", "castigliano-1", "linear-stage"):
        answer = client.post("/api/design?full=1", base_url=HERE, json=samples[name]["entries"])
        assert b"NaN" not in answer.data
        assert answer.json["outline"].startswith("M")
    archive = client.post("/api/download/dxf", base_url=HERE, json=samples["cupholder"]["entries"])
    assert zipfile.ZipFile(io.BytesIO(archive.data)).namelist() == [
        "cupholder.dxf",
        "cupholder.guide.dxf",
    ]


def test_only_a_linkage_has_pivots_to_drag(client):
    def pivots(sample, **changes):
        entries = client.get("/api/catalog", base_url=HERE).json["samples"][sample]["entries"]
        return client.post("/api/design", base_url=HERE, json=entries | changes).json["pivots"]

    drawn = spec().to_dict()["linkage"]["pivots"]
    for sides in ("leaf", ["hinged", "leaf"]):
        found = pivots("linear-stage", **{"section.side_links": sides})
        assert found == [pytest.approx(pivot, abs=1e-6) for pivot in drawn]
    assert pivots("network-leaves") is None


@pytest.fixture(scope="module")
def browser_and_address():
    with leafbar_process("serve", "--port", 0, stdout=subprocess.PIPE) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            with sync_playwright() as playwright:
                yield (
                    playwright.chromium.launch(
                        executable_path=shutil.which("chromium"), args=["--disable-quic"]
                    ),
                    address,
                )
        finally:
            server.terminate()


@pytest.fixture
def page(browser_and_address):
    browser, address = browser_and_address
    page, faults = browser.new_page(viewport={"width": 1366, "height": 680}), []
    expect.set_options(timeout=60_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on(
        "request",
        lambda request: (
            request.url.startswith((address, "blob:", "data:")) or faults.append(request.url)
        ),
    )
    page.goto(address)
    expect(page.locator("#figures")).to_contain_text("Mode 1")
    yield page
    page.close()
    assert not faults


def field(page, key):
    return page.locator(f'[id="{key}"]')


def save(page, button, folder):
    with page.expect_download() as download:
        page.click(button)
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


@needs("chromium")
@pytest.mark.slow
def test_drag_fail_recover_and_download(page, tmp_path):
    outline = page.locator("#outline")
    before, box = outline.get_attribute("d"), page.locator("#handle-B circle").bounding_box()
    page.mouse.move(box["x"] + 10, box["y"] + 10)
    page.mouse.down()
    page.mouse.move(box["x"] - 25, box["y"] + 20, steps=6)
    page.mouse.up()
    expect(outline).not_to_have_attribute("d", before)
    expect(page.locator("#status")).to_be_empty()
    x, good = float(field(page, "linkage.pivots.1.x").input_value()), outline.get_attribute("d")
    assert 10 < x < 20

    field(page, "load.travel").fill("9 cm")
    expect(page.locator('[data-field="load.travel"] .error')).to_contain_text(
        "largest travel that works"
    )
    expect(outline).to_have_attribute("d", good)
    expect(page.locator("#download")).to_be_disabled()
    field(page, "load.travel").fill("0.125 in")
    expect(page.locator("#error")).to_have_count(0)
    expect(page.locator("#figures")).to_contain_text("±3.175 mm")

    page.select_option("#format", "dxf")
    drawn, stated = save(page, "#download", tmp_path), save(page, "#save", tmp_path)
    document = ezdxf.readfile(drawn)
    assert document.header["$INSUNITS"] == 4
    assert [entity.closed for entity in document.modelspace().query("LWPOLYLINE")] == [True, True]
    assert str(x) in stated.read_text()
    assert main(["build", str(stated), "-o", str(tmp_path / "out"), "--formats", "dxf"]) == 0
    assert (tmp_path / "out" / drawn.name).read_bytes() == drawn.read_bytes()


@needs("chromium")
def test_the_keyboard_moves_pivots_and_runs_the_stroke(page):
    page.locator("#handle-C").press("Shift+ArrowRight")
    expect(field(page, "linkage.pivots.2.x")).to_have_value("80")
    expect(page.locator("#handle-C")).to_be_focused()
    page.locator("#step").press("End")
    expect(page.locator("#position")).to_contain_text("5 mm")
    page.locator("#solid").press("Enter")
    before = page.locator("#solid-view").screenshot()
    page.locator("#solid-view").press("ArrowRight")
    assert page.locator("#solid-view").screenshot() != before
    assert page.evaluate(
        "document.documentElement.scrollHeight <= innerHeight && "
        "document.documentElement.scrollWidth <= innerWidth"
    )


@needs("chromium")
def test_a_slow_answer_never_replaces_a_newer_one(page):
    held = []
    page.route("**/api/design*", lambda route: route.continue_() if held else held.append(route))
    field(page, "load.travel").fill("1")
    field(page, "load.travel").fill("2")
    page.wait_for_timeout(500)
    held[0].continue_()
    expect(page.locator("#status")).to_be_empty()
    expect(page.locator("#figures")).to_contain_text("±2 mm")


@needs("chromium")
def test_roots_are_picked_and_an_opened_spec_stays_text(page, tmp_path):
    page.click("#show-gallery")
    page.click("#sample-castigliano-1")
    expect(page.locator("#roots button")).to_have_count(4)
    page.click("#root-0")
    expect(page.locator("#hinges")).to_contain_text("9.704")

    text = (
        (SAMPLES / "watt.toml").read_text().replace('"7075-T6"', '"<img src=x onerror=alert(1)>"')
    )
    (tmp_path / "mine.toml").write_text(text, "utf-16")
    page.set_input_files("#file", tmp_path / "mine.toml")
    expect(page.locator('[data-field="material.name"] .error')).to_contain_text("<img src=x")
    assert page.locator("img").count() == 0
    field(page, "material.name").select_option("301")
    expect(page.locator("#figures")).to_contain_text("±4 mm")


@needs("chromium")
def test_a_network_is_shown_edited_and_saved(page, tmp_path):
    (tmp_path / "odd.toml").write_text(tomli_w.dumps(oddly_named()), "utf-8")
    page.set_input_files("#file", tmp_path / "odd.toml")
    expect(page.locator("#figures")).to_contain_text(ODD_NAMES[2])
    expect(page.locator("#hinges")).to_contain_text(ODD_NAMES[1])
    expect(page.locator("#handle-A")).to_be_hidden()
    assert page.locator("#figures i").count() == 0
    assert field(page, "load.on").locator("option").all_inner_texts() == ["Stage", "strut"]
    assert '"between":["ground","Stage"]' in field(page, "flexures").input_value()
    field(page, "load.travel").fill("0.5")
    expect(page.locator("#figures")).to_contain_text("±0.5 mm")
    saved = tomllib.loads(save(page, "#save", tmp_path).read_text("utf-8"))
    for key in ("bodies", "flexures", "outputs", "service_loads"):
        assert saved[key] == oddly_named()[key]

    (tmp_path / "twisted.toml").write_text(tomli_w.dumps(twisted()))
    page.set_input_files("#file", tmp_path / "twisted.toml")
    expect(page.locator("#curve-title")).to_have_text("Torque against rotation")
    at_rest = page.locator(".hinge").get_attribute("d")
    page.locator("#step").press("End")
    expect(page.locator("#position")).to_contain_text("°, -50 N·mm")
    assert page.locator(".hinge").get_attribute("d") != at_rest
