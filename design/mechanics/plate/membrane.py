"""The plate in its plane, in plane stress. The fields are x and y."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from leafbar.design.mechanics.plate.condensation import Condensed, Tie
from leafbar.design.mechanics.plate.mesh import QUADRATIC, Mesh, Sparse, integral
from leafbar.design.mechanics.plate.ports import Region
from leafbar.design.plane import Complexes, Reals


@dataclass(frozen=True)
class Sheet:
    """What the plate is cut from."""

    modulus: float
    poisson_ratio: float
    depth: float

    @property
    def shear_modulus(self) -> float:
        return self.modulus / (2 * (1 + self.poisson_ratio))

    @property
    def plate_modulus(self) -> float:
        return self.modulus / (1 - self.poisson_ratio**2)


def condense(mesh: Mesh, sheet: Sheet, regions: Sequence[Region], held: np.ndarray) -> Condensed:
    points = np.array([region.port.point for region in regions], dtype=complex)
    rigid = np.zeros((len(points), 3, 3))
    rigid[:, :2], rigid[:, 2, 2] = motions(points - points[:1]).T, 1
    ties = [_tie(mesh, region) for region in regions]
    return Condensed(
        mesh.assemble(sheet.depth * elasticity(mesh, sheet)), 2, ties, held, rigid.reshape(-1, 3)
    )


def elasticity(mesh: Mesh, sheet: Sheet) -> Reals:
    """Each element's stiffness for a unit depth."""
    weights, _, x, y = mesh.at(QUADRATIC)
    xx, xy, yy = integral(x, weights, x), integral(x, weights, y), integral(y, weights, y)
    direct, shear = sheet.plate_modulus, sheet.shear_modulus
    mixed = sheet.poisson_ratio * direct * xy + shear * xy.mT
    return np.block([[direct * xx + shear * yy, mixed], [mixed.mT, direct * yy + shear * xx]])


def stresses(sheet: Sheet, slopes: Sequence[Sparse], moved: Reals) -> tuple[Reals, Reals, Reals]:
    """σxx, σyy and σxy where `slopes` are taken, for one or more columns of displacements."""
    (x, y), (along_x, along_y) = slopes, np.split(moved, 2)
    xx, yy = x @ along_x, y @ along_y
    return (
        sheet.plate_modulus * (xx + sheet.poisson_ratio * yy),
        sheet.plate_modulus * (yy + sheet.poisson_ratio * xx),
        sheet.shear_modulus * (y @ along_x + x @ along_y),
    )


def motions(offsets: Complexes) -> Reals:
    """Unit translations along x and y and a unit rotation, by motion, field and point."""
    one, zero = np.ones(len(offsets)), np.zeros(len(offsets))
    return np.array([[one, zero], [zero, one], [-offsets.imag, offsets.real]])


def _tie(mesh: Mesh, region: Region) -> Tie:
    """Each mean is weighted as a traction: a beam's, or that of a rigid motion."""
    axis, across = region.axis, region.across(region.offsets)
    one = np.ones_like(across)
    if region.port.normal is None:
        tractions = [one, 1j * one, 1j * (region.offsets - region.middle)]
    else:
        tractions = [axis * one, 1j * axis * (1 - across**2), axis * across]
    means = region.mean(np.array(tractions, dtype=complex))
    return Tie(
        region.nodes,
        np.stack([means.real, means.imag], axis=1),
        motions(mesh.nodes[region.nodes] - region.port.point),
    )
