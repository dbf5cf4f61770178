import itertools
import math
from collections import defaultdict

import pytest

import leafbar
from leafbar.design.library.material_names import plain, spellings
from leafbar.design.library.materials import library
from leafbar.design.studies.single_hinge.spec import read_hinge
from support import SAMPLES, part, spec

WHOLE = [name for name, entry in library().items() if "yield_strength" in entry]


def saved(name, /, **changes):
    """The spec that a result holds, edited by hand."""
    tables = spec(material__name=name).to_dict()
    tables["material"] |= changes
    return tables


def test_any_new_name_brings_its_own_values():
    fresh = {name: spec(material__name=name) for name in WHOLE}
    for old, new in itertools.product(WHOLE, repeat=2):
        changed = leafbar.read_spec(fresh[old].to_dict(), {"material.name": new})
        assert changed.material == fresh[new].material
        assert changed.tolerance == fresh[new].tolerance


@pytest.mark.parametrize("sample", ["sla-stage", "castigliano-1"])
def test_own_values_give_way_except_those_that_come_with_the_name(sample):
    material = spec(sample, material__density=2800, material__name="7075").material
    assert (material.youngs_modulus, material.yield_strength) == (72000, 503)
    assert (material.density, material.overrides) == (2800, ("density",))


def test_the_same_name_keeps_its_overrides_and_an_unknown_one_takes_none():
    tables = saved("7075-T6", yield_strength=400)
    assert leafbar.read_spec(tables, {"material.name": "al 7075"}).material.yield_strength == 400
    with pytest.raises(leafbar.SpecError, match="not in the library"):
        leafbar.read_spec(tables, {"material.name": "316"})
    assert spec("castigliano-1", material__name="S235").material.youngs_modulus == 210000


def test_a_single_hinge_follows_the_same_rule(tmp_path):
    text = (SAMPLES / "single-hinge/notch.toml").read_text()
    (tmp_path / "a.toml").write_text(text.replace("[material]", "[material]\nyield_strength = 400"))
    assert read_hinge(tmp_path / "a.toml", {"material.name": "ABS"}).material.yield_strength == 44.1


@pytest.mark.parametrize(
    ("old", "changes"),
    [
        ("7075-T6", {"name": "PLA"}),
        ("301", {"name": "301 quarter hard"}),
        ("301", {"name": "304", "yield_strength": 1060}),
        ("PETG", {"name": "ABS", "youngs_modulus": 3000}),
    ],
)
def test_editing_only_the_name_is_refused(old, changes):
    with pytest.raises(leafbar.SpecError, match=f"has the values of {old}"):
        leafbar.read_spec(saved(old, **changes))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"name": "316"}, "has the values of 7075-T6"),
        ({"name": "PLA", "density": 2800}, "far from"),
    ],
)
def test_values_that_look_like_another_materials_get_a_warning(changes, words):
    assert words in " ".join(leafbar.read_spec(saved("7075-T6", **changes)).warnings)


def test_a_caution_outlives_a_result_but_not_an_override():
    assert "temper" in " ".join(leafbar.read_spec(saved("50CrV4")).warnings)
    assert not leafbar.read_spec(saved("50CrV4", yield_strength=1000)).warnings


def test_values_that_the_library_once_had_stay_in_force():
    old = leafbar.read_spec(saved("PETG", youngs_modulus=3000)).material
    assert (old.youngs_modulus, old.overrides) == (3000, ("youngs_modulus",))
    tables = saved("7075-T6")
    del tables["material"]["fatigue_cycles"]
    assert leafbar.read_spec(tables, {"design.fatigue_life": 1e7}).fatigue.strength == 159


@pytest.mark.parametrize(
    ("written", "name", "strength"),
    [
        ("Delrin", "POM", 67.3),
        ("Al 7075 T651", "7075-T651", 503),
        ("EN AW-6061", "6061-T6", 276),
        ("SUS304", "304", 215),
        ("304 stainless steel", "304", 215),
        ("301 ¼ hard", "301 quarter hard", 515),
        ("SS 301 1/2 hard", "301 half hard", 760),
        ("301", "301", 930),
        ("Nylon 6", "PA6", 70.5),
    ],
)
def test_common_names(written, name, strength):
    material = spec(material__name=written).material
    assert (material.name, material.yield_strength) == (name, strength)


def test_no_spelling_names_two_materials():
    owners = defaultdict(set)
    for name, entry in library().items():
        for spelling in spellings(name, entry):
            owners[plain(spelling)].add(name)
    assert max(map(len, owners.values())) == 1


@pytest.mark.parametrize(
    "name",
    ["316", "304L", "7075-O", "aluminium 7075-O", "6061-T4", "7076-T6", "301 annealed", "PA66",
     "PET", "PE", "nylon", "silicone", "polyethylene", "titanium grade 2", "stainless steel 302"],
)  # fmt: skip
def test_another_grade_is_not_a_typo(name):
    with pytest.raises(leafbar.SpecError, match="not in the library") as error:
        spec(material__name=name)
    assert "Did you mean" not in str(error.value)


def test_aluminium_goes_on_weakening_and_printed_plastics_scatter():
    at, beyond = (spec(design__fatigue_life=life) for life in (5e8, 5e9))
    assert at.fatigue.strength == pytest.approx(159)
    slope = math.log(159 / 503) / math.log(5e5)
    assert beyond.fatigue.strength == pytest.approx(159 * 10**slope)
    assert "no endurance limit" in " ".join(beyond.warnings)
    nylon = spec(material__name="PA12")
    low, high = (nylon.material.youngs_modulus * (1 + s * nylon.tolerance.modulus) for s in (-1, 1))
    assert low <= 1500 < 1800 <= high
    assert "scatters more" in " ".join(spec("sls-roberts", tolerance__modulus=0.03).warnings)


@pytest.mark.parametrize(
    ("written", "name"),
    [("edm", "wire-edm"), ("Water jet", "waterjet"), ("CNC", "milling"), ("FFF", "fdm")],
)
def test_common_names_of_processes(written, name):
    assert spec(process__name=written).process.name == name


@pytest.mark.parametrize(
    ("written", "hinted"), [("slm", False), ("ebm", False), ("plasma", False), ("lazer", True)]
)
def test_another_process_is_not_a_typo(written, hinted):
    with pytest.raises(leafbar.SpecError, match="is not known") as error:
        spec(process__name=written)
    assert ("Did you mean" in str(error.value)) == hinted


def test_the_least_wall_follows_the_line_and_the_jet():
    fine = {"material__name": "PP", "process__name": "fdm", "section__hinge_thickness": 0.4}
    assert part(**fine, process__line_width=0.2).design.hinges[0].thickness == 0.4
    with pytest.raises(leafbar.InfeasibleError, match=r"needs 1\.2 mm.*process\.line_width"):
        part(**fine, process__line_width=0.6)
    assert spec(**fine, process__line_width=0.2, process__min_wall=1).process.min_wall == 1
    assert spec(process__name="waterjet", process__kerf=0.3).process.min_wall == pytest.approx(0.3)
