"""A polygon of one material and depth, condensed to its ports."""

import cmath
import math
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
import shapely

from leafbar.design.errors import SpecError
from leafbar.design.mechanics.plate import bending, membrane
from leafbar.design.mechanics.plate.grading import IN_PLANE, Fineness
from leafbar.design.mechanics.plate.mesh import MIDDLES, QUADRATIC, Sparse
from leafbar.design.mechanics.plate.model import Model
from leafbar.design.mechanics.plate.ports import Port
from leafbar.design.mechanics.plate.reduced import Reduced
from leafbar.design.plane import Reals


class Plate:
    """`stiffness` is on each port's x, y and rotation, in plane stress.

    An edge port takes a beam's tractions, and its freedoms are the means on which they do work.
    Those of a bore or disc are the rigid motion that fits it best. Neither stiffens the body, so
    ports may overlap. Two that coincide are joined by a spring about a million times stiffer than
    the material round them. The nodes of `clamps` are held; with none, the body is free.
    """

    def __init__(
        self,
        polygon: Any,
        ports: Sequence[Port],
        clamps: Sequence[Port],
        modulus: float,
        poisson_ratio: float,
        depth: float,
        *,
        refinement: float = 1.0,
    ) -> None:
        """`refinement` divides the size of the elements."""
        _check(polygon, [*ports, *clamps])
        self.area = float(polygon.area)
        self.centroid = complex(*polygon.centroid.coords[0])
        sheet = membrane.Sheet(float(modulus), float(poisson_ratio), float(depth))
        self._meshed = partial(Model, polygon, tuple(ports), tuple(clamps), sheet)
        self._out_of_plane = Fineness.out_of_plane(len(ports) + len(clamps), refinement)
        self._model = self._meshed(Fineness(IN_PLANE, refinement))
        self.stiffness: Reals = self._model.membrane.stiffness
        self._reduced: dict[bool, Reduced] = {}

    @cached_property
    def weight_shares(self) -> Reals:
        """The (3P, 2) loads on the ports that stand for a unit force per area along x and y."""
        areas = self._model.mesh.weights(QUADRATIC) @ self._model.mesh.values(QUADRATIC)
        return self._model.membrane.shares(np.kron(np.eye(2), areas[:, None]))

    def peak_stress(self, displacements: Reals) -> Reals:
        """The highest von Mises stress, for (..., 3P) small displacements.

        It is sampled at the elements' centroids and, as those miss a bar's outer fibres, at the
        middles of their sides on the boundary. Elements within half a width of an edge port's
        middle are left to its hinge. At a sharp inner corner the value depends on the mesh.
        """
        model, (*cases, size) = self._model, np.shape(displacements)
        moved = model.membrane.moved(np.reshape(displacements, (math.prod(cases), size)).T)
        slopes = [slope[self._stress_samples] for slope in model.mesh.slopes(MIDDLES)]
        xx, yy, xy = membrane.stresses(model.sheet, slopes, moved)
        squares = xx**2 - xx * yy + yy**2 + 3 * xy**2
        return np.asarray(np.sqrt(squares.max(axis=0, initial=0)).reshape(cases))

    def reduced(self, in_plane: bool) -> Reduced:
        """The model for frequencies, sag and buckling, in the plane or out of it."""
        if in_plane not in self._reduced:
            if in_plane:
                model = self._model
                condensed, inertias = model.membrane, np.full(2, model.sheet.depth)
                rigid = membrane.motions(model.mesh.nodes)
            else:
                model = self._meshed(self._out_of_plane)
                condensed = bending.condense(model.mesh, model.sheet, model.regions, model.held)
                inertias = bending.inertias(model.sheet.depth)
                rigid = bending.motions(model.mesh.nodes)
            prestress = partial(self._prestress, model, in_plane)
            self._reduced[in_plane] = Reduced(model.mesh, condensed, inertias, rigid, prestress)
        return self._reduced[in_plane]

    def _prestress(
        self, model: Model, in_plane: bool, displacements: Reals
    ) -> tuple[Sparse, Reals]:
        """Another mesh has a slightly different stiffness, so it is given the same port forces."""
        if model is not self._model:
            free = slice(0 if len(model.held) else 3, None)
            forces, displacements = self.stiffness @ displacements, np.zeros(len(displacements))
            stiffness = model.membrane.stiffness[free, free]
            displacements[free] = np.linalg.solve(stiffness, forces[free])
        return model.prestress(in_plane, displacements)

    @cached_property
    def _stress_samples(self) -> np.ndarray:
        mesh = self._model.mesh
        taken = np.ones((len(mesh.elements), 4), dtype=bool)
        taken[:, 1:] = np.isin(mesh.elements[:, 3:], mesh.edges[:, 2])
        for port in (region.port for region in self._model.regions):
            if port.normal is not None:
                taken[np.abs(mesh.centroids - port.point) <= port.width / 2] = False
        return np.flatnonzero(taken)


def _check(polygon: Any, ports: Sequence[Port]) -> None:
    if not isinstance(polygon, shapely.Polygon) or polygon.is_empty:
        raise SpecError("A body's outline must be one polygon.")
    if not polygon.is_valid:
        raise SpecError(f"A body's outline is not valid: {shapely.is_valid_reason(polygon)}.")
    if not ports:
        raise SpecError("The body is loose: nothing joins or holds it.")
    for port in ports:
        if not (cmath.isfinite(port.point) and 0 < port.width < math.inf and port.normal != 0):
            raise SpecError(f"A joint needs a place, a width and a direction, not {port}.")
