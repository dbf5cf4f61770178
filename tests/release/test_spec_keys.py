"""Every key and every choice that the release's specs took. The stored specs use the others."""

import math

import pytest

import leafbar

BEAM_TABLE = [
    [50.439, 76.144, 87.215, 90, 12.500],
    [49.075, 76.777, 88.606, 90, 12.500],
    [47.787, 77.354, 89.915, 90, 12.500],
    [46.567, 77.881, 91.151, 90, 12.500],
    [45.411, 78.363, 92.319, 90, 12.500],
]
CHANGES = {
    "link lengths": ("upright.toml", {
        "name": "links", "linkage.ground": 50, "linkage.input": 50, "linkage.coupler": 48,
        "linkage.output": 50, "linkage.angle": 88, "linkage.coupler_point": [25, 70],
        "load.on": "coupler", "load.direction": 0, "load.both_ways": True,
        "design.method": "nonlinear", "design.safety_factor": 2.5,
        "process.name": "fdm", "process.line_width": 0.4, "process.clearance": 0.6,
    }),
    "own material": ("stage.toml", {
        "material.name": "our steel", "material.youngs_modulus": 205000,
        "material.poisson_ratio": 0.29, "material.yield_strength": 1100,
        "material.fatigue_strength": 520, "material.fatigue_cycles": 1e7, "material.density": 7850,
        "design.fatigue_life": 1e6, "design.surface_factor": 0.9, "design.worst_case": True,
        "design.min_frequency": 4, "design.min_buckling_factor": 2,
        "tolerance.thickness": 0.005, "tolerance.modulus": 0.02, "load.payload": 0.01,
    }),
    "features": ("stage.toml", {
        "features.mounting_hole": 4.2, "features.mounting_positions": [[0, -25], [50, -25]],
        "features.actuator_hole": 2.5, "features.coupler_hole": 3, "features.coupler_holes": None,
        "features.coupler_positions": [[10, 85], [40, 85]], "features.hard_stops": True,
        "features.stop_travel": 3.2, "process.name": "wire-edm", "process.start_hole": 0.8,
        "process.tab_width": 1.2, "process.kerf": 0.3,
    }),
    "limits": ("pushed.json", {
        "process.name": "none", "process.min_wall": 0.5, "process.advised_wall": 0.6,
        "process.wall_per_depth": 0.1, "process.min_radius": 0.3, "process.min_slot": 1,
        "process.min_hole": 1, "process.hole_per_depth": 0.3, "process.tolerance": 0.05,
        "process.stock": [200, 200, 10], "section.depth": 5, "section.hinge_thickness": 0.9,
        "section.link_thickness": 7, "section.fillet_radius": 0.7,
    }),
    "milling": ("pushed.json", {
        "process.name": "milling", "process.tool_diameter": 2, "process.reach": 4,
    }),
    "laser": ("pushed.json", {"process.name": "laser", "section.depth": 1.5, "load.force": 2}),
    "resin": ("upright.toml", {"process.name": "sla", "load.gravity": 90}),
    "given lengths": ("notches.json", {
        "design.hinge_lengths": [6, 10, 10, 6], "section.contour": "sharp",
        "section.exponent": None,
    }),
    "force and travel": ("notches.json", {
        "load.force": 4, "load.travel": 2, "section.hinge_thickness": None,
        "section.contour": "power-function", "section.exponent": 6,
    }),
    "output link": ("rocker.toml", {
        "linkage.pivots": [[0, 0], [4, 60], [56, 60], [60, 0]],
        "load.on": "output", "load.height": None, "load.point": [56, 48], "load.rotation": 2,
    }),
    "offset force": ("castigliano.toml", {
        "design.method": "castigliano", "design.near": [19, 13, 54, 15], "load.offset": 0,
    }),
    "poses": ("poses.toml", {
        "poses.coupler": [[0, 90, 0], [3, 90, 1]], "poses.ground_region": [[-50, 0], [60, 0]],
        "poses.coupler_region": [[-40, 60], [40, 80]], "poses.rest": "first",
    }),
    "segment": ("segment.toml", {
        "segment.ends": [[0, 0], [200, 0]], "segment.shapes": [[5, -0.3, -3, 5, -0.3, -2.5]],
        "segment.follower": "clamped", "segment.lengths": [10, 120],
        "segment.thicknesses": [0.8, 3], "segment.angles": [30, 150], "segment.rotation": 60,
        "segment.tolerance": 0.01,
    }),
    "pinned link": ("two-pose.toml", {
        "two_pose.chain": "RR", "two_pose.moving_joint": [-30, -20],
        "two_pose.ground_joint": [10, -200], "two_pose.beam_length": 159.7,
        "two_pose.beam_direction": 0, "two_pose.pin": 4,
    }),
    "slot in the body": ("two-pose.toml", {
        "two_pose.chain": "RP", "two_pose.moving_joint": None, "two_pose.ground_joint": [50, -20],
        "two_pose.beam_length": None, "two_pose.beam_through": [0, 0],
    }),
    "measured beam": ("two-pose.toml", {
        "two_pose.beam_length": None, "two_pose.beam_direction": None,
        "two_pose.beam_table": BEAM_TABLE, "two_pose.specimen_length": 100,
    }),
}  # fmt: skip


def plain(value):
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.casefold() if isinstance(value, str) else value


@pytest.mark.parametrize("name", CHANGES)
def test_keys_are_read_kept_and_built(name, data):
    file, changes = CHANGES[name]
    spec = leafbar.read_spec(data / "specs" / file, changes)
    kept = spec.to_dict()
    for key, value in changes.items():
        table, _, last = key.rpartition(".")
        if value is not None:
            assert plain((kept[table] if table else kept)[last]) == plain(value), key
    design = leafbar.build(spec).design
    assert 0 < design.peak_stress < design.material.yield_strength


@pytest.mark.parametrize(
    "name",
    [
        "7075-T6", "Al 7075 T6", "6061-T6", "Ti-6Al-4V", "301", "50CrV4", "17-7PH",
        "beryllium copper", "silicon", "PLA", "ABS", "PP", "POM", "PETG", "PA12",
    ],
)  # fmt: skip
def test_every_material(name, data):
    changes = {"material.name": name, "material.yield_strength": 30}
    material = leafbar.read_spec(data / "specs" / "notches.json", changes).material
    assert 1000 < material.youngs_modulus < 220000


@pytest.mark.parametrize(
    ("key", "written", "bare"),
    [
        ("section.depth", "0.25 in", 6.35), ("section.hinge_thickness", "400 µm", 0.4),
        ("section.hinge_thickness", "20 mil", 0.508), ("load.force", "1 lbf", 4.4482216),
        ("material.youngs_modulus", "72 GPa", 72000), ("material.yield_strength", "400 N/mm²", 400),
        ("material.density", "2.81 g/cm^3", 2810), ("load.direction", "0.1 rad", 5.729578),
        ("tolerance.modulus", "5%", 0.05), ("load.payload", "50 g", 0.05),
        ("design.min_frequency", "1.5 kHz", 1500),
        *(
            ("features.mounting_hole", screw, hole)
            for screw, hole in {
                "M1.6": 1.8, "M2": 2.4, "M2.5": 2.9, "M3": 3.4, "M4": 4.5, "M5": 5.5, "M6": 6.6,
                "M8": 9, "M10": 11, "M12": 13.5, "M16": 17.5, "M20": 22,
            }.items()
        ),
    ],
)  # fmt: skip
def test_documented_units_and_screws(key, written, bare, data):
    table, last = key.split(".")
    spec = leafbar.read_spec(data / "specs" / "pushed.json", {key: written})
    assert spec.to_dict()[table][last] == pytest.approx(bare)


@pytest.mark.parametrize(
    ("model", "contour", "shape"),
    [
        ("elastica", "sharp", {}),
        ("beam", "corner-filleted", {"fillet_radius": 0.5}),
        ("beam", "circular", {}),
        ("corrected", "power-function", {"exponent": 6}),
    ],
)
def test_every_key_of_one_hinge(model, contour, shape):
    path = {"force": [0.1, 0.2], "moment": [2, 4], "distributed": [0, 0.01], "smooth": True}
    material = {
        "name": "our alloy", "youngs_modulus": 70000, "poisson_ratio": 0.33, "yield_strength": 400,
        "fatigue_strength": 150, "fatigue_cycles": 1e7, "density": 2700,
    }  # fmt: skip
    section = {"depth": 5, "hinge_thickness": 0.5, "link_thickness": 4, "contour": contour}
    spec = {
        "name": "leaf",
        "material": material,
        "section": section | shape,
        "hinge": {"length": 12, "radius": 200, "model": model},
        "load": path | {"point": [5, 0], "steps": 4},
        "compare": path | {"smooth": False},
    }
    motion = leafbar.analyse_hinge(spec).motion
    assert motion.moment[-1] == pytest.approx(4)
    assert 0 < motion.rotation[-1] < math.radians(2)
