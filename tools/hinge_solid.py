"""One hinge between two stubs of link as a CalculiX solid: a check on the hinge fit."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from leafbar.design.mechanics.flexure.profile import Profile
from leafbar.geometry.flank import half_flank
from leafbar.geometry.outline import Edge, Outline
from leafbar.verification.solid.calculix import solve
from leafbar.verification.solid.deck import LoadCase
from leafbar.verification.solid.mesh import (
    PlaneMesh,
    SolidMesh,
    extrude,
    graded_levels,
    mesh_outline,
)

STUB = 1.5
"""Length of link beyond the shoulder, in link thicknesses."""


@dataclass(frozen=True)
class Response:
    """A hinge's flexibility as a length of plain strip, and its peak over the nominal stress."""

    bending_length: float
    stress_factor: float


def quarter_mesh(profile: Profile, fineness: float = 1.0) -> PlaneMesh:
    """The part with x > 0 and y > 0, of a hinge along x with its middle at the origin."""
    side = half_flank(profile)
    far = profile.length / 2 + STUB * profile.shoulder
    top = 0.5j * profile.shoulder
    corners = [side[0].start, 0j, complex(far), far + top, profile.length / 2 + top, side[-1].end]
    lines = [
        Edge(start, end)
        for start, end in pairwise(corners)
        if abs(end - start) > 1e-9 * profile.thickness
    ]
    outline = Outline((*lines, *(edge.reversed() for edge in reversed(side))))
    refined = []
    for edge in side:
        pieces = 1 + int(edge.length / profile.thickness)
        for index in range(pieces):
            piece = Edge(
                edge.at(index / pieces), edge.at((index + 1) / pieces), edge.sweep / pieces
            )
            thinnest = 2 * min(piece.start.imag, piece.end.imag)
            size = min(edge.radius / 7, profile.thickness / 3) * (thinnest / profile.thickness) ** 2
            # Quadratic elements bend exactly, so they can be long where the flank is nearly
            # straight.
            relaxed = min(2 * thinnest, edge.radius / 30, abs(piece.end - side[-1].end) / 8)
            refined.append((piece, max(size, relaxed) / fineness))
    return mesh_outline(outline, refined, profile.shoulder / 3 / fineness)


def bend(profile: Profile, plane: PlaneMesh, depth: float, poisson_ratio: float) -> Response:
    """Under a pure moment."""
    levels = graded_levels(depth / 2, profile.thickness / 5)
    mesh = extrude(plane, levels)
    x, y, _ = mesh.nodes.T
    end = np.flatnonzero(np.isclose(x, x.max()))
    held = _symmetry(mesh) | {(int(np.argmin(np.abs(mesh.nodes).sum(axis=1))), 1): 0.0}
    held |= {(node, axis): 0.0 for node in np.flatnonzero(np.abs(y) < 1e-9) for axis in (0, 2)}
    held |= {(node, 0): y[node] for node in end}  # Turns the end by one radian.
    fields = solve(mesh, 1.0, poisson_ratio, LoadCase(held))
    moment = 2 * float(fields.forces[end, 0] @ y[end]) / levels[-1]  # Per unit depth.
    stub = STUB * profile.shoulder * (profile.thickness / profile.shoulder) ** 3
    return Response(
        bending_length=2 * (profile.thickness**3 / (12 * moment) - stub),
        stress_factor=float(fields.von_mises.max()) * profile.thickness**2 / (6 * moment),
    )


def _symmetry(mesh: SolidMesh) -> dict[tuple[int, int], float]:
    """Mirror planes across the middle of the hinge and at half its depth."""
    x, _, z = mesh.nodes.T
    across = {(int(node), 0): 0.0 for node in np.flatnonzero(np.abs(x) < 1e-9)}
    return across | {(int(node), 2): 0.0 for node in np.flatnonzero(np.isclose(z, z.max()))}
