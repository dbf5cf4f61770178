import openpyxl

from leafbar.cli import main
from support import SAMPLES


def test_labels_reach_the_table_as_text_also_after_a_resume(tmp_path):
    cases, book, rows = (tmp_path / name for name in ("cases.csv", "t.xlsx", "t.xlsx.csv"))
    cases.write_text("Case,Thickness (mm),Material\n007,0.5,7075-T6\n1.10,0.6,\n=A1,0.7,\n")
    arguments = ["sweep", SAMPLES / "linear-stage.toml", "--cases", cases, "-o", book, "--jobs", 1]
    assert main(list(map(str, arguments))) == 0
    rows.write_bytes(b"".join(rows.read_bytes().splitlines(keepends=True)[:2]))
    book.unlink()
    assert main(list(map(str, arguments))) == 0
    assert [row[1:3] for row in openpyxl.load_workbook(book).active.values] == [
        ("case", "section.hinge_thickness"),
        ("007", 0.5),
        ("1.10", 0.6),
        ("'=A1", 0.7),
    ]
