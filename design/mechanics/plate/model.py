"""A body on one mesh, with its ports and clamps found and its membrane solved."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from leafbar.design.errors import SpecError
from leafbar.design.mechanics.plate import membrane
from leafbar.design.mechanics.plate.grading import Fineness
from leafbar.design.mechanics.plate.mesh import QUARTIC, Sparse, integral
from leafbar.design.mechanics.plate.mesher import mesh_polygon
from leafbar.design.mechanics.plate.ports import Port, Region, held_nodes, locate
from leafbar.design.plane import Reals, to_xy, unit


class Model:
    """Points are taken from the centroid, so a small body far from the origin keeps its digits."""

    def __init__(
        self,
        polygon: Any,
        ports: Sequence[Port],
        clamps: Sequence[Port],
        sheet: membrane.Sheet,
        fineness: Fineness,
    ) -> None:
        self.sheet, self._centroid = sheet, complex(*polygon.centroid.coords[0])
        shape = shapely.transform(polygon, lambda xy: xy - to_xy(self._centroid))
        ports, clamps = ([self._centred(port) for port in group] for group in (ports, clamps))
        self.mesh = mesh = mesh_polygon(shape, ports, clamps, fineness)
        self.regions: list[Region] = []
        for port in ports:
            if (region := locate(mesh, shape, port)) is None:
                raise self._missed(port)
            self.regions.append(region)
        self.held = np.zeros(0, dtype=int)
        for clamp in clamps:
            if len(nodes := held_nodes(mesh, shape, clamp)) < 2:
                raise self._missed(clamp)
            self.held = np.union1d(self.held, nodes)
        if len(self.held) == len(mesh.nodes):
            raise SpecError("The clamps cover the whole body. Make them smaller, or it larger.")
        self.membrane = membrane.condense(mesh, self.sheet, self.regions, self.held)

    def prestress(self, in_plane: bool, displacements: Reals) -> tuple[Sparse, Reals]:
        """The integral treats each port's tractions as dead loads on the material. A beam puts a
        force on the port's point and a semi-tangential moment, so the blocks take out the work
        that the tractions do, to second order, as the port turns about that point.
        """
        mesh, moved = self.mesh, self.membrane.moved(displacements)
        x, y = mesh.slopes(QUARTIC)
        xx, yy, xy = mesh.weights(QUARTIC) * np.array(membrane.stresses(self.sheet, (x, y), moved))
        stressed = integral(x, xx, x) + integral(y, yy, y) + 2 * integral(x, xy, y)
        blocks = np.zeros((len(self.regions), *((3, 3) if in_plane else (4, 4))))
        tractions = self.membrane.tractions(displacements)
        for block, region, forces in zip(blocks, self.regions, tractions, strict=True):
            spread = forces @ to_xy(mesh.nodes[region.nodes] - region.port.point)
            if in_plane:
                block[2, 2] = -np.trace(spread)
            else:
                slopes = np.array([[0, -1], [1, 0]])
                block[1:3, 1:3] = -slopes.T @ spread @ slopes
        return (stressed + stressed.T) / 2, blocks

    def _centred(self, port: Port) -> Port:
        normal = None if port.normal is None else unit(complex(port.normal))
        return replace(port, point=port.point - self._centroid, normal=normal)

    def _missed(self, port: Port) -> SpecError:
        point = port.point + self._centroid
        place = "in the body" if port.normal is None else "on an edge that faces its flexure"
        return SpecError(f"The point ({point.real:.6g}, {point.imag:.6g}) is not {place}.")
