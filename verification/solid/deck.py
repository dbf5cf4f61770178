"""Cards of a CalculiX or Abaqus input file, in mm, N, MPa and tonnes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from leafbar.verification.solid.mesh import SolidMesh

NodalValues = Mapping[tuple[int, int], float]
"""Values by node and axis, both counted from zero."""


@dataclass(frozen=True)
class LoadCase:
    """Prescribed displacements in mm and applied forces in N."""

    displacements: NodalValues
    forces: NodalValues = field(default_factory=dict)
    large_deflection: bool = False


def model_cards(
    mesh: SolidMesh, youngs_modulus: float, poisson_ratio: float, density: float | None = None
) -> Iterator[str]:
    """`density` is in kg/m³."""
    # CalculiX reads at most 20 characters of a number.
    yield "*NODE, NSET=NALL"
    for number, (x, y, z) in enumerate(mesh.nodes.tolist(), 1):
        yield f"{number},{x:.11e},{y:.11e},{z:.11e}"
    yield "*ELEMENT, TYPE=C3D15, ELSET=EALL"
    for number, wedge in enumerate((mesh.wedges + 1).tolist(), 1):
        yield f"{number}," + ",".join(map(str, wedge))
    yield from ("*MATERIAL, NAME=PART", "*ELASTIC", f"{youngs_modulus:.9e},{poisson_ratio:.6f}")
    if density:
        yield from ("*DENSITY", f"{density * 1e-12:.9e}")
    yield "*SOLID SECTION, ELSET=EALL, MATERIAL=PART"


def node_set(name: str, nodes: Iterable[int]) -> Iterator[str]:
    yield f"*NSET, NSET={name}"
    yield from (f"{node + 1}," for node in nodes)


def equation(terms: NodalValues) -> Iterator[str]:
    """The sum of the displacements times these factors is zero. The first is solved for."""
    yield from ("*EQUATION", str(len(terms)))
    yield from (f"{node + 1},{axis + 1},{factor:.11e}" for (node, axis), factor in terms.items())


def load_cards(case: LoadCase) -> Iterator[str]:
    if case.displacements:
        yield "*BOUNDARY"
    for (node, axis), value in case.displacements.items():
        yield f"{node + 1},{axis + 1},{axis + 1},{value:.11e}"
    if case.forces:
        yield "*CLOAD"
    for (node, axis), value in case.forces.items():
        yield f"{node + 1},{axis + 1},{value:.11e}"


def static_step(case: LoadCase, requests: Iterable[str] = ()) -> Iterator[str]:
    """Results are written for the last increment only."""
    if case.large_deflection:
        yield from ("*STEP, NLGEOM, INC=200", "*STATIC", "0.5,1.,1e-4,1.")
    else:
        yield from ("*STEP", "*STATIC")
    yield from load_cards(case)
    yield from ("*NODE FILE, FREQUENCY=200", "U, RF", "*EL FILE, FREQUENCY=200", "S")
    yield from (*requests, "*END STEP")
