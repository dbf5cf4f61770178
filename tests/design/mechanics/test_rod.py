import numpy as np
import pytest
from scipy.integrate import solve_bvp

from leafbar.design.mechanics.rod.energy import System
from leafbar.design.mechanics.rod.member import rod
from leafbar.design.mechanics.rod.solver import (
    Control,
    PathLostError,
    Targets,
    follow,
    solve,
)
from leafbar.design.mechanics.rod.structure import Load, Structure

ELASTICA = {
    1: (0.9435668, 0.3017208, 0.4613519),
    2: (0.8393583, 0.4934575, 0.7817498),
    5: (0.6123716, 0.7137915, 1.2153681),
    10: (0.4450044, 0.8106090, 1.4302855),
}
CLAMP = [[Load(0, force=1)], [Load(0, force=1j)], [Load(0, moment=1)]]


def strip(modes=12, flexibility=(1, 0, 0), **options):
    return rod(0j, 1, 1, lambda _: flexibility, modes=modes, stations=2 * modes + 2, **options)


def loaded(member, *loads):
    structure = Structure([member], [-1], [loads])
    states = follow(structure.system, Control(), Targets(np.ones(1), np.zeros(1)), np.ones(1))
    return structure.deflections(states[-1])[0]


def tip(deflection):
    return deflection.points[-1].real, deflection.points[-1].imag, float(deflection.end_rotation)


@pytest.mark.parametrize("force", ELASTICA)
def test_elastica_table(force):
    assert tip(loaded(strip(), Load(0, force=1j * force))) == pytest.approx(
        ELASTICA[force], abs=1e-7
    )


def test_error_falls_exponentially_with_the_modes():
    exact = np.array(tip(loaded(strip(24), Load(0, force=10j))))
    counts = range(2, 12)
    errors = [
        np.abs(tip(loaded(strip(count), Load(0, force=10j))) - exact).max() for count in counts
    ]
    digits_per_mode = -np.polyfit(counts, np.log10(errors), 1)[0]
    assert digits_per_mode > 1
    assert errors[counts.index(7)] < 1e-6


@pytest.mark.parametrize("angle", [0.1, np.pi, 2 * np.pi])
def test_pure_moment_gives_a_circle(angle):
    expected = (np.sin(angle) / angle, (1 - np.cos(angle)) / angle, angle)
    assert tip(loaded(strip(), Load(0, moment=angle))) == pytest.approx(expected, abs=1e-10)


def test_a_moment_straightens_a_curved_rod():
    deflection = loaded(strip(curvature=lambda _: 2.0), Load(0, moment=-2))
    assert tip(deflection) == pytest.approx((1, 0, -2), abs=1e-10)


def test_small_load_matches_timoshenko_with_end_springs():
    member = strip(flexibility=(1, 0.02, 0.05), end_give=0.1)
    moved = loaded(member, Load(0, force=1e-8 + 1e-8j)).displacements[-1] / 1e-8
    assert moved == pytest.approx(0.02 + 1j * (1 / 3 + 0.05 + 0.1), rel=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_every_feature_at_once_matches_collocation(seed):
    rng = np.random.default_rng(seed)
    force, weight = rng.uniform(-1.2, 1.2, 2) + 1j * rng.uniform(-3, 3, 2)
    moment, taper, bend = rng.uniform(-2, 2), rng.uniform(0, 1), rng.uniform(-1, 1)

    def flexibility(s):
        thickness = 1 + taper * np.sin(3 * s)
        return thickness**-3, 0.02 / thickness, 0.06 / thickness

    def slopes(s, y):
        bending, stretch, shear = flexibility(s)
        carried, tangent = force + weight * (1 - s), np.exp(1j * y[2])
        local = carried / tangent
        along = tangent * (1 + stretch * local.real + 1j * shear * local.imag)
        turning = bend * (1 + s) + bending * y[3]
        return np.array([along.real, along.imag, turning, -(along.conj() * carried).imag])

    grid = np.linspace(0, 1, 50)
    exact = solve_bvp(
        slopes,
        lambda a, b: [*a[:3], b[3] - moment],
        grid,
        np.zeros((4, 50)),
        tol=1e-9,
        max_nodes=9999,
    )
    member = rod(0j, 1, 1, flexibility, modes=12, stations=30, curvature=lambda s: bend * (1 + s))
    deflection = loaded(member, Load(0, force, moment, weight))
    x, y, _, moments = exact.sol(member.distances)
    assert deflection.points == pytest.approx(x + 1j * y, abs=1e-7)
    assert deflection.moments == pytest.approx(moments, abs=1e-4)


def test_a_shape_with_four_inflection_points():
    """The second symmetric buckling mode of a clamped strut."""
    structure = Structure([strip(20)], [-1], CLAMP)
    member, shortening = structure.members[0], 1e-4
    guess = np.zeros(structure.system.unknowns)
    wave = 2 * np.sqrt(shortening) * np.sin(4 * np.pi * member.distances)
    guess[:20], guess[20] = np.linalg.lstsq(member.turns, wave)[0], -150
    targets = Targets(np.zeros(3), np.array([-shortening, 0, 0]))
    state, done = solve(structure.system, Control((0, 1, 2), (0, 1, 2)), targets, guess)
    assert done
    assert -state[20] == pytest.approx(16 * np.pi**2, rel=1e-4)
    assert np.count_nonzero(np.diff(np.sign(structure.deflections(state)[0].moments))) == 4


@pytest.mark.parametrize(("held", "critical"), [((), 0.25), ((2,), 1), ((1, 2), 4)])
def test_stability_is_lost_at_eulers_load(held, critical):
    system = Structure([strip()], [-1], CLAMP).system
    states = np.zeros((2, system.unknowns))
    states[:, system.modes] = -critical * np.pi**2 * np.array([0.999, 1.001])
    assert system.is_stable(states, held).tolist() == [True, False]


def test_a_shallow_toggle_snaps_under_force_but_not_under_displacement():
    member = rod(0j, np.exp(0.05j), 1, lambda _: (1, 1e-4, 0), modes=8, stations=16)
    system = Structure([member], [-1], CLAMP).system
    pushed = Targets(np.zeros(3), np.array([0, -0.06, 0]))
    states = follow(system, Control((0, 1, 2), (0, 1, 2)), pushed, np.linspace(0, 1, 121))
    forces = -states[:, system.modes + 1]
    limit = forces[np.argmax(np.diff(forces) < 0)]
    with pytest.raises(PathLostError) as lost:
        forced = Targets(np.array([0, -2 * limit, 0]), np.zeros(3))
        follow(system, Control((0, 2), (0, 2)), forced, np.ones(1))
    assert lost.value.fraction == pytest.approx(0.5, rel=0.01)


def test_the_hessian_is_the_derivative_of_the_gradient():
    members = [strip(3, (1, 0.1, 0.3), end_give=0.2), strip(4, (2, 0.2, 0.1)), strip(2)]
    patterns = [[Load(1, 1 + 2j, 0.5, 1j)], [Load(2, -1j), Load(0, moment=1)]]
    system = Structure(members, [-1, 0, 0], patterns).system
    state = np.random.default_rng(0).normal(size=system.unknowns)
    steps = 1e-6 * np.eye(system.unknowns)
    numeric = (system.equations(state + steps)[0] - system.equations(state - steps)[0]) / 2e-6
    assert system.equations(state)[1] == pytest.approx(numeric, abs=1e-7)


def test_a_batch_of_designs_solves_at_once():
    structures = [Structure([strip(12, (f, 0, 0))], [-1], [[Load(0, force=1j)]]) for f in ELASTICA]
    batch = System.stack([structure.system for structure in structures])
    states = follow(batch, Control(), Targets(np.ones(1), np.zeros(1)), np.ones(1))[-1]
    for structure, state, expected in zip(structures, states, ELASTICA.values(), strict=True):
        assert tip(structure.deflections(state)[0]) == pytest.approx(expected, abs=1e-7)
