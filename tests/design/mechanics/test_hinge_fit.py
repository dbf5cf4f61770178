import pytest

from leafbar.design.mechanics.flexure.fit import STRESS_MARGIN, corrections
from leafbar.design.mechanics.flexure.profile import Profile


def leaf(length=20, radius=1.0):
    return Profile("corner-filleted", length, 1, 6, radius)


def test_a_narrow_leaf_is_a_beam_and_a_deep_one_a_plate():
    assert corrections(leaf(100), 1, 0.3).stiffening == pytest.approx(1, abs=0.003)
    assert corrections(leaf(4), 250, 0.3).stiffening == pytest.approx(1 / (1 - 0.3**2), rel=0.003)


def test_hard_bending_turns_a_long_strip_into_a_plate():
    values = [
        corrections(leaf(300), 100, 0.3, curvature).stiffening
        for curvature in (0, 1e-4, 1e-3, 1e-2, 1)
    ]
    assert values == sorted(values)
    assert values[0] < 1.04
    assert values[-1] == pytest.approx(1 / (1 - 0.3**2), rel=0.002)


def test_a_sharp_shoulder_gives_as_an_elastic_half_plane_does():
    """O'Donnell's built-in beam turns by 16.67 M/(π E t²) at its root."""
    sharp = Profile("sharp", 20, 1, 30)
    assert corrections(sharp, 1, 0.3).give == pytest.approx(16.67 / 3.1416 / 12, rel=0.25)


@pytest.mark.parametrize("radius", [1, 2, 5])
def test_a_circular_notch_has_neubers_stress_factor(radius):
    """Neuber's closed form for two deep hyperbolic notches in bending."""
    from math import atan, sqrt

    ratio = 0.5 / radius
    exact = 4 * ratio * sqrt(ratio) / (3 * (sqrt(ratio) + (ratio - 1) * atan(sqrt(ratio))))
    notch = Profile("circular", 2 * radius, 1, 1 + 2 * radius)
    assert corrections(notch, 0.5, 0.15).bending_factor / STRESS_MARGIN == pytest.approx(
        exact, rel=0.02
    )
