"""One flexure against values that others measured or computed."""

import pytest

import leafbar


def analysed(modulus, ratio, section, hinge, **load):
    material = {"youngs_modulus": modulus, "poisson_ratio": ratio, "yield_strength": 500}
    tables = {"material": material, "section": section, "hinge": hinge}
    return leafbar.analyse_hinge(tables | {"load": load | {"steps": 2}})


@pytest.mark.parametrize(("step", "drop"), list(enumerate((89, 149, 195, 227, 251, 268, 281))))
def test_the_measured_steel_strip(step, drop):
    section = {"contour": "sharp", "depth": 25, "hinge_thickness": 0.4}
    loads = {"force": [0, 0.098 * step], "distributed": [0, 0.758e-3]}
    found = analysed(194300, 0.3, section, {"length": 400}, **loads)
    assert found.motion.tip[-1].imag == pytest.approx(drop, rel=0.02)


@pytest.mark.parametrize(("force", "drop"), [(8.896, 146.25), (13.345, 200.68)])
def test_the_princeton_beam(force, drop):
    section = {"contour": "sharp", "depth": 12.3777, "hinge_thickness": 3.2024}
    found = analysed(71700, 0.31, section, {"length": 508, "model": "beam"}, force=[0, force])
    assert found.motion.tip[-1].imag == pytest.approx(drop, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "rate", "within"), [("corrected", 1699.9, 0.003), ("beam", 1581, 0.02)]
)
def test_a_circular_notch(model, rate, within):
    """Against a solid, and against Paros and Weisbord's formula for a thin notch."""
    section = {"contour": "circular", "depth": 10, "hinge_thickness": 0.3, "link_thickness": 5.3}
    found = analysed(71700, 0.33, section, {"length": 5, "model": model}, moment=1)
    assert found.stiffness == pytest.approx(rate, rel=within)
