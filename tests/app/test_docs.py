import re

import pytest

import leafbar
from leafbar.cli import main
from leafbar.design.library.materials import library
from leafbar.design.spec.keys import KEYS
from support import ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def test_the_readmes_spec_prints_what_it_shows(tmp_path, capsys):
    (tmp_path / "roberts.toml").write_text(blocks(PAGES[0], "toml")[0])
    assert (
        main(["build", str(tmp_path / "roberts.toml"), "-o", str(tmp_path), "--formats", "json"])
        == 0
    )
    assert capsys.readouterr().out.startswith(blocks(PAGES[0], "text")[0])


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run(page, tmp_path, monkeypatch, capsys):
    (tmp_path / "samples").symlink_to(SAMPLES)
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


def test_links_lead_somewhere_and_everything_public_is_described():
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src=")([\w./-]+)', page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
    text = "".join(page.read_text("utf-8") for page in PAGES)
    names = [*(key.split(".")[-1] for key in KEYS), *leafbar.__all__, *library()]
    assert [name for name in names if not re.search(rf"[`.]{re.escape(name)}[`( ]", text)] == []
