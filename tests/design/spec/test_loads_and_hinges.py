"""Torques, service loads and outputs for each method, and a four-bar's hinges one by one."""

import pytest

import leafbar
from leafbar.design.mechanics.layout import Mark, ServiceLoad
from support import SAMPLES

FOUR_BAR = {
    "linkage": {"pivots": [[0, 0], [0, 50], [40, 50], [40, 0]]},
    "material": {"name": "7075-T6"},
    "section": {"depth": 10, "hinge_thickness": 0.5},
    "load": {"travel": 1},
}
TORQUE = {"load.travel": None, "load.torque": "-0.2 N·m"}
ROTATION = {"load.travel": None, "load.rotation": 2}
LEAVES = {"section.side_links": "leaf"}
LISTED = {"section.hinge_thickness": [0.5, 0.4, 0.6, 0.7]}


def four_bar(changes):
    spec = leafbar.read_spec(FOUR_BAR, changes)
    assert leafbar.read_spec(spec.to_dict()) == spec
    return spec


def sample(name, changes):
    return leafbar.read_spec(SAMPLES / f"{name}.toml", changes)


def on(body, **more):
    return [{"on": body, "point": [1, 2], **more}]


def test_a_torque_drives_a_four_bar():
    spec = four_bar(TORQUE)
    assert (spec.load.by_torque, spec.load.torque, spec.warnings) == (True, -200, ())
    assert not four_bar(ROTATION).load.by_torque
    assert four_bar(ROTATION | LEAVES | {"load.by": "Torque"}).load.by_torque
    assert four_bar(ROTATION | {"load.torque": 5}).section.hinge_thickness is None
    assert "load.direction is not used" in four_bar(TORQUE | {"load.direction": 0}).warnings[0]


def test_an_actuator_between_two_links():
    pair = {"load.reacts_on": "Input", "load.reacts_at": [0, 20]}
    load = four_bar(pair | {"linkage.coupler_point": [40, 50]}).load
    assert load.reacts == Mark("load.reacts_at", "input", 20j)
    assert load.direction == pytest.approx(0.8 + 0.6j)


def test_each_hinge_has_its_own_thickness_and_direction():
    section = four_bar(LISTED | {"section.hinge_angles": [90, "Link", "180 deg", "link"]}).section
    assert (section.hinge_thickness, section.hinge_thicknesses) == (0.4, (0.5, 0.4, 0.6, 0.7))
    assert section.hinge_axes == (1j, None, -1, None)
    assert four_bar({"section.hinge_thickness": [0.5] * 4}).section == four_bar({}).section
    assert four_bar(LEAVES).section.side_links == ("leaf", "leaf")
    mixed = four_bar({"section.side_links": ["hinged", "Reinforced leaf"], "load.on": "OUTPUT"})
    assert (mixed.section.side_links, mixed.load.on) == (("hinged", "reinforced-leaf"), "output")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (TORQUE | {"load.torque": 0}, "not zero"),
        (TORQUE | {"load.torque": "2 N"}, "is not a moment"),
        (TORQUE | {"load.force": 1}, "load.force = 1 conflicts with load.torque"),
        (TORQUE | {"load.travel": 1}, "load.travel = 1 conflicts with load.torque"),
        (TORQUE | {"load.reacts_on": "input"}, "load.reacts_on .* conflicts with load.torque"),
        (TORQUE | {"load.by": "force"}, "conflicts with load.by"),
        (TORQUE | {"design.method": "castigliano"}, "load.torque .* needs"),
        ({"load.by": "torque"}, "load.travel = 1 conflicts with load.by"),
        ({"load.by": "torque", "load.travel": None}, "load.rotation is missing"),
        ({"load.reacts_on": "input", "load.reacts_at": [0, 9]}, "Or give load.direction"),
        ({"load.on": "stage"}, "Use one of: input, coupler, output"),
        (LISTED | {"load.force": 1}, "solve one thickness"),
        (LISTED | {"section.link_thickness": 0.75}, "a hinge 0.7 mm thick"),
        (LISTED | {"tolerance.thickness": 0.21}, "thickness of 0.4 mm"),
        (LISTED | {"design.method": "castigliano"}, "is a list, which needs"),
        ({"section.hinge_angles": [0, 0, 0, "along"]}, 'write "link"'),
        (LEAVES | {"load.on": "input"}, "load.on .* names no body"),
        (LEAVES | {"outputs": on("Output")}, "outputs.1.on .* names no body"),
        (LEAVES | {"service_loads": on("input", moment=1)}, "service_loads.1.on .* names no body"),
        (LEAVES | ROTATION, "load.rotation = 2 is the input link's"),
        (LEAVES | LISTED, "differs between A and B"),
        (LEAVES | {"section.contour.D": "sharp"}, "differs between C and D"),
        (LEAVES | {"section.contour": "circular"}, "is a notch"),
        ({"section.side_links": "reinforced-leaf", "section.hinge_angles.C": 0}, "for C and D"),
        ({"section.side_links.output": "reinforced-leaf", "design.hinge_lengths": [5] * 4},
         "design.hinge_lengths .* the output link"),
    ],
)  # fmt: skip
def test_a_fault_is_named(changes, words):
    with pytest.raises(leafbar.SpecError, match=words):
        four_bar(changes)


@pytest.mark.parametrize(
    ("name", "body", "stranger"),
    [
        ("linear-stage", "output", "first elbow"),
        ("three-poses", "input", "stage"),
        ("cupholder", "coupler", "input"),
        ("segment-motion", "second elbow", "coupler"),
    ],
)
def test_every_method_takes_loads_outputs_and_demands(name, body, stranger):
    changes = {
        "outputs": on(body.title(), name="Tip"),
        "service_loads": on(body, moment="1 N·m"),
        "design.rigid_bodies": True,
        "design.min_frequency": 3,
        "design.fatigue_life": 1e5,
        "tolerance.modulus": 0.01,
        "load.payload": "5 g",
        "material.name": "7075-T6",
    }
    spec = sample(name, changes)
    assert spec.outputs == (Mark("Tip", body, 1 + 2j),)
    assert spec.service_loads == (ServiceLoad(Mark("service load 1", body, 1 + 2j), 0, 1000),)
    assert (spec.rigid_bodies, spec.min_frequency, spec.load.payload) == (True, 3, 0.005)
    assert leafbar.read_spec(spec.to_dict()) == spec
    with pytest.raises(leafbar.SpecError, match="is not a body"):
        sample(name, {"outputs": on(stranger)})


def test_only_a_pinned_follower_is_a_body():
    assert sample("segment-motion", {"segment.follower": "pinned", "outputs": on("output")}).outputs
    with pytest.raises(leafbar.SpecError, match="is not a body"):
        sample("segment-motion", {"segment.follower": "clamped", "outputs": on("output")})


@pytest.mark.parametrize("name", ["three-poses", "cupholder", "segment-motion"])
@pytest.mark.parametrize("changes", [{"load.torque": 1}, LISTED, LEAVES])
def test_a_synthesis_makes_its_own_hinges_and_drive(name, changes):
    with pytest.raises(leafbar.SpecError, match=next(iter(changes))):
        sample(name, changes)
