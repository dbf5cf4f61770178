import cmath
import copy
import json
import math
import random
import tomllib

import pytest
from drawn_stage import TEXT, box, network, tables

import leafbar
from leafbar.design.mechanics.layout import Mark, ServiceLoad
from leafbar.design.spec.tasks import DrawnFlexure
from leafbar.exporters.spec_file import as_toml

LEAF = "flexures.left-leaf"
FILLETED = "corner-filleted"
REACTING = {"load.reacts_on": "strut", "load.reacts_at": [55, 20]}
TURNING = {"load.travel": None, "load.point": None, "load.rotation": 2}


def leaf(start, end, first="ground", second="Stage", **more):
    return {"between": [first, second], "start": start, "end": end, **more}


def test_a_network_is_read_as_drawn():
    spec = network()
    assert spec.task.flexures == (
        DrawnFlexure("Left-leaf", ("ground", "Stage"), 5 + 20j, 1j, 40, None, FILLETED, None, 4),
        DrawnFlexure("foot", ("ground", "strut"), 55 + 5j, 1j, None, None, FILLETED, None, 4),
        DrawnFlexure("3", ("strut", "Stage"), 55 + 35j, 1j, None, 0.4, "circular", None, 4),
    )  # fmt: skip
    assert dict(spec.task.outlines)["Stage"] == (40j, 60 + 40j, 60 + 50j, 50j)
    assert spec.outputs == (Mark("tip", "Stage", 60 + 50j),)
    assert spec.service_loads == (ServiceLoad(Mark("service load 1", "Stage", 30 + 50j), -2j, 0),)
    assert (spec.method, spec.load.both_ways, spec.warnings) == ("nonlinear", True, ())


def test_units_and_letter_case_do_not_matter():
    text = TEXT
    for old, new in (
        ("[[flexures]]", "[[Flexures]]"),
        ("end = [5, 40]", 'END = ["0.5 cm", "4 cm"]'),
        ("thickness = 0.4", 'Thickness = "400 µm"'),
        ("force = [0, -2]", 'force = [0, "-0.002 kN"]'),
        ('on = "Stage"', 'on = "stage"'),
    ):
        text = text.replace(old, new)
    assert leafbar.read_spec(tomllib.loads(text)) == network()
    assert network({"flexures.foot.between": ["Ground", "strut"]}).task == network().task


def test_an_outline_may_run_either_way_and_be_closed():
    corners = box(0, 40, 60, 50)[::-1]
    found = dict(network({"bodies.stage.outline": [*corners, corners[0]]}).task.outlines)
    assert found == dict(network().task.outlines)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        REACTING,
        TURNING,
        {"load.travel": None, "load.torque": "-0.2 N·m", "design.rigid_bodies": True},
        {"process.name": "milling", "section.contour": "sharp", "outputs.tip.name": 'Ü "<b>" 1.5'},
    ],
)
def test_a_network_is_read_again_as_it_was(tmp_path, changes):
    spec = network({"name": "part"} | changes)
    (tmp_path / "a.toml").write_bytes(as_toml(spec.values))
    (tmp_path / "a.json").write_text(json.dumps({"format_version": 1, "spec": spec.to_dict()}))
    for again in (spec.to_dict(), tmp_path / "a.toml", tmp_path / "a.json"):
        assert leafbar.read_spec(again) == spec


def test_a_default_that_follows_other_keys_is_not_recorded():
    moved = leafbar.read_spec(network(REACTING).to_dict(), {"load.reacts_at": [30, 20]})
    assert moved.load.direction == 1j
    pushed = leafbar.read_spec(network(TURNING).to_dict(), {"load.point": [30, 45]})
    assert not pushed.load.by_torque


def test_an_actuator_between_two_bodies_pushes_them_apart():
    load = network(REACTING).load
    assert load.reacts == Mark("load.reacts_at", "strut", 55 + 20j)
    assert load.direction == pytest.approx(cmath.rect(1, 0.75 * math.pi))
    assert network(REACTING | {"load.direction": 90}).load.direction == 1j
    grounded = network({"load.reacts_on": "Ground", "load.reacts_at": [30, 0]}).load
    assert (grounded.reacts, grounded.direction) == (None, 1j)


def test_a_rotation_with_no_point_is_driven_by_a_torque():
    load = network(TURNING).load
    assert (load.by_torque, load.torque, load.point) == (True, None, None)
    assert not network(TURNING | {"load.point": [30, 45]}).load.by_torque


def test_each_flexure_has_the_fillets_that_the_process_leaves():
    def cut(changes):
        spec = network(changes)
        return [(it.contour, it.fillet_radius) for it in spec.task.flexures], spec.warnings

    own = {"section.fillet_radius": 0, "flexures.foot.fillet_radius": 0.7}
    assert cut(own) == ([("sharp", None), ("corner-filleted", 0.7), ("circular", None)], ())
    found, (warning,) = cut(own | {"process.min_radius": 0.3})
    assert found == [("corner-filleted", 0.3), ("corner-filleted", 0.7), ("circular", None)]
    assert warning.startswith('The flexure "Left-leaf" has fillets of 0.3 mm')


def test_the_common_thickness_is_needed_or_solved_only_where_it_is_used():
    own = {f"{LEAF}.thickness": 0.6, "flexures.foot.thickness": 0.3}
    assert network(own | {"section.hinge_thickness": None}).warnings == ()
    assert "section.hinge_thickness is not used" in network(own).warnings[0]
    assert network({"load.force": 3}).section.hinge_thickness is None
    assert network(TURNING | {"load.torque": 3}).section.hinge_thickness is None


def test_a_key_that_a_flexure_does_not_use_gets_a_warning():
    (warning,) = network({"flexures.3.fillet_radius": 1}).warnings
    assert warning.startswith("flexures.3.fillet_radius is not used")


@pytest.mark.parametrize(
    "changes",
    [
        {f"{LEAF}.start.y": 0.005},
        {f"{LEAF}.start.y": -0.005},
        {f"{LEAF}.end.x": 50},
        {f"{LEAF}.start.y": -0.003, "load.force": 3},
        {"flexures.foot.angle": -100},
        {"bodies.stage.outline": None, "features.coupler_holes": 2},
    ],
)
def test_what_is_only_near_a_fault_is_read(changes):
    assert len(network(changes).task.flexures) == 3


ONLY_LEAVES = {"flexures": [leaf([5, 0], [5, 40]), leaf([55, 0], [55, 40])]}
ISLAND = {"name": "island", "outline": box(20, 15, 30, 25)}
MOORING = leaf([25, 25], [25, 40], "island")


@pytest.mark.parametrize(
    ("changes", "more", "words"),
    [
        ({"flexures.3.name": "foot"}, {}, 'Two flexures are named "foot". Rename'),
        ({"flexures.3.name": "FOOT"}, {}, '"foot" and "FOOT" of flexures differ only'),
        ({"flexures.foot.name": "3"}, {}, "goes by its number"),
        ({"flexures.3.name": "stage"}, {}, '"stage" is the name of both'),
        ({}, {"bodies": [{"name": "Stage"}]}, 'Two bodies are named "Stage"'),
        ({"flexures.3.between": ["strut", "stage"]}, {}, '"Stage" and "stage" of bodies differ'),
        ({}, {"outputs": tables()["outputs"]}, 'Two outputs are named "tip"'),
        ({}, {"bodies": [ISLAND]}, '"island" has no flexure'),
        ({"bodies.stage.name": "table"}, {}, '"table" has no flexure.* by flexures: "Stage"'),
        ({}, {"bodies": [{"outline": box(0, 0, 1, 1)}]}, "bodies.3.name is missing"),
        ({}, {"flexures": [leaf([20, 9], [30, 9], "a", "b")]}, 'joins the bodies "a", "b" to'),
        ({"flexures": [leaf([5, 0], [5, 40], "base")]}, {}, 'No flexure is on "ground"'),
        ({"flexures.foot.between": ["strut", "strut"]}, {}, "foot.between .* to itself"),
        ({"flexures.3.between": ["strut", "Stgae"]}, {}, '"Stgae", which .* mean "Stage"'),
        ({"flexures.3.between": None}, {}, "flexures.3.between is missing"),
        ({"load.on": "stag"}, {}, 'load.on = "stag" is not a body .* mean "Stage"'),
        ({"load.on": None}, {}, "load.on is missing"),
        ({"load.on": "ground"}, {}, 'load.on = "ground" is fixed'),
        ({"load.point": None}, {}, "load.point is missing"),
        ({"outputs.tip.on": "ground"}, {}, "outputs.tip.on .* is fixed"),
        ({"service_loads.1.on": "coupler"}, {}, "service_loads.1.on .* not a body"),
        ({"service_loads.1.force": None}, {}, "service_loads.1.force is missing"),
        (REACTING | {"load.reacts_on": "arm"}, {}, "load.reacts_on .* not a body"),
        (REACTING | {"load.reacts_on": "Stage"}, {}, "is the driven body too"),
        (REACTING | {"load.reacts_at": [30, 45]}, {}, "has no direction"),
        ({"load.reacts_on": "strut"}, {}, "load.reacts_at is missing"),
        ({"load.reacts_at": [0, 0]}, {}, "load.reacts_on is missing"),
        (TURNING | {"load.torque": -1}, {}, "turns against load.rotation"),
        ({}, {"flexures": [{"Thicknes": 1}]}, "flexures.4.thicknes .* mean thickness"),
        ({}, {"flexures": [{"radius": 1}]}, "mean fillet_radius"),
        ({}, {"flexures": [{"at": [0, 0], "AT": [0, 0]}]}, "flexures.4.at is given twice"),
        ({"flexures.foot.thickness": "2 N"}, {}, 'flexures.foot.thickness = "2 N" is not a length'),
        ({"flexures.foot.angle": None}, {}, "flexures.foot.angle is missing"),
        ({f"{LEAF}.angle": 90}, {}, "Left-leaf.angle = 90 conflicts with start"),
        ({f"{LEAF}.end": [5, 0]}, {}, "is at the flexure's start"),
        ({"flexures": []}, {}, "is empty"),
        ({"flexures": None}, {}, "flexures is missing"),
        ({}, {"flexures": [{}] * 198}, "201 .*limit is 200"),
        ({"linkage.ground": 50}, {}, "just one of"),
        ({"design.method": "castigliano"}, {}, "design.method .* does not apply"),
        ({"design.hinge_lengths": [1] * 4}, {}, "is for a four-bar"),
        ({"load.height": 4}, {}, "is for a four-bar"),
        ({"section.contour": ["sharp"] * 4}, {}, "is for a four-bar"),
        ({"section.hinge_thickness.B": 1}, {}, "is for a four-bar"),
        ({"section.hinge_thickness": None}, {}, "section.hinge_thickness is missing"),
        ({"section.link_thickness": 0.5}, {}, "leaves no shoulder"),
        ({"tolerance.thickness": 0.22}, {}, "half the hinge thickness of 0.4"),
        ({"load.force": 1, f"{LEAF}.thickness": 1, "flexures.2.thickness": 1}, {}, "has its own"),
        (ONLY_LEAVES | {"load.force": 1}, {}, "load.force = 1 follows from"),
        ({"features.coupler_holes": 2}, {}, '"Stage" has an outline'),
        ({"bodies.stage.outline.3": [-30, 50]}, {}, '"Stage" crosses or touches itself at'),
        ({"bodies.stage.outline": [[0, 40], [1, 40], [9, 40]]}, {}, "encloses no area"),
        ({"bodies.stage.outline": [[0, 40], [1, 40], [0, 40]]}, {}, "2 distinct corners"),
        ({"bodies.stage.outline": box(0, 0, 60, 50)}, {}, '"ground" and "Stage" overlap or touch'),
        ({}, {"flexures": [leaf([10, 0], [2, 40])]}, r'"Left-leaf" and "4" cross .* at \[[45]'),
        ({}, {"flexures": [leaf([5.4, 0], [5.4, 40])]}, '"Left-leaf" and "4" cross or overlap'),
        ({"flexures.3.at": [55, 5]}, {}, '"foot" and "3" cross or overlap'),
        ({"flexures.3.at": [5.1, 20]}, {}, '"Left-leaf" and "3" cross or overlap'),
        ({}, {"bodies": [ISLAND], "flexures": [MOORING, leaf([30.2, 0], [30.2, 40])]},
         '"5" runs into the body "island"'),
        ({f"{LEAF}.start.y": -10}, {}, '"Left-leaf" runs into the body "ground"'),
        ({f"{LEAF}.start.y": 0.006}, {}, r'0.006 mm outside the outline of "ground".* \[5, 0\]'),
        ({f"{LEAF}.end.y": 41}, {}, r'Left-leaf.end = \[5, 41\] is 1 mm inside .* "Stage"'),
        ({f"{LEAF}.start.y": 0.005, "load.force": 3}, {}, "0.005 mm outside"),
        ({f"{LEAF}.between": ["Stage", "ground"]}, {}, "seem swapped"),
        ({"flexures.foot.at.y": -1}, {}, 'foot.at .* within the outline of "ground"'),
        ({"flexures.foot.angle": 0}, {}, '"foot".* misses the outline of "ground"'),
        ({}, {"flexures": [{"between": ["ground", "Stage"], "at": [30, 60], "angle": 90}]},
         "on the same side"),
        ({"flexures.3.at": [30, -20]}, {}, 'into the body "ground" before it reaches "Stage"'),
        ({f"{LEAF}.fillet_radius": 20}, {}, "Left-leaf.end .* no room for two fillets"),
        ({"load.point.y": 39}, {}, 'load.point .* 1 mm outside the outline of "Stage"'),
        ({"outputs.tip.point.x": 62}, {}, "outputs.tip .* 2 mm outside"),
        ({"service_loads.1.point.y": 53}, {}, "service_loads.1 .* 3 mm outside"),
        ({"features.mounting_positions": [[9, -5], [9, -14]]}, {}, '4 mm outside .* "ground"'),
    ],
)  # fmt: skip
def test_a_fault_is_named(changes, more, words):
    with pytest.raises(leafbar.SpecError, match=words):
        network(changes, **more)


@pytest.mark.parametrize("heading", ["[outputs]", "[outputs.tip]"])
def test_single_brackets_are_explained(heading):
    with pytest.raises(leafbar.SpecError, match="double brackets"):
        leafbar.read_spec(tomllib.loads(TEXT.replace("[[outputs]]", heading)))


def test_the_largest_network_is_read_from_its_result(tmp_path):
    names = ["ground", *(f"disc {number}" for number in range(200))]
    rim = [cmath.rect(4, 2 * math.pi * step / 500) for step in range(500)]
    drawn = tables() | {"outputs": [], "service_loads": []}
    drawn["load"] = {"on": names[-1], "point": [2000, 0], "force": 1}
    drawn["bodies"] = [
        {
            "name": name,
            "outline": [[10 * place + it.real, it.imag] for it in rim[:: 1 if place < 50 else 25]],
        }
        for place, name in enumerate(names)
    ]
    drawn["flexures"] = [
        leaf([10 * place + 4, 0], [10 * place + 6, 0], *names[place : place + 2])
        for place in range(200)
    ]
    (tmp_path / "a.json").write_text(json.dumps({"format_version": 1, "spec": drawn}))
    task = leafbar.read_spec(tmp_path / "a.json").task
    assert (len(task.flexures), len(task.outlines), len(task.outlines[0][1])) == (200, 201, 500)


ODD = [
    None, 0, -1, 5, 40, 1e6, 1e-6, 1e300, math.nan, True, "", "ground", "Stage", "strut", "a.b",
    "1 N", "[1,", [], [[]], [0, 0], [5, 40], [1e6, -1e6], [[0, 0]] * 3, ["Stage", "ground"],
    box(0, 0, 1e-6, 1e-6), box(-1e6, -1e6, 1e6, -20), {}, {"a": 1}, [{}], [{1: 2}], [1] * 4,
]  # fmt: skip
FIELDS = ["name", "at", "angle", "start", "thickness", "fillet_radius", "outline", "moment", "on",
          "torque", "rotation", "force", "reacts_on", "reacts_at", "by"]  # fmt: skip


def mangle(node, chance):
    """Change, copy, remove or add one thing, at any depth."""
    place = chance.choice(list(node) if isinstance(node, dict) else range(len(node)))
    value, dice = node[place], chance.random()
    if isinstance(value, dict | list) and value and chance.random() < 0.85:
        mangle(value, chance)
    elif dice < 0.15:
        del node[place]
    elif dice < 0.35 and isinstance(node, list):
        node.append(copy.deepcopy(value))
    elif dice < 0.7 and isinstance(value, int | float):
        node[place] += chance.choice((-40, -5, -1e-7, 0.004, 5, 50))
    else:
        new = isinstance(node, dict) and chance.random() < 0.5
        node[chance.choice(FIELDS) if new else place] = copy.deepcopy(chance.choice(ODD))


@pytest.mark.parametrize("seed", range(3))
def test_a_mangled_network_is_read_or_refused(seed):
    chance, read = random.Random(seed), 0
    for _ in range(500):
        drawn = tables()
        for _ in range(chance.randint(1, 3)):
            mangle(drawn, chance)
        try:
            spec = leafbar.read_spec(drawn)
        except leafbar.SpecError:
            continue
        assert leafbar.read_spec(tomllib.loads(as_toml(spec.values).decode())) == spec
        read += 1
    assert 20 < read < 400
