import inspect
import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from leafbar import InfeasibleError, SpecError
from leafbar.design.studies.prbm.error_map import error_map
from leafbar.design.studies.prbm.options import PRBM_OPTIONS
from leafbar.design.studies.prbm.result import solve_prbm
from leafbar.design.studies.prbm.rod_fit import PATH_TOLERANCE

BEAM = {"length": "0.44174 m", "modulus": "200 GPa", "second_moment": "5.4752e-13 m^4"}
EXAMPLE = BEAM | {"force": 0.24, "distributed": "1.0623557 N/m", "deflection": "0.10363 m"}
UNIT = {"length": 1, "rigidity": 1}


def example(unknown, **more):
    return solve_prbm(**EXAMPLE | {unknown: None} | more)


def test_published_parameters():
    force, spread = solve_prbm(angle=90, mu=1), solve_prbm(angle=90, mu=0)
    assert (force.gamma, spread.gamma) == pytest.approx((0.85190, 0.89299), abs=5e-6)
    assert (force.k_theta, spread.k_theta) == pytest.approx((2.5554, 2.8582), abs=5e-5)
    assert math.degrees(force.theta_max) == pytest.approx(64.4, abs=0.1)
    assert math.degrees(force.theta_max_load) == pytest.approx(67.5)
    assert math.degrees(solve_prbm(angle=135).theta_max_load) == pytest.approx(75)


def test_the_worked_example():
    spread, force = example("distributed"), example("force")
    assert (spread.case.mu, force.case.mu) == pytest.approx((0.4103, 0.4091), abs=5e-5)
    assert 1000 * spread.solution.distributed == pytest.approx(1.0555, abs=5e-5)
    assert force.solution.force == pytest.approx(0.2388, abs=5e-5)
    forward = example("deflection")
    assert forward.case.mu == pytest.approx(0.4097, abs=5e-5)
    assert forward.solution.rod_deflection == pytest.approx(103.625, abs=5e-4)
    assert forward.solution.deflection == pytest.approx(103.63, rel=0.003)
    assert not forward.warnings


def test_the_rigidity_solves_equation_109_once_that_is_corrected():
    """The printed equation lacks the 0.4 of equation 91, and has its ratio in μ upside down."""
    prbm = example("modulus")
    solution, mu = prbm.solution, prbm.case.mu
    assert solution.modulus == pytest.approx(200000, rel=0.003)
    ratio = solution.length * solution.distributed / solution.force
    loads = solution.chi_force * ratio**2 + 0.4 * solution.chi_distributed * ratio**3
    spring = prbm.k_theta * solution.theta / math.cos(solution.theta)
    assert (mu / (1 - mu)) ** 6 * loads == pytest.approx(spring)
    assert example("second_moment").solution.second_moment == pytest.approx(0.54752, rel=0.003)


def test_the_rod_model_solves_the_example_exactly():
    solution = example("deflection", model="rod").solution
    assert solution.deflection == pytest.approx(103.625, abs=5e-4)
    assert solution.tip_angle == pytest.approx(0.339019, abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_the_combined_model_follows_a_beam_integrated_from_its_tip(seed):
    """Equations 32 and 33. Any length along the solution is the root of a beam."""
    rng = np.random.default_rng(seed)
    tip_to_load, force, spread = rng.uniform(0.4, 2.0), *rng.uniform(0.2, 1.5, 2)

    def slopes(s, y):
        return [y[1], (force + spread * s) * math.sin(y[0]), math.cos(y[0]), math.sin(y[0])]

    angle, _, x, y = solve_ivp(slopes, (0, 1), [tip_to_load, 0, 0, 0], rtol=1e-10).y[:, -1]
    tip = complex(x, -y) * np.exp(1j * angle)
    loads = {"angle": math.degrees(angle), "force": force, "distributed": spread}
    solution = solve_prbm(**UNIT, **loads).solution
    assert solution.rod_deflection == pytest.approx(tip.imag, rel=1e-5)
    assert abs(complex(solution.tip) - tip) < 0.025 * abs(tip - 1)


@pytest.mark.parametrize(
    ("seed", "model"), list(enumerate(["combined"] * 3 + ["end-force", "small-length", "rod"]))
)
def test_each_unknown_comes_back_from_the_deflection(seed, model):
    rng = np.random.default_rng(seed)
    values = {"force": rng.uniform(0.3, 0.8), "rigidity": rng.uniform(1, 2)}
    fixed = {"model": model, "length": 1, "angle": rng.uniform(35, 150)}
    if model != "end-force":
        values["distributed"] = rng.uniform(0.5, 1.5)
    if model in ("small-length", "rod"):
        values["moment"], fixed["flexure_length"] = rng.uniform(0.1, 0.3), 0.08
    values["deflection"] = solve_prbm(**fixed, **values).solution.deflection
    for name, value in values.items():
        solution = solve_prbm(**fixed, **values | {name: None}).solution
        assert (solution.unknown, getattr(solution, name)) == (name, pytest.approx(value))


def test_the_error_map_stays_within_the_documented_bounds():
    grids = error_map(np.radians([20, 60, 100, 110, 170]), [0, 0.4, 0.5, 1]).grids
    worst = {name: 100 * grid.max() for name, grid in grids.items()}
    assert worst == pytest.approx(
        {"gamma": 0.27, "path": 0.63, "tip_angle": 17.9, "load": 6.55}, rel=0.02
    )
    # With one kind of load the correction factors hold the error down; this checks all four.
    assert grids["load"][:, [0, -1]].max() < 0.02


def test_the_fit_to_the_rod_finds_the_published_links():
    force = solve_prbm(model="rod", angle=90)
    assert force.gamma == pytest.approx(0.8519, abs=5e-5)
    assert math.degrees(force.theta_max) == pytest.approx(64.4, abs=0.05)
    assert force.load_arm == pytest.approx(0.4)
    assert solve_prbm(model="rod", mu=0).gamma == pytest.approx(0.89299, abs=2e-4)
    assert solve_prbm(model="rod", moment_share=1).gamma == pytest.approx(0.7346, abs=5e-5)


def test_howells_end_force_link():
    link = solve_prbm(model="end-force", angle=90)
    assert link.gamma == pytest.approx(0.8517, abs=5e-4)
    assert math.degrees(link.theta_max) == pytest.approx(64.3, abs=0.25)
    assert (link.k_theta, math.degrees(link.theta_max_load)) == pytest.approx((2.654855, 58.5))
    pulled = solve_prbm(model="end-force", angle=33.7)
    limits = np.degrees([pulled.theta_max, pulled.theta_max_load])
    assert limits == pytest.approx([28.7, 23.6], abs=0.05)


@pytest.mark.parametrize("angle", [14, 26.6, 45, 90, 135, 170])
def test_each_of_howells_polynomials_follows_the_rod(angle):
    link = solve_prbm(model="end-force", angle=angle)
    deflection = link.gamma * math.sin(0.8 * link.theta_max_load)
    solution = solve_prbm(model="end-force", angle=angle, deflection=deflection, **UNIT).solution
    assert solution.rod_deflection == pytest.approx(deflection, rel=0.03)


def test_howells_end_moment_link_follows_the_circular_arc():
    prbm = solve_prbm(model="end-moment", moment=2, **UNIT)
    tip = complex(math.sin(2), 1 - math.cos(2)) / 2
    assert prbm.k_theta == pytest.approx(2.0643, abs=5e-5)
    assert prbm.solution.tip_angle == pytest.approx(2)
    assert abs(complex(prbm.solution.tip) - tip) < 0.015 * abs(tip - 1)
    assert prbm.solution.rod_deflection == pytest.approx(tip.imag)


def test_a_small_pivot_turns_about_its_middle():
    beam = {"length": 100, "flexure_length": 2, "rigidity": 50}
    prbm = solve_prbm(model="small-length", moment=10, **beam)
    assert prbm.solution.spring_rate == pytest.approx(25)
    assert complex(prbm.solution.tip) == pytest.approx(1 + 99 * np.exp(0.4j))
    weighted = solve_prbm(model="small-length", force=0.1, distributed=0.002, **beam).solution
    torque = (0.1 * 99 + 0.002 * 99**2 / 2) * math.cos(weighted.theta)
    assert 25 * weighted.theta == pytest.approx(torque)
    assert weighted.deflection == pytest.approx(weighted.rod_deflection, rel=PATH_TOLERANCE)


def test_a_short_fit_to_a_notch_gives_the_small_deflection_limit():
    """For a moment, the link's length is (∫ψ)² / ∫ψ², where ψ is the slope along the beam."""
    notch = {"contour": "elliptical", "length": 10, "thickness": 0.5, "link_thickness": 4}
    link = solve_prbm(model="rod", moment_share=1, up_to=1, **notch)

    def slope(end):
        return quad(lambda s: (8 - 7 * math.sqrt(4 * s * (1 - s))) ** -3, 0, end)[0]

    across, squared = (quad(lambda s, n=n: slope(s) ** n, 0, 1)[0] for n in (1, 2))
    gamma = across**2 / squared
    assert link.gamma == pytest.approx(gamma, rel=1e-4)
    assert link.c_theta == pytest.approx(slope(1) * gamma / across, rel=1e-4)
    assert link.k_theta == pytest.approx(1 / across, rel=1e-4)


def test_the_rod_model_takes_a_distributed_load_at_its_own_angle():
    loads = {"force": 1e-5, "angle": 30, "distributed": 1e-5, "distributed_angle": 90}
    solution = solve_prbm(model="rod", **UNIT, **loads).solution
    assert solution.deflection == pytest.approx(1e-5 * (0.5 / 3 + 1 / 8), rel=1e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"angle": 25}, "c_theta was fitted from 31.5°"),
        (UNIT | {"deflection": 0.8, "distributed": 0}, "past the limit of 67.5° for the loads"),
        (UNIT | {"deflection": 0.305, "force": 1}, "distributed gives only"),
        ({"model": "small-length", "length": 10, "flexure_length": 2}, "not small"),
    ],
)
def test_warnings(options, words):
    assert any(words in warning for warning in solve_prbm(**options).warnings)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"angle": 10}, "angle = 10 is outside .* from 20° to 170°"),
        ({"mu": 1.5}, "mu = 1.5 is out of range"),
        ({"mu": math.nan}, "not a finite number"),
        ({"model": "end-force", "mu": 0.5}, "means a distributed load"),
        ({"contour": "circular"}, "set model to rod"),
        ({"model": "small-length"}, "flexure_length is missing"),
        ({"model": "rod", "contour": "circular", "length": 5}, "thickness is missing"),
        ({"force": 1, "rigidity": 1}, "length is missing"),
        ({"force": 1, "length": 1}, "deflection and rigidity are both unknown"),
        (UNIT | {"deflection": 0.1}, "force and distributed are both unknown"),
        (UNIT | {"force": 1, "mu": 1}, "follows from the loads"),
        (UNIT | {"force": 1, "modulus": 1}, "conflicts with rigidity"),
        (UNIT | {"force": 0}, "no load"),
        (EXAMPLE, "nothing to solve for"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(SpecError, match=words):
        solve_prbm(**options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (UNIT | {"deflection": 0.9, "force": 0}, "beyond the reach"),
        (UNIT | {"deflection": 0.4, "force": 0, "angle": 25}, "beyond the reach"),
        (UNIT | {"deflection": 0.8, "model": "end-moment"}, "beyond the reach"),
        (UNIT | {"deflection": 0.1, "force": 1}, "less than the other loads give"),
        (UNIT | {"force": 100}, "past 72°"),
        (UNIT | {"moment": 100, "model": "rod"}, "coil"),
        ({"model": "rod", "moment_share": -0.6}, "No single link"),
    ],
)
def test_impossible_tasks(options, words):
    with pytest.raises(InfeasibleError, match=words):
        solve_prbm(**options)


def test_python_and_the_command_line_take_the_same_options():
    flags = [name for group in PRBM_OPTIONS.values() for name in group]
    assert list(inspect.signature(solve_prbm).parameters) == flags
