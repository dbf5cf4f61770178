import re

import numpy as np
import pytest
from dense_beams import assemble

import leafbar
from leafbar.design.library.materials import Material
from leafbar.verification.spatial.beams import Beams, Rigidities, State
from support import CASTIGLIANO, TRAVEL_DRIVEN, part

STEEL = Material(youngs_modulus=200000, poisson_ratio=0.3, yield_strength=1)
LENGTH, DEPTH, COUNT = 1000, 10, 8


def cantilever(in_plane, tension=0.0, tip_force=0.0, turn=0.6 + 0.8j):
    """Elastic, geometric and mass matrices of a slanted strip 1 mm thick."""
    ones = np.ones((COUNT, 3))
    nodes = 3 * np.arange(COUNT)[:, None] + np.arange(4)
    beams = Beams(
        nodes,
        np.full(COUNT, LENGTH / COUNT),
        ones,
        DEPTH,
        8e-9 * ones,
        Rigidities.of(STEEL, DEPTH, ones, ones),
    )
    state = State(turn * ones, (tension + 1j * tip_force) * ones, 0 * ones)
    held = 3 if in_plane else 4
    return [
        assemble(beams, terms)[held:, held:]
        for terms in (beams.in_plane if in_plane else beams.out_of_plane)(state)
    ]


def lowest(stiffness, other):
    return 1 / np.linalg.eigvals(np.linalg.solve(stiffness, other)).real.max()


@pytest.mark.parametrize(("in_plane", "inertia"), [(True, DEPTH / 12), (False, DEPTH**3 / 12)])
def test_a_cantilever_vibrates_and_buckles_as_the_textbook_says(in_plane, inertia):
    elastic, geometric, mass = cantilever(in_plane, tension=-1)
    rigidity = 200000 * inertia
    assert lowest(elastic, mass) == pytest.approx(
        1.875104**4 * rigidity / (8e-9 * DEPTH * LENGTH**4), rel=1e-3
    )
    assert lowest(elastic, -geometric) == pytest.approx(
        np.pi**2 * rigidity / (4 * LENGTH**2), rel=1e-3
    )


def test_a_long_strip_twists_as_saint_venant_says():
    elastic, _, _ = cantilever(False, turn=1)
    assert 1 / np.linalg.inv(elastic)[-3, -3] == pytest.approx(
        0.312 * STEEL.shear_modulus * DEPTH / LENGTH, rel=0.01
    )


@pytest.mark.parametrize("name", TRAVEL_DRIVEN + CASTIGLIANO)
def test_the_beam_frame_agrees_with_the_rod_model_along_the_travel(name):
    built = part(name)
    stiffness, load = built.spatial.stiffness, built.design.load
    way = np.array([*load.force, 0, 0, 0, 0]) / np.hypot(*load.force)
    assert 1 / (way @ np.linalg.solve(stiffness, way)) == pytest.approx(load.stiffness, rel=0.015)
    assert np.linalg.eigvalsh(stiffness).min() > 0
    assert built.scatter.peak_stress.nominal == pytest.approx(built.design.peak_stress)


def test_a_heavy_payload_makes_a_mass_on_a_spring():
    built = part(load__payload="20 kg")
    rate = built.design.load.stiffness
    assert built.spatial.frequencies[0].value == pytest.approx(
        np.sqrt(1000 * rate / 20) / (2 * np.pi), rel=0.005
    )
    assert built.spatial.sag[0, 0] == pytest.approx(-20 * 9.80665 / rate, rel=0.01)


def test_a_stage_sways_under_the_load_that_cancels_its_stiffness():
    built = part()
    assert built.spatial.support_load == pytest.approx(built.design.load.stiffness * 60, rel=0.04)


def test_support_stiffness_falls_away_from_rest():
    support = part(load__travel=10).spatial.support
    across, lateral = (
        [getattr(step, name) for step in support] for name in ("across", "out_of_plane")
    )
    assert across[0] < across[1] < across[2] > across[3] > across[4]
    assert lateral[4] < lateral[2]
    assert across[2] == pytest.approx(part(load__travel=10).spatial.stiffness[1, 1], rel=1e-3)


@pytest.mark.parametrize(
    ("sample", "changes"),
    [
        ("linear-stage", {"design__min_frequency": 70}),
        ("hoeken-printed", {"design__min_buckling_factor": 45}),
    ],
)
@pytest.mark.slow
def test_a_missed_demand_names_a_cure_that_works(sample, changes):
    with pytest.raises(leafbar.InfeasibleError, match=r"below design\.min_") as refusal:
        part(sample, **changes)
    key, value = re.search(r"(\S+) = (\S+) meets it", str(refusal.value)).groups()
    assert part(sample, **changes, **{key: float(value)}).area > 0


def test_no_density_means_no_frequencies():
    assert part("castigliano-2", material__density=None).spatial.frequencies == ()
    with pytest.raises(leafbar.SpecError, match=r"material\.density"):
        part("castigliano-2", material__density=None, design__min_frequency=10)
