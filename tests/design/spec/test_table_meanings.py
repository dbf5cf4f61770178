"""What a table's headings, rows and cell formats are taken to mean."""

import datetime
import zipfile

import openpyxl
import pytest

import leafbar
from leafbar.design.spec.keys import KEYS
from leafbar.design.spec.readers import read_values
from leafbar.sweeps.cases import read_cases
from support import spec


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "a.csv").write_text(text, "utf-8")
        return tmp_path / "a.csv"

    return write


@pytest.fixture
def sheet(tmp_path):
    def write(*rows, shown="General", swap=(b"", b"")):
        """`shown` is the format of A2, and `swap` edits the sheet's XML."""
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        if shown != "General":
            book.active["A2"].number_format = shown
        book.save(tmp_path / "plain.xlsx")
        with (
            zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
            zipfile.ZipFile(tmp_path / "a.xlsx", "w") as edited,
        ):
            for name in plain.namelist():
                data = plain.read(name).replace(b"<v />", b"<v/>").replace(b"<v></v>", b"<v/>")
                edited.writestr(name, data.replace(*swap))
        return tmp_path / "a.xlsx"

    return write


def cases(path):
    return [read_values(case, KEYS) for case in read_cases([], path)]


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Material", "301", "material.name", "301"),
        ("Process", "wire-edm", "process.name", "wire-edm"),
        ("Thickness (mm)", "0.5", "section.hinge_thickness", 0.5),
        ("Plate thickness (in)", "1/8", "section.depth", 3.175),
        ("HINGE THICKNESS (MM)", "0.5", "section.hinge_thickness", 0.5),
        ("TRAVEL IN CM", "0.5", "load.travel", 5),
        ("travel_um", "500", "load.travel", 0.5),
        ("Travel\uff08cm\uff09", "0.5", "load.travel", 5),
        ("Young\u2019s modulus (GPA)", "72", "material.youngs_modulus", 72000),
        ("Modulus (GPa)", "72", "material.youngs_modulus", 72000),
        ("Modulus (%)", "5", "tolerance.modulus", 0.05),
        ("Rotation", "2", "load.rotation", 2),
        ("depth (in)", "1-1/2", "section.depth", 38.1),
        ("depth (in)", "1½", "section.depth", 38.1),
        ("depth (mm)", '1/8"', "section.depth", 3.175),
        ("depth (um)", "1_000", "section.depth", None),
        ("coupler_point (in)", '"[1, -0.5]"', "linkage.coupler_point", (25.4, -12.7)),
        ("depth (in)", "8-Jan", "section.depth", None),
        ("payload (gr)", "50", "load.payload", None),
    ],
)
def test_a_heading_and_its_unit(table, heading, cell, key, value):
    path = table(f"{heading},direction\n{cell},0\n")
    if value is None:
        with pytest.raises(leafbar.SpecError, match=key):
            cases(path)
    else:
        assert cases(path) == [{key: value, "load.direction": 0}]


def test_every_key_heads_its_own_column(table):
    for key in KEYS:
        assert read_cases([], table(f"{key}\n1\n")).names == (key,)


def test_thickness_is_the_hinges_and_says_so(caplog):
    assert read_cases(["thickness=0.4,0.5", "material=PLA"], None).names == (
        "section.hinge_thickness",
        "material.name",
    )
    assert "section.depth" in caplog.text


def test_labels_are_text_that_goes_with_each_design(table):
    text = "Trial\nCase;Travel;Run no.\n007;1,5;1.10\n;2;b\n"
    found = read_cases(["depth=4,5"], table(text))
    assert (found.names, found.label_names) == (
        ("load.travel", "section.depth"),
        ("case", "run_no."),
    )
    assert [
        (*case.values(), *labels.values())
        for case, labels in zip(found, found.labels(), strict=True)
    ] == [(1.5, 4, "007", "1.10"), (1.5, 5, "007", "1.10"), (2, 4, "", "b"), (2, 5, "", "b")]
    assert read_cases(["depth=4,5"], table(text.replace("007", "8"))).digest != found.digest


@pytest.mark.parametrize(
    "rows",
    [
        "Total,3", "TOTAL:,3", "Grand total,3", "Sum,3", "Mean,1.5", "Average (n=2),1.5",
        "Min,1\nMax,2\nStd dev,0.7", "name,travel", "```", "```\nDoes that help?",
    ],
)  # fmt: skip
def test_rows_that_are_no_designs_are_skipped_with_a_note(table, caplog, rows):
    found = cases(table(f"```csv\nname,travel\na,1\nb,2\n{rows}\n"))
    assert found == [{"name": "a", "load.travel": 1}, {"name": "b", "load.travel": 2}]
    assert "row 5 is skipped" in caplog.text


def test_designs_may_have_names_like_summaries(table, caplog):
    text = "name,travel,notes\nmin,1,average\nmax,2,\ntotal-rework,3,\nM,,\n"
    assert [case["name"] for case in cases(table(text))] == ["min", "max", "total-rework", "M"]
    assert not caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "## Cases\n\n| **Name** | `travel` (cm) |\n|:--|--:|\n| a | 1 |\n| **Total** | **1** |\n",
        "name | load.travel\n--- | ---\n- | cm\na | 1\n",
        "+------+--------+\n| name | travel |\n+======+========+\n| a | 10 |\n+------+--------+\n",
        "name,travel\n-----------\na,10\n",
    ],
)
def test_markdown_and_ruled_tables(table, text):
    assert cases(table(text)) == [{"name": "a", "load.travel": 10}]


@pytest.mark.parametrize(
    ("heading", "stored", "shown", "meant"),
    [
        ("tolerance.modulus (%)", 0.05, "0%", 0.05),
        ("tolerance.modulus", 0.05, "0.0%", 0.05),
        ("tolerance.modulus (%)", 5, "0.0", 0.05),
        ("tolerance.modulus (%)", 5, '0"%"', 0.05),
        ("tolerance.modulus", 0.4, r"0.0\%", 0.004),
        ("depth", 0.5, '0.00" in"', 12.7),
        ("depth", 0.5, r"0.00\"", 12.7),
        ("depth (in)", 0.125, "# ?/?", 3.175),
        ("depth", 5, '[Red]#,##0.00_);"none"', 5),
        ("youngs_modulus", 72000, '0.0," GPa"', 72000),
    ],
)
def test_a_cell_means_what_it_shows(sheet, heading, stored, shown, meant):
    ((value,),) = (case.values() for case in cases(sheet([heading], [stored], shown=shown)))
    assert value == pytest.approx(meant)


@pytest.mark.parametrize(
    ("heading", "stored", "shown", "words"),
    [
        ("depth (in)", datetime.datetime(2025, 1, 8), "d-mmm", "is a date"),
        ("depth", 0.125, "# ??/??", "Add its unit"),
        ("depth (mm)", 0.05, "0%", "not a length"),
    ],
)
def test_a_cell_that_shows_something_else_is_refused(sheet, heading, stored, shown, words):
    with pytest.raises(leafbar.SpecError, match=words):
        cases(sheet([heading], [stored], shown=shown))


def test_a_formula_that_gives_empty_text_is_an_empty_cell(sheet):
    swap = (b'<c r="B2">', b'<c r="B2" t="str">')
    path = sheet(["travel", "depth"], [4, '=IF(A2>4,10,"")'], swap=swap)
    assert cases(path) == [{"load.travel": 4}]


def test_a_sum_needs_no_label_to_be_skipped(sheet, caplog):
    rows = (["travel", "depth"], [1, 2], [2, "=SUM(A2:A3)"], ["=SUM(A2:A3)"])
    path = sheet(*rows, swap=(b"<v/>", b"<v>3</v>"))
    assert [case["section.depth"] for case in cases(path)] == [2, 3]
    assert "row 4 is skipped" in caplog.text


def test_a_measured_table_has_the_same_rules(table):
    def measured(text):
        changes = {"beam_table": str(table(text)), "specimen_length": 100}
        changes |= {"beam_length": None, "beam_direction": None}
        read = spec("cupholder", **{f"two_pose__{key}": value for key, value in changes.items()})
        return read.values["two_pose.beam_table"]

    text = "No.,X (IN),Y (IN),Angle,Force angle,Offset\n1,2,2 1/2,80,90,5\nMean,2,2.5,80,90,5\n"
    assert measured(text) == ((50.8, 63.5, 80, 90, 5),)
    with pytest.raises(leafbar.SpecError, match="no column for offset"):
        measured("x,y,angle,force_angle\n50,60,80,90\n")
