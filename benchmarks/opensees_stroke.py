"""A leafbar mechanism as OpenSees's corotational Timoshenko beams."""

from itertools import pairwise

import numpy as np
import openseespy.opensees as ops

from leafbar.design.mechanics.flexure.fit import SHEAR_COEFFICIENT
from leafbar.design.mechanics.mechanism import Mechanism
from leafbar.design.plane import Reals

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def forces(model: Mechanism, travel: Reals, count: int, averaged: bool) -> Reals:
    """At even steps of travel along x, with `count` elements for each fillet and each flat.

    An element has the section at its middle, as is usual, or if `averaged` the mean flexibility
    of its stretch, which needs far fewer. A shoulder's give is added to the element beside it.
    """
    material, depth, nodes = model.brief.material, model.brief.depth, dict[complex, int]()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Corotational", 1)

    def node(point: complex) -> int:
        key = complex(round(point.real, 6), round(point.imag, 6))
        if key not in nodes:
            nodes[key] = len(nodes) + 1
            ops.node(nodes[key], point.real, point.imag)
        return nodes[key]

    elements = []
    for index, rod in enumerate(model.rods):
        start, end = complex(rod.member.points[0]), complex(rod.member.points[-1])
        if index >= len(model.fits):
            thickness = model.thicknesses[index]
            elements.append((start, end, thickness, thickness**3))
            continue
        profile, fit = model.layout.flexures[index].profile, model.fits[index]
        edge = profile.panels()[1]
        ends = (
            np.interp(np.arange(3 * count + 1) / count, range(4), [0, edge, 1 - edge, 1])
            * profile.length
        )
        places = ends[:-1, None] + np.diff(ends)[:, None] * (averaged * _POINTS + 1) / 2
        sections = profile.thickness_at(places)
        soft = sections**-3 / fit.stiffening_at(profile, places) @ _WEIGHTS / 2
        give = fit.give * (fit.far + fit.grading) / profile.thickness**3
        soft[[0, -1]] += give / np.diff(ends)[[0, -1]]
        points = (start + (end - start) * ends / profile.length).tolist()
        for pair, stretch, bending in zip(
            pairwise(points), (sections**-1 @ _WEIGHTS / 2).tolist(), soft.tolist(), strict=True
        ):
            elements.append((*pair, 1 / (fit.stretch * stretch), 1 / bending))
    for number, (start, end, thickness, cube) in enumerate(elements, 1):
        area = depth * thickness
        section = (
            material.youngs_modulus,
            material.shear_modulus,
            area,
            depth * cube / 12,
            SHEAR_COEFFICIENT * area,
        )
        ops.element("ElasticTimoshenkoBeam", number, node(start), node(end), *section, 1)

    for point in model.layout.clamps:
        ops.fix(node(complex(point)), 1, 1, 1)
    pushed = node(model.layout.drive.at.point)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(pushed, 1.0, 0.0, 0.0)
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-6, 30)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", pushed, 1, float(travel[0]))
    ops.analysis("Static")
    found = []
    for _ in travel:
        if ops.analyze(1):
            raise RuntimeError("OpenSees did not converge.")
        found.append(ops.getLoadFactor(1))
    return np.array(found)
