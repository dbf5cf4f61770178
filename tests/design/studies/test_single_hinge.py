import cmath
import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_bvp
from scipy.optimize import brentq

from leafbar import InfeasibleError, SpecError
from leafbar.design.mechanics.flexure.profile import CONTOURS
from leafbar.design.studies.single_hinge.analysis import analyse_hinge
from support import SAMPLES

FOLDER = SAMPLES / "single-hinge"
LENGTH, RIGIDITY = 30.0, 2300 * 3 / 12


def leaf(load, **changes):
    """The paper's leaf under another load. A double underscore stands for a key's dot."""
    overrides = {"load.moment": None, "load.steps": 8}
    overrides |= {f"load.{key}": value for key, value in load.items()}
    overrides |= {key.replace("__", "."): value for key, value in changes.items()}
    return analyse_hinge(FOLDER / "pure-moment.toml", overrides)


def by_quadrature(force, moment, arm, curvature, bracket, *, inflected):
    """The tip and its angle from the first integral of the elastica (equations 44 to 56)."""

    def integrals(end):
        lever = (arm * cmath.exp(1j * end)).conjugate() * force
        last = curvature + (moment + lever.imag) / RIGIDITY
        constant = (force * cmath.exp(-1j * end)).real + RIGIDITY * last**2 / 2
        assert (last < 0) == inflected

        def slope(angle):
            return math.sqrt(2 * (constant - (force * cmath.exp(-1j * angle)).real) / RIGIDITY)

        def both(power):
            if not inflected:
                return integrate(lambda angle: cmath.exp(1j * power * angle) / slope(angle), end)
            # The angle rises to a peak and falls back. A square root removes the singularity.
            peak = cmath.phase(force) - math.acos(constant / abs(force))

            def smooth(root):
                return 2 * root * cmath.exp(1j * power * (peak - root**2)) / slope(peak - root**2)

            return integrate(smooth, math.sqrt(peak)) + integrate(smooth, math.sqrt(peak - end))

        return both(0).real, both(1)

    end = brentq(lambda end: integrals(end)[0] - LENGTH, *bracket, xtol=1e-14)
    return integrals(end)[1], end


def integrate(function, end):
    return quad(function, 0, end, complex_func=True, epsabs=1e-10)[0]


def test_the_papers_moment_turns_the_tip_by_half_a_turn():
    motion = analyse_hinge(FOLDER / "pure-moment.toml").motion
    assert motion.rotation[-1] == pytest.approx(math.pi)
    assert motion.load_point[-1] == pytest.approx(-5 + 2j * LENGTH / math.pi)
    assert motion.fixed_polode[0] == pytest.approx(LENGTH / 2)
    assert motion.overall_center == pytest.approx((LENGTH / 2, LENGTH / math.pi))
    assert motion.peak_stress[-1] == pytest.approx(2300 * 0.5 * math.pi / LENGTH)


@pytest.mark.parametrize("radius", [None, 100, -12])
def test_a_pure_moment_matches_the_closed_form(radius):
    """Equations A29 to A35, and 63 to 67."""
    analysis = leaf({"moment": math.pi * RIGIDITY / LENGTH}, hinge__radius=radius)
    motion, rest = analysis.motion, LENGTH / (radius or math.inf)
    angle = rest + motion.moment[1:] * LENGTH / RIGIDITY
    x, y = LENGTH * np.sin(angle) / angle, LENGTH * (1 - np.cos(angle)) / angle
    dx, dy = (LENGTH - x) / angle - y, x - y / angle
    ddx, ddy = (x - LENGTH) / angle**2 - dy - dx / angle, dx - dy / angle + y / angle**2
    pole, opposite = x - dy + 1j * (y + dx), x + ddx + 1j * (y + ddy)
    on_body = (
        dx * np.sin(angle) - dy * np.cos(angle) + 1j * (dx * np.cos(angle) + dy * np.sin(angle))
    )
    curvature = angle[:, None] / LENGTH

    assert analysis.stiffness == pytest.approx(RIGIDITY / LENGTH)
    arcs = np.expm1(1j * curvature * analysis.stations) / (1j * curvature)
    assert motion.shapes[1:] == pytest.approx(arcs, abs=1e-9)
    assert motion.fixed_polode[1:] == pytest.approx(pole, abs=2e-6)
    moving = motion.tip[0] + on_body * cmath.exp(1j * rest)
    assert motion.moving_polode[1:] == pytest.approx(moving, abs=2e-6)
    assert motion.inflection_center[1:] == pytest.approx((pole + opposite) / 2, abs=2e-6)
    assert motion.inflection_radius[1:] == pytest.approx(np.abs(pole - opposite) / 2, abs=2e-6)


@pytest.mark.parametrize(
    ("force", "moment", "arm", "radius", "bracket", "inflected"),
    [
        (-0.2 + 0.3j, 8, 5, 100, (0.9, 1.2), False),
        (0.5 + 1j, 4, 5 + 3j, None, (0.5, 0.9), False),
        (3j, -32, 2 + 1j, None, (0.1, 0.6), True),
        (0.5 + 4j, -40, 5 - 2j, 100, (0.5, 0.9), True),
    ],
)
def test_forces_match_the_papers_quadrature(force, moment, arm, radius, bracket, inflected):
    load = {"force": [force.real, force.imag], "moment": moment, "point": [arm.real, arm.imag]}
    motion = leaf(load, hinge__radius=radius).motion
    curvature, step = 1 / (radius or math.inf), 1e-3
    earlier, before, (tip, angle), after, later = (
        by_quadrature(force * scale, moment * scale, arm, curvature, bracket, inflected=inflected)
        for scale in 1 + step * np.arange(-2, 3)
    )
    assert motion.tip[-1] == pytest.approx(tip, abs=1e-8)
    assert motion.section_angles[-1, -1] == pytest.approx(angle, abs=1e-9)
    velocity, spin = 8 * np.subtract(after, before) - np.subtract(later, earlier)
    pole = tip + 1j * velocity / spin
    assert motion.fixed_polode[-1] == pytest.approx(pole, rel=1e-6)

    # Points of the body on the inflection circle go straight, and its centre does not.
    def curvature_of_path(point):
        first, last = (
            there + (point - tip) * cmath.exp(1j * (turn - angle))
            for there, turn in (before, after)
        )
        out, back = last - point, point - first
        return abs(2 * (back.conjugate() * out).imag / abs(out * back * (last - first)))

    center = motion.inflection_center[-1]
    for turn in (1j, -1, -1j):
        straight = curvature_of_path(center + turn * (pole - center))
        assert straight < 1e-3 * curvature_of_path(center)


def test_the_elastica_table():
    forces = [[0, index * RIGIDITY / LENGTH**2] for index in (1, 2, 5, 10)]
    motion = leaf({"force": forces, "point": [0, 0]}).motion
    ends = np.flatnonzero(np.diff(motion.leg, append=4))
    tips = [0.9435668 + 0.3017208j, 0.8393583 + 0.4934575j, 0.6123716 + 0.7137915j,
            0.4450044 + 0.8106090j]  # fmt: skip
    assert motion.tip[ends] / LENGTH == pytest.approx(tips, abs=1e-7)
    assert motion.rotation[ends] == pytest.approx([0.4613519, 0.7817498, 1.2153681, 1.4302855])
    assert motion.fixed_polode[0] == pytest.approx(LENGTH / 3, abs=1e-5)


def test_two_paths_to_one_load_give_one_pose_and_two_polodes():
    analysis = analyse_hinge(FOLDER / "two-paths.toml")
    first, second = analysis.motion, analysis.compared
    assert second.force == pytest.approx(second.time**2 * (-0.2 + 0.3j))
    assert first.shapes[-1] == pytest.approx(second.shapes[-1], abs=1e-10)
    assert first.overall_center == pytest.approx(second.overall_center)
    for end, gap in ((0, 1.5), (-1, 0.5)):
        assert np.abs(first.fixed_polode - second.fixed_polode[end]).min() > gap


def test_a_moment_alone_has_one_polode_however_it_is_applied():
    motion = leaf({"moment": [0, 20, 10, 10]}).motion
    rising, falling, still = (motion.fixed_polode[motion.leg == leg] for leg in range(3))
    expected = leaf({"moment": 10}).motion.fixed_polode[-1]
    assert falling[-1] == pytest.approx(expected, abs=1e-6)
    assert falling[0] == pytest.approx(rising[-1], abs=1e-6)
    assert np.isnan(still).all()


@pytest.mark.parametrize(("seed", "contour"), list(enumerate(CONTOURS)))
def test_any_curved_contour_matches_collocation_and_its_polodes_roll(seed, contour):
    rng = np.random.default_rng(seed)
    force, arm, spread = rng.uniform(-1, 1, 3) + 1j * rng.uniform(0.2, 1, 3)
    force, arm, spread = 0.3 * force, 6 * arm, 0.01 * spread
    moment, radius = rng.uniform(15, 25), rng.choice([-1, 1]) * rng.uniform(30, 90)
    load = {"force": force, "point": arm, "distributed": spread}
    analysis = leaf(
        {key: [value.real, value.imag] for key, value in load.items()}
        | {"moment": moment, "steps": 40},
        section__contour=contour,
        section__link_thickness=2,
        hinge__radius=radius,
        hinge__model="beam",
    )
    motion, thickness_at = analysis.motion, analysis.spec.profile.thickness_at

    def slopes(s, y):
        area, carried, tangent = (
            3 * thickness_at(s),
            force + spread * (LENGTH - s),
            np.exp(1j * y[2]),
        )
        local = carried / tangent / (2300 * area)
        along = tangent * (1 + local.real + 1j * local.imag * 2 * 1.37 * 1.2)
        turning = 1 / radius + y[3] / (RIGIDITY * thickness_at(s) ** 3)
        return np.array([along.real, along.imag, turning, -(along.conj() * carried).imag])

    def ends(base, tip):
        return [*base[:3], tip[3] - moment - ((arm * np.exp(1j * tip[2])).conj() * force).imag]

    grid = LENGTH * (1 - np.cos(np.linspace(0, np.pi, 400))) / 2
    x, y, angle, _ = solve_bvp(slopes, ends, grid, np.zeros((4, 400)), tol=1e-5).y[:, -1]
    assert motion.tip[-1] == pytest.approx(x + 1j * y, abs=2e-3)
    assert motion.section_angles[-1, -1] == pytest.approx(angle, abs=1e-4)

    fixed, moving = (np.abs(np.diff(c)).sum() for c in (motion.fixed_polode, motion.moving_polode))
    assert fixed == pytest.approx(moving, rel=1e-3)
    center = complex(motion.overall_center)
    for point in (motion.tip, motion.load_point):
        turned = center + (point[0] - center) * np.exp(1j * motion.rotation[-1])
        assert turned == pytest.approx(point[-1])


def test_a_circular_notch_is_as_stiff_as_paros_and_weisbord_say():
    notch = {"section__contour": "circular", "section__hinge_thickness": 0.1}
    analysis = leaf({"moment": 1e-3}, section__link_thickness=20, hinge__length=19.9, **notch)
    expected = 2 * 2300 * 3 * 0.1**2.5 / (9 * math.pi * 9.95**0.5)
    assert analysis.stiffness == pytest.approx(expected, rel=0.003)


def test_a_deep_leaf_is_stiffer_than_a_beam_and_softer_than_a_plate():
    beam, solid = (
        leaf({"moment": 300}, section__depth=60, hinge__model=model).stiffness
        for model in ("beam", "corrected")
    )
    assert 1.03 < solid / beam < 1 / (1 - 0.37**2)


@pytest.mark.parametrize("tautness", [5, 200])
def test_a_taut_leaf_bends_at_its_root_as_the_closed_form_says(tautness):
    pull = RIGIDITY * (tautness / LENGTH) ** 2
    push = 1e-5 * pull
    motion = leaf({"force": [pull, push], "point": [0, 0]}).motion
    root = LENGTH * math.tanh(tautness) / tautness
    assert motion.tip[-1].imag == pytest.approx(1e-5 * (LENGTH - root), rel=1e-6)
    assert motion.peak_stress[-1] - pull / 3 == pytest.approx(2 * push * root, rel=1e-4)
    assert motion.fixed_polode[0].real == pytest.approx(LENGTH / 3, rel=1e-6)


def test_a_turn_too_small_to_resolve_has_a_pole_and_no_inflection_circle():
    motion = leaf({"moment": 1e-9}).motion
    assert motion.fixed_polode[-1] == pytest.approx(LENGTH / 2)
    assert np.isnan(motion.inflection_radius[-1])


def test_a_body_that_translates_has_no_centres():
    motion = leaf({"force": [1, 0]}, hinge__model="beam").motion
    assert motion.tip[-1] == pytest.approx(LENGTH * (1 + 1 / 6900))
    assert motion.overall_center is None
    assert np.isnan(motion.fixed_polode).all()


def test_buckling_is_refused_at_eulers_load():
    euler = math.pi**2 * RIGIDITY / (2 * LENGTH) ** 2
    with pytest.raises(InfeasibleError, match=r"buckles .* 40\.0% .* \[-1\.576, 0\] N"):
        leaf({"force": [-2.5 * euler, 0], "point": [0, 0]})


def test_a_buckled_leaf_snaps_when_it_is_pushed_back():
    with pytest.raises(InfeasibleError, match="snaps through"):
        leaf({"force": [[-1.8, 0.05], [-1.8, -1]], "point": [0, 0]})


def test_a_moment_in_the_wrong_unit_is_refused():
    with pytest.raises(InfeasibleError, match="coils"):
        leaf({"moment": 60000})


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("hinge.length", None, "is missing"),
        ("hinge.length", 0.5, "does not suit"),
        ("hinge.radius", 0, "overlap"),
        ("hinge.modle", "beam", "Did you mean hinge.model"),
        ("section.link_thickness", 1, "from 1.1 to 200"),
        ("load.moment", "3 N", "is not a moment"),
        ("load.moment", 1e-300, "too small"),
        ("load.moment", [], "wrong shape"),
        ("load.force", 3, r"\[x, y\]"),
        ("load.force", [[1, 2], 3], r"\[x, y\]"),
        ("compare.moment", [1, 2, 3], "as many"),
        ("linkage.ground", 3, "leafbar build"),
        ("name", "../up", "leave the output folder"),
    ],
)
def test_bad_input_names_the_key_and_the_cure(key, value, words):
    with pytest.raises(SpecError, match=words) as refusal:
        analyse_hinge(FOLDER / "two-paths.toml", {key: value})
    assert key in str(refusal.value)


def test_no_load_is_refused():
    with pytest.raises(SpecError, match="missing or zero"):
        leaf({"moment": 0})
