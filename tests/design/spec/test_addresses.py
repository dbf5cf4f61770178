"""Overrides and sweeps that name a part of a key."""

import pytest
from drawn_stage import network, tables

import leafbar
from leafbar.design.spec.overrides import value_of, with_values
from leafbar.design.spec.reader import from_entries
from leafbar.design.spec.source import parse_setting
from leafbar.sweeps.cases import read_cases
from support import spec


def test_a_change_reaches_into_a_list_by_name_or_number():
    settings = (
        "Flexures.Left-leaf.start.X=0.6 cm",
        "flexures.left_leaf.end.x=6",
        "flexures.2.thickness=0.3",
        "flexures.3.contour=",
        "outputs.tip.point.y=45",
        "service_loads.1.force.x=1 kN",
        "bodies.stage.outline.3.x=70",
    )
    drawn = tables()
    changed = leafbar.read_spec(drawn, dict(map(parse_setting, settings)))
    first, second, third = changed.task.flexures
    assert (first.point, second.thickness, third.contour) == (6 + 20j, 0.3, "corner-filleted")
    assert (changed.outputs[0].point, changed.service_loads[0].force) == (60 + 45j, 1000 - 2j)
    assert dict(changed.task.outlines)["Stage"][2] == 70 + 50j
    assert drawn == tables()


@pytest.mark.parametrize("name", ["v1.2", "start", "a.at.x", "Größe 1", "b", "2"])
def test_any_name_can_be_reached(name):
    named = network({"flexures.1.name": name}).to_dict()
    (key,) = read_cases([f"flexures.{name}.thickness=1"], None).names
    assert [it.thickness for it in leafbar.read_spec(named, {key: 1}).task.flexures] == [
        1,
        None,
        0.4,
    ]


def test_one_hinge_of_four_is_changed():
    plain = spec("linear-stage", **{"section.hinge_thickness": 0.5})
    assert value_of(plain.values, "section.hinge_thickness.B") == 0.5
    changed = leafbar.read_spec(plain.to_dict(), {"section.hinge_thickness.B": 0.4})
    assert changed.section.hinge_thicknesses == (0.5, 0.4, 0.5, 0.5)


def test_a_sweep_varies_parts_in_their_own_units(tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text("flexures.Left-leaf.thickness (in),outputs.tip.point.y [cm]\n0.02,4.5\n")
    ranges = ["service_loads.1.force.x=-1 kN:1 kN:2", "flexures.foot.angle=80 deg:90 deg:1"]
    cases, values = read_cases(ranges, path), network().values
    specs = [from_entries(with_values(values, case)) for case in cases]
    found = [[value_of(one.values, name) for name in cases.names] for one in specs]
    assert found == [[0.508, 45, -1000, 80], [0.508, 45, 1000, 80]]
    assert read_cases(["section.hinge_thickness.b=1"], None).names == ("section.hinge_thickness.B",)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("flexures.fot.thickness", 'called "fot". Did you mean "foot"'),
        ("flexures.foot.thicknes", "Did you mean thickness"),
        ("flexures.foot.strat.x", "Did you mean start"),
        ("flexures.thickness", "flexures.NAME.thickness"),
        ("flexures.foot.at.z", "like flexures.foot.at.x"),
        ("flexures.foot.angle.x", "like flexures.foot.angle"),
        ("flexures.foot.start.x", "flexures.foot.start is missing"),
        ("service_loads.0.moment", 'Use one of: "1"'),
        ("bodies.stage.outline.5.x", "has only 4 points"),
    ],
)
def test_a_part_that_is_not_there_is_refused(name, words):
    with pytest.raises(leafbar.SpecError, match=words):
        network({name: 1})


def test_names_that_a_key_cannot_tell_apart_need_their_numbers():
    named = network({"flexures.foot.name": "left leaf"}).to_dict()
    with pytest.raises(leafbar.SpecError, match="entries 1 and 2"):
        leafbar.read_spec(named, {"flexures.left-leaf.thickness": 1})
