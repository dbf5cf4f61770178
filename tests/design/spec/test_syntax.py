import json
import random
from pathlib import Path

import pytest

import leafbar
from leafbar.design.spec.source import parse, parse_setting
from support import SAMPLES, spec


def refusal(text, name):
    with pytest.raises(leafbar.SpecError) as error:
        parse(text.encode(), Path(name))
    return str(error.value)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("depth = 0,5", "decimal comma"),
        ("depth = 0,5 mm", "decimal comma"),
        ("point = [1,05, 2]", "decimal comma"),
        ("depth = .5", "zero before its point"),
        ("point = [0, -.5]", "zero before its point"),
        ("depth = 5.  # as in 0,5", "ends in a point"),
        ("depth = 05", "leading zero"),
        ("depth = “4 mm”", "curly quotes"),
        ("depth = 4 mm", "with a unit needs quotes"),
        ("depth = 4mm", "with a unit needs quotes"),
        ("share = 5%", "with a unit needs quotes"),
        ("depth = 1/8", "fraction"),
        ("depth = 2 * 4", "sum"),
        ("depth = 72 000", "gap in its digits"),
        ("angle = −5", "dash"),
        ("both_ways = True", "lower case"),
        ("both_ways = no", "true or false"),
        ("depth: 4", "colon"),
        ("depth 4", "no ="),
        ("depth =", "no value"),
        ("depth = 4,", "separator"),
        ("depth = 4  // mm", "comment starts with #"),
        ("hinge thickness = 4", "no spaces"),
        ("grade = 7075-T6", "Text needs quotes"),
        ("contour = sharp", "Text needs quotes"),
        ('contour = "sharp', "quote is not closed"),
        ("point = (1, 2)", "round brackets"),
        ("point = [1 2]", "comma between"),
        ("point = [0,5; 2]", "comma between"),
        ("point = [[0, 0], [1, 2]", "not closed"),
        ("point = [1, 2]]", "too many"),
        (r'table = "C:\data\a.csv"', "backslash"),
        ("```", "Markdown fence"),
        ("[load", "closing bracket"),
        ("[process]", "table is given twice"),
        ('name = "stage"', "twice under [process]. The part's own name goes above"),
    ],
)
@pytest.mark.parametrize("rest", ["", "\n[design]\nsafety_factor = 2\n"])
def test_a_slip_in_toml_is_named_with_its_line(line, cause, rest):
    message = refusal(f'[process]\nname = "fdm"\n{line}\n{rest}', "a.toml")
    assert "line 3," in message
    assert cause in message


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('"depth": 4,', "no comma after the last"),
        ('"depth": 0,5', "decimal comma"),
        ('"depth": .5', "zero before"),
        ('"depth": 5.', "ends in a point"),
        ('"depth": 4 mm', "with a unit"),
        ("'depth': 4", "double quotes only"),
        ("depth: 4", "key needs double quotes"),
        ('"depth" = 4', "has an ="),
        ('"both_ways": True', "lower case"),
        ('"depth": 4 // mm', "no comments"),
        ('"depth": 4 "travel": 2', "comma or a closing bracket"),
        ("“depth”: 4", "curly"),
    ],
)
def test_a_slip_in_json_is_named_with_its_line(line, cause):
    message = refusal(f'{{"name": "it\'s #1",\n{line}\n}}', "a.json")
    assert "line 2," in message
    assert cause in message


def test_a_json_file_that_is_cut_short_or_is_toml():
    assert "is empty" in refusal("\n", "a.json")
    assert "ends too soon" in refusal('{"load": {"travel": 1}', "a.json")
    assert "looks like TOML" in refusal((SAMPLES / "watt.toml").read_text(), "a.json")


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("section.depth=0,5", "decimal point"),
        ("linkage.coupler_point=[25,5, 60]", "decimal comma"),
        ("linkage.coupler_point=[.5, 60]", "zero before"),
        ("linkage.coupler_point=[1 in, 2 in]", "needs quotes"),
        ("load.name=stage", "above the first"),
    ],
)
def test_a_slip_in_a_setting(setting, cause):
    with pytest.raises(leafbar.SpecError, match=cause):
        spec(**dict([parse_setting(setting)]))


def test_any_slip_of_the_keyboard_ends_in_a_message_with_a_true_line():
    rng, messages = random.Random(0), 0
    texts = {
        "a.toml": (SAMPLES / "roberts.toml").read_text(),
        "a.json": json.dumps(spec().to_dict(), indent=1),
    }
    for name, text in list(texts.items()) * 500:
        at = rng.randrange(len(text))
        slip = text[:at] + rng.choice(["", *"\n\"',.:=[]{}#\\ x0"]) + text[at + rng.randrange(3) :]
        try:
            parse(slip.encode(), Path(name))
        except leafbar.SpecError as error:
            if "at line" in str(error):
                number = int(str(error).split("at line ")[1].split(",")[0])
                assert repr(slip.split("\n")[number - 1].strip()[:80]) in str(error)
                messages += 1
    assert messages > 400
