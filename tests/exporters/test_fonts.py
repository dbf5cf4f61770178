import io

import numpy as np
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.image import imread

from leafbar.exporters.figures import save

# Code points of a private plane, which no font on the machine has.
SQUARE, ABSENT = "\U0010abcd", "\U0010abce"


def square_font(path):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 1000), (1000, 1000), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "square"])
    font.setupCharacterMap({ord(SQUARE): "square"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "square": (1000, 0)})
    font.setupHorizontalHeader(ascent=1000, descent=0)
    font.setupNameTable({"familyName": "Square", "styleName": "Regular", "psName": "Square"})
    font.setupOS2()
    font.setupPost()
    font.save(path)
    return str(path)


def written(words, kind="png"):
    figure = Figure(figsize=(2, 2), dpi=72)
    figure.text(0.2, 0.2, words, fontsize=50, weight="bold")
    return save(figure, kind)


def test_a_letter_comes_from_a_font_that_was_installed_lately(tmp_path, monkeypatch, caplog):
    manager, font = font_manager.fontManager, square_font(tmp_path / "square.ttf")
    monkeypatch.setattr(manager, "ttflist", list(manager.ttflist))
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [font])
    ink = np.sum(imread(io.BytesIO(written(SQUARE)))[..., 0] < 0.5)
    assert 49**2 <= ink <= 51**2
    assert b"Square" in written(SQUARE, "pdf")
    assert not caplog.messages


def test_the_user_is_told_once_of_a_letter_that_no_font_has(caplog):
    assert written(ABSENT) == written(ABSENT) == written("\N{REPLACEMENT CHARACTER}")
    (message,) = caplog.messages
    assert f"No installed font has {ABSENT}" in message
