"""A body on one mesh, with its ports and clamps found."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from leafbar.design.errors import CrowdedError
from leafbar.design.mechanics.plate import depth, membrane
from leafbar.design.mechanics.plate.condensation import Condensed
from leafbar.design.mechanics.plate.grading import Fineness
from leafbar.design.mechanics.plate.mesh import QUARTIC, Sparse
from leafbar.design.mechanics.plate.mesher import mesh_face
from leafbar.design.mechanics.plate.ports import Port, Region, locate
from leafbar.design.plane import Face, Reals, to_xy, unit


class Model:
    """Points are taken from the first port, so a body far from the origin keeps its digits."""

    def __init__(
        self,
        face: Face,
        ports: Sequence[Port],
        clamps: Sequence[Port],
        sheet: membrane.Sheet,
        fineness: Fineness,
    ) -> None:
        self.sheet, self.origin = sheet, complex(ports[0].point)
        face = tuple(tuple((point - self.origin, sweep) for point, sweep in ring) for ring in face)
        ports, clamps = ([self._centred(port) for port in group] for group in (ports, clamps))
        self.mesh = mesh_face(face, ports, clamps, fineness)
        self.regions = [self._region(port) for port in ports]
        held = [self._region(clamp).nodes for clamp in clamps]
        self.held = np.unique(np.concatenate([np.zeros(0, dtype=int), *held]))

    @cached_property
    def membrane(self) -> Condensed:
        return membrane.condense(self.mesh, self.sheet, self.regions, self.held)

    @cached_property
    def stiffness(self) -> Reals:
        """The membrane's, with what the depth adds."""
        planar = self.membrane
        moved = planar.moved(np.eye(len(planar.stiffness)))
        return planar.stiffness + planar.cleared(
            depth.stiffening(self.mesh, self.sheet, moved, self.held)
        )

    def prestress(self, in_plane: bool, displacements: Reals) -> tuple[Sparse, Reals]:
        """The integral treats each port's tractions as dead loads on the material. A beam puts a
        force on the port's point and a semi-tangential moment, so the blocks take out the work
        that the tractions do, to second order, as the port turns about that point.
        """
        mesh, moved = self.mesh, self.membrane.moved(displacements)
        weights, _, x, y = mesh.at(QUARTIC)
        stresses = membrane.stresses(self.sheet, self._slopes, moved)
        xx, yy, xy = (weights * np.reshape(stresses, (3, *weights.shape)))[..., None]
        stressed = mesh.assemble(x.mT @ (xx * x + xy * y) + y.mT @ (xy * x + yy * y))
        blocks = np.zeros((len(self.regions), *((3, 3) if in_plane else (4, 4))))
        tractions = self.membrane.tractions(displacements)
        for block, region, forces in zip(blocks, self.regions, tractions, strict=True):
            spread = forces @ to_xy(mesh.nodes[region.nodes] - region.port.point)
            if in_plane:
                block[2, 2] = -np.trace(spread)
            else:
                slopes = np.array([[0, -1], [1, 0]])
                block[1:3, 1:3] = -slopes.T @ spread @ slopes
        return stressed, blocks

    @cached_property
    def _slopes(self) -> list[Sparse]:
        return [self.mesh.operator(slope) for slope in self.mesh.at(QUARTIC)[2:]]

    def _centred(self, port: Port) -> Port:
        normal = None if port.normal is None else unit(complex(port.normal))
        return replace(port, point=port.point - self.origin, normal=normal)

    def _region(self, port: Port) -> Region:
        if region := locate(self.mesh, port):
            return region
        point = port.point + self.origin
        place = "in its body" if port.normal is None else "on an edge that faces its flexure"
        raise CrowdedError(
            f"The point [{point.real:.6g}, {point.imag:.6g}] is not {place}, as that is cut. Move "
            "the links or the load point apart, or reduce section.link_thickness."
        )
