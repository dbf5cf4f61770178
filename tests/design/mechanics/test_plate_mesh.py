import numpy as np
import pytest
import shapely
from plate_shapes import box, circle, disc, face, from_polygon, polygon, random_body
from shapely import affinity

from leafbar.design.errors import InfeasibleError
from leafbar.design.mechanics.plate import Plate, Port
from leafbar.design.mechanics.plate.grading import Fineness
from leafbar.design.mechanics.plate.mesher import mesh_face

E, NU = 200000, 0.3
AWKWARD = {
    "needle": polygon([0, 100, 100 + 0.2j]),
    "slit": shapely.box(0, 0, 10, 10) - affinity.rotate(shapely.box(3, 5, 12, 5.0001), 7),
    "neck": shapely.box(0, 0, 10, 10) - disc(5 + 5j, 9.999, 400),
    "repeated points": polygon([0, 0, 1e-13, 5, 10, 10 + 1e-4j, 10 + 3j, 1e-9 + 3j, 3j]),
}


@pytest.mark.parametrize("case", [*AWKWARD, *range(6, 26)])
def test_the_mesh_fills_the_polygon(case):
    shape, ports = (AWKWARD[case], [Port(0, 30)]) if case in AWKWARD else random_body(case)
    mesh = mesh_face(from_polygon(shape), ports, [], Fineness())
    assert mesh.areas.min() > 0
    assert mesh.areas.sum() == pytest.approx(shape.area, rel=1e-6)
    start, end, _ = mesh.nodes[mesh.edges].T
    assert np.abs(end - start).sum() == pytest.approx(shape.length, rel=1e-6)
    for port in ports[2:]:
        assert np.abs(start[:, None] - port.ends).min(axis=0).max() < 1e-3 * port.width


def test_the_mesh_follows_arcs():
    plate = Plate((circle(0, 20), circle(3, 13, -1)), [Port(3, 13)], [], E, NU, 1)
    assert plate.area == pytest.approx(np.pi * (10**2 - 6.5**2), rel=1e-4)


@pytest.mark.parametrize(
    ("shape", "ports", "words"),
    [
        (box(9, 9), [Port(20, 1)], r"\[20, .*not in its body"),
        (box(9, 9), [Port(4, 1, 1j)], "not on an edge that faces"),
        (face([0, 1 + 1j, 1, 1j]), [Port(0, 1)], "touches itself"),
        (face([0, 10, 5 + 1e-9 + 5j, 10 + 10j, 10j, 5 - 1e-9 + 5j]), [Port(5, 1, -1j)], "a neck"),
    ],
)
def test_a_body_that_cannot_be_meshed_is_refused(shape, ports, words):
    with pytest.raises(InfeasibleError, match=words):
        Plate(shape, ports, [], E, NU, 1)
