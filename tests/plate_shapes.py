"""Faces for the plate's tests."""

import numpy as np
import shapely

from leafbar.design.mechanics.plate import Port
from leafbar.design.plane import from_xy, to_xy, unit


def face(points, radius=0, holes=()):
    """A polygon with rounded corners, and holes as centres and diameters."""
    outer, points = [], [complex(point) for point in points]
    for before, corner, after in zip(np.roll(points, 1), points, np.roll(points, -1), strict=True):
        first, second = unit(corner - before), unit(after - corner)
        turn = np.angle(second / first)
        cut = radius * np.tan(-turn / 2) * (turn < 0)
        outer += (
            [(corner - cut * first, turn), (corner + cut * second, 0)] if cut else [(corner, 0)]
        )
    return (tuple(outer), *(circle(*hole, -1) for hole in holes))


def circle(centre, diameter, sense=1):
    return tuple((centre + diameter / 2 * (sense * 1j) ** k, sense * np.pi / 2) for k in range(4))


def box(length, width, holes=()):
    corners = np.array([0, length, length, 0]) + 0.5j * width * np.array([-1, -1, 1, 1])
    return face(corners, holes=holes)


def placed(shape, change, mirrored=False):
    if mirrored:
        shape = [
            [(ring[k][0].conjugate(), ring[k - 1][1]) for k in reversed(range(len(ring)))]
            for ring in shape
        ]
    return tuple(tuple((change(point), sweep) for point, sweep in ring) for ring in shape)


def from_polygon(shape):
    rings = shapely.get_rings(shapely.orient_polygons(shape))
    return tuple(tuple((point, 0.0) for point in from_xy(ring.coords)[:-1]) for ring in rings)


def polygon(points):
    return shapely.Polygon(to_xy(points))


def disc(centre, diameter, chords):
    return shapely.Point(centre.real, centre.imag).buffer(diameter / 2, chords // 4)


def random_body(seed):
    random = np.random.default_rng(seed)
    count = random.integers(4, 14)
    turns = (np.arange(count) + random.uniform(0, 0.9, count)) / count
    points = random.uniform(2, 20, count) * np.exp(2j * np.pi * turns)
    shape = polygon(points.real + 1j * points.imag * 10 ** random.uniform(-1.3, 0))
    if seed % 3 == 0:
        shape = shape.buffer(random.uniform(0.1, 2))
    for x, y in random.uniform(-8, 8, (3, 2)):
        shape -= disc(complex(x, y), random.uniform(0.5, 5), random.choice([4, 12, 48]))
    shape = shapely.orient_polygons(max(shapely.get_parts(shape), key=lambda part: part.area))
    outline = from_xy(shape.exterior.coords)
    sides = np.diff(outline)
    ports = [Port(complex(*shape.representative_point().coords[0]), 1), Port(outline[0], 2)]
    for row in np.argsort(-np.abs(sides))[:2]:
        side, place = sides[row], random.uniform(0.3, 0.7)
        width = abs(side) * random.uniform(0.02, 0.6)
        ports.append(Port(outline[row] + place * side, width, -1j * side / abs(side)))
    return shape, ports
