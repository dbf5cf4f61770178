"""How much stiffer in its plane a deep body is than plane stress makes it.

Plane stress lets the depth shrink or swell freely at each point. In a deep body the faces can only
follow a smoothed copy of that, and the rest is energy, up to that of plane strain. The fields are
the faces' rise w, and x and y of a bulge that is quadratic through the depth.
"""

import numpy as np
from scipy.sparse.linalg import splu

from leafbar.design.mechanics.plate.membrane import Sheet, elasticity
from leafbar.design.mechanics.plate.mesh import QUADRATIC, Mesh, integral
from leafbar.design.plane import Reals


def stiffening(mesh: Mesh, sheet: Sheet, moved: Reals, held: np.ndarray) -> Reals:
    """The stiffness to add between columns of the membrane's displacements."""
    depth, ratio, count = sheet.depth, sheet.poisson_ratio, len(mesh.nodes)
    weights, values, x, y = mesh.at(QUADRATIC)
    bedding, bulge, zero = sheet.plate_modulus * depth * weights, 6 / depth * values, 0 * values
    slide = np.block([[x, bulge, zero], [y, zero, bulge]])
    blocks = integral(slide, np.tile(sheet.shear_modulus * depth / 3 * weights, 2), slide)
    blocks[:, :6, :6] += integral(values, 4 / depth**2 * bedding, values)
    blocks[:, 6:, 6:] += depth / 5 * elasticity(mesh, sheet)
    matrix, bedding, (values, x, y) = (
        mesh.assemble(blocks),
        bedding.ravel(),
        map(mesh.operator, (values, x, y)),
    )
    wanted = -ratio / (1 - ratio) * (x @ moved[:count] + y @ moved[count:])
    loads = np.zeros((3 * count, moved.shape[1]))
    loads[:count] = 2 / depth * values.T @ (bedding[:, None] * wanted)
    free = np.flatnonzero(~np.tile(np.isin(np.arange(count), held), 3))
    options = {"diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
    factors = splu(matrix[free][:, free].tocsc(), "MMD_AT_PLUS_A", **options)
    added = wanted.T @ (bedding[:, None] * wanted) - loads[free].T @ factors.solve(loads[free])
    return np.asarray((added + added.T) / 2)
