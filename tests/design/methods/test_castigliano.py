import re

import numpy as np
import pytest

import leafbar
from leafbar.design.mechanics.rod.member import rod
from leafbar.design.mechanics.rod.solver import Control, Targets, follow
from leafbar.design.mechanics.rod.structure import Load, Structure
from leafbar.design.methods.castigliano.frame import PortalFrame
from leafbar.design.methods.castigliano.search import find_roots
from support import assert_sound, part, spec

SWAPPED = {"linkage__input": 80, "linkage__output": 100}
# Hinge lengths, output bar and input bar; pivot positions; travel; peak stress.
# The first two rows' lengths are published; the rest come from a separate program.
TABLE = [
    (
        "1",
        {},
        [18.89, 12.56, 54.40, 15.37, 24.85, 83.33],
        [0.4622, 0.5182, 0.1352, 0.5271],
        1.8518,
        173.5,
    ),
    (
        "2",
        {},
        [8.90, 5.91, 27.38, 7.20, 9.90, 42.18],
        [0.4648, 0.5173, 0.0392, 0.5270],
        0.4435,
        173.3,
    ),
    (
        "1",
        {},
        [9.704, 7.407, 10.309, 9.334, 69.762, 91.188],
        [0.4823, 0.5114, 0.4754, 0.5174],
        1.0842,
        154.1,
    ),
    (
        "1",
        {},
        [69.797, 14.493, 40.379, 17.974, 44.142, 24.818],
        [0.0313, 0.5221, 0.3475, 0.5292],
        2.1785,
        178.2,
    ),
    (
        "1",
        {},
        [69.798, 14.494, 44.085, 17.975, 40.433, 24.821],
        [0.0313, 0.5221, 0.3183, 0.5292],
        2.1787,
        178.2,
    ),
    (
        "1",
        SWAPPED,
        [56.226, 11.444, 15.838, 11.898, 85.434, 23.608],
        [0.1031, 0.5209, 0.4691, 0.5175],
        1.6646,
        160.8,
    ),
    (
        "side",
        {},
        [34.539, 12.496, 15.095, 12.246, 65.480, 67.637],
        [0.2328, 0.4694, 0.4616, 0.5220],
        1.0319,
        163.0,
    ),
]


def roots(sample, starts=600, **changes):
    read = spec(f"castigliano-{sample}", **changes)
    return find_roots(PortalFrame(read, 1, 3), read.load.force, starts)


@pytest.mark.parametrize(("sample", "changes", "lengths", "deltas", "travel", "stress"), TABLE)
def test_reference_rows(sample, changes, lengths, deltas, travel, stress):
    root = min(
        roots(sample, **changes),
        key=lambda root: np.abs(np.subtract(root.hinge_lengths, lengths[:4])).max(),
    )
    assert [*root.hinge_lengths, root.output_bar, root.input_bar] == pytest.approx(
        lengths, abs=0.01
    )
    assert root.deltas == pytest.approx(deltas, abs=1e-4)
    assert root.travel == pytest.approx(travel, abs=1e-4)
    assert root.peak_stress == pytest.approx(stress, abs=0.06)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_ten_times_the_starts_find_no_more_roots(seed):
    rng = np.random.default_rng(seed)
    changes = {
        "linkage__output": rng.uniform(75, 120),
        "linkage__angle": rng.uniform(60, 120),
        "load__force": rng.uniform(2.5, 3.1),
    }
    assert len(roots("1", **changes)) == len(roots("1", 6000, **changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"linkage__angle": 60, "load__force": 3.2},
        {"linkage__output": 100, "load__force": 2.6},
        {"linkage__angle": 110, "load__offset": 10, "load__force": 3},
    ],
)
def test_roots_satisfy_the_method_on_a_different_frame_solver(changes):
    read, root = spec("castigliano-1", **changes), roots("1", **changes)[0]
    (a, b, c, d), leg = read.linkage.pivots, read.linkage.input_axis
    lengths, deltas = np.array(root.hinge_lengths), np.array(root.deltas)
    axes = np.array([leg, leg, -leg, -leg])
    starts = np.array([a, b, c, d]) - axes * deltas * lengths
    ends = starts + axes * lengths
    top = ends[1] + leg * lengths[1] / 2
    points = [
        starts[0],
        ends[0],
        starts[1],
        ends[1],
        top,
        top + 30,
        top + 60,
        starts[2],
        ends[2],
        starts[3],
        ends[3],
    ]
    hinges = (0, 2, 7, 9)

    def beam(index):
        chord, t = points[index + 1] - points[index], 1 if index in hinges else 3
        section = (12 / (630000 * t**3), 1 / (630000 * t), 0)
        return rod(
            points[index], chord / abs(chord), abs(chord), lambda _: section, modes=2, stations=4
        )

    push = [Load(4, force=1, moment=read.load.offset)]
    patterns = [[Load(9, force=1)], [Load(9, force=1j)], [Load(9, moment=1)], push]
    frame = Structure([beam(index) for index in range(10)], range(-1, 9), patterns)
    targets = Targets(np.array([0, 0, 0, 1e-7 * read.load.force]), np.zeros(4))
    state = follow(frame.system, Control((0, 1, 2), (0, 1, 2)), targets, np.ones(1))[0]
    for index, delta in zip(hinges, deltas, strict=True):
        bent = frame.deflections(state)[index]
        first, last = bent.moments[[0, -1]] * 1e7
        assert (first + 2 * last) / (3 * (first + last)) == pytest.approx(delta, abs=1e-5)
        assert np.hypot(2 * first, 3**0.5 * 1e7 * bent.forces[0].imag / 3) == pytest.approx(
            125, rel=1e-5
        )


def test_the_lowest_stress_root_is_built_unless_another_is_asked_for():
    assert part("castigliano-1", design__near=None).design.hinges[0].length == pytest.approx(
        9.704, abs=0.01
    )
    assert part("castigliano-1").design.hinges[0].length == pytest.approx(18.89, abs=0.01)
    assert len(part("castigliano-1").design.solutions) == 4


@pytest.mark.parametrize(("sample", "force"), [("1", 2.65), ("1", 2.0), ("1", 40), ("side", 3.8)])
@pytest.mark.slow
def test_with_no_root_a_force_that_builds_is_named(sample, force):
    with pytest.raises(leafbar.InfeasibleError, match="no admissible root") as refusal:
        part(f"castigliano-{sample}", load__force=force)
    named = float(re.search(r"load.force = ([\d.]+) meets it", str(refusal.value))[1])
    assert_sound(part(f"castigliano-{sample}", load__force=named))
    if abs(force - 3) < 1:
        assert named == pytest.approx(force, rel=0.03)


@pytest.mark.parametrize(
    ("sample", "distances"), [("1", [100.02, 63.196, 79.928]), ("2", [50.003, 60.817, 39.948])]
)
def test_the_papers_nonlinear_check(sample, distances):
    design = part(f"castigliano-{sample}").design
    pivots = [
        design.tracks[hinge.name].carry(np.array([complex(hinge.pivot)]))[-1, 0]
        for hinge in design.hinges
    ]
    assert abs(pivots[1] - complex(design.hinges[1].pivot)) > 0.3
    assert np.abs(np.diff(pivots)) == pytest.approx(distances, rel=0.005)
    # The points that the hinges really turn about lie as close to the joints.
    assert np.nanmax(design.stroke.center_drift[10]) < 0.02 * distances[1]


@pytest.mark.parametrize(
    ("changes", "travel", "stress"),
    [({}, 1.769, 188), ({"section__depth": 20, "load__force": 2.8 * 20 / 3}, 1.68, 187)],
)
def test_the_real_part_matches_a_solid_model_made_elsewhere(changes, travel, stress):
    design = part("castigliano-1", **changes).design
    assert design.load.travel == pytest.approx(travel, rel=0.03)
    assert design.peak_stress == pytest.approx(stress, rel=0.05)
    assert any("Hinge D reaches" in warning for warning in design.warnings)


def test_stress_above_yield_is_refused():
    with pytest.raises(leafbar.InfeasibleError, match=r"Hinge D reaches 2[6-8]\d.* yield"):
        part("castigliano-1", section__fillet_radius=0.2)


def test_leaving_the_linear_range_is_a_warning():
    soft = part("castigliano-1", material__youngs_modulus=30000)
    assert any("linear range" in warning for warning in soft.warnings)
    assert not any("linear range" in warning for warning in part("castigliano-1").warnings)


def test_given_lengths_get_the_same_pivots():
    root = part("castigliano-2").design.solutions[0]
    given = part("castigliano-2", design__hinge_lengths=list(root.hinge_lengths))
    assert [hinge.delta for hinge in given.design.hinges] == pytest.approx(root.deltas)


@pytest.mark.parametrize("angle", [60, 120, -90])
def test_leaning_and_hanging_legs_build(angle):
    force = 2.8 / abs(np.sin(np.radians(angle)))
    assert_sound(part("castigliano-1", linkage__angle=angle, load__force=force, design__near=None))
