import cmath
from itertools import pairwise

import numpy as np
import pytest

from leafbar.design.mechanics.flexure.profile import Profile
from leafbar.geometry.flank import CURVE_TOLERANCE, flank


@pytest.mark.parametrize("contour", ["corner-filleted", "circular", "elliptical", "power-function"])
@pytest.mark.parametrize("seed", range(4))
def test_arcs_are_tangent_and_follow_the_contour(contour, seed):
    rng = np.random.default_rng(seed)
    radius = 0.7 * (contour == "corner-filleted")
    profile = Profile(
        contour, rng.uniform(3, 60), 1, rng.uniform(3, 12), radius, rng.uniform(2, 16)
    )
    edges = flank(profile)
    for before, after in pairwise(edges):
        assert before.end == pytest.approx(after.start, abs=1e-9)
        kink = cmath.phase((after.end - after.start) / (before.end - before.start))
        assert kink == pytest.approx((before.sweep + after.sweep) / 2, abs=1e-7)
    positions = np.linspace(0, profile.length, 201)
    points = positions - profile.length / 2 + 0.5j * profile.thickness_at(positions)
    assert max(min(edge.distance(point) for edge in edges) for point in points) <= CURVE_TOLERANCE
