"""Compare the spatial model with CalculiX solids, and print a Markdown table.

python tools/validate_spatial.py samples/linear-stage.toml ...
"""

import math
import os
import re
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import leafbar
from leafbar.design.plane import from_xy, unit
from leafbar.verification.part import Part
from leafbar.verification.solid.calculix import read_fields, run
from leafbar.verification.solid.deck import LoadCase, load_cards, model_cards, node_set, static_step
from leafbar.verification.solid.mesh import extrude
from leafbar.verification.solid.part_mesh import bore_nodes, load_shares, mesh_part


@dataclass(frozen=True)
class Figures:
    frequencies: list[float]
    out_of_plane: float
    buckling_factor: float
    support_load: float


def beam_figures(part: Part) -> Figures:
    spatial = part.spatial
    return Figures(
        [mode.value for mode in spatial.frequencies[:3]],
        1 / np.linalg.inv(spatial.stiffness)[2, 2],
        spatial.buckling_factors[0].value,
        spatial.support_load,
    )


def joint_cards(part: Part, points: np.ndarray) -> Iterator[str]:
    """Each pin's or guide's bore is rigid, with one node for its shift and one for its turn."""
    layout = part.design.layout
    joints = [(pin.point, None) for pin in layout.pins]
    if layout.drive.guide:
        joints.append((layout.drive.at.point, layout.drive.guide.measure(np.zeros(3))[1].imag))
    for index, (point, across) in enumerate(joints):
        shift, turn = len(points) + 2 * index + 1, len(points) + 2 * index + 2
        hole = min(
            (*part.mounting_holes, part.load_hole),
            key=lambda hole: abs(complex(hole.center) - point),
        )
        yield "*NODE"
        for node in (shift, turn):
            yield f"{node},{point.real:.11e},{point.imag:.11e},{part.design.depth / 2:.11e}"
        yield from node_set(f"JOINT{index}", bore_nodes(points, [hole]))
        yield f"*RIGID BODY, NSET=JOINT{index}, REF NODE={shift}, ROT NODE={turn}"
        yield from ("*BOUNDARY", f"{shift},{1 if across is None else 3},3", f"{turn},1,2")
        if across is not None:
            freedoms = (f"{shift},1", f"{shift},2", f"{turn},3")
            terms = [f"{freedoms[k]},{across[k]:.9e}" for k in np.argsort(-np.abs(across))]
            yield from ("*EQUATION", "3", ",".join(terms))


def solid_figures(part: Part, fineness: float = 0.4) -> Figures:
    """Stiffness needs no fine fillets, so the mesh is coarser than for stress.

    A part gets only its frequencies, unless it is bolted down and pushed by one force.
    """
    design, material = part.design, part.design.material
    mesh = extrude(
        mesh_part(part, fineness), (design.depth * np.array([0, 0.2, 0.5, 0.8, 1])).tolist()
    )
    points = from_xy(mesh.nodes)
    model = list(
        model_cards(mesh, material.youngs_modulus, material.poisson_ratio, material.density)
    )
    bolts = part.mounting_holes[len(design.pins) :]
    held = {(int(node), axis): 0.0 for node in bore_nodes(points, bolts) for axis in range(3)}
    model += joint_cards(part, points)

    def case(force: complex, lift: float = 0.0) -> LoadCase:
        vector = (force.real, force.imag, lift)
        return LoadCase(
            held,
            {
                (int(node), axis): share * vector[axis]
                for node, share in zip(nodes, shares, strict=True)
                for axis in range(3)
            },
        )

    def table(step: list[str], loads: LoadCase, column: int) -> list[float]:
        text = run("\n".join([*model, "*STEP", *step, *load_cards(loads), "*END STEP", ""]))[1]
        return [
            float(row.split()[column])
            for row in re.findall(r"^ +\d+ +[-\d].*$", text, re.MULTILINE)
        ]

    def buckling(force: complex, expected: float) -> float:
        # CalculiX finds the factors nearest one, so the load is set below the expected one.
        factors = table(["*BUCKLE", "3,1e-3"], case(0.5 * expected * force), 1)
        return 0.5 * expected * min((factor for factor in factors if factor > 0), default=math.inf)

    frequencies, drive = table(["*FREQUENCY", "3"], LoadCase(held), 3)[:3], design.layout.drive
    if design.pins or drive.guide or drive.reacts or drive.torque or design.layout.service_loads:
        return Figures(frequencies, math.nan, math.nan, math.nan)
    nodes, shares = load_shares(points, part.load_hole)
    beams, force = beam_figures(part), complex(design.load.force)
    lifted = read_fields(run("\n".join([*model, *static_step(case(0j, 1.0)), ""]))[0], len(points))
    ends = design.stroke.force[[-1, 0] if design.spec.load.both_ways else [-1]]
    # Where the bending stress would pass the shear modulus first, a solid finds only wrinkles.
    meaningful = beams.buckling_factor * design.peak_stress < material.shear_modulus
    return Figures(
        frequencies,
        float(1 / (shares @ lifted.displacements[nodes, 2])),
        min(buckling(end * unit(force), beams.buckling_factor) for end in ends)
        if meaningful
        else math.nan,
        min(buckling(way * unit(force), beams.support_load) for way in (1j, -1j)),
    )


def row(path: str) -> str:
    part = leafbar.build(leafbar.read_spec(path))
    beam, solid = (
        [*figures.frequencies, figures.out_of_plane, figures.buckling_factor, figures.support_load]
        for figures in (beam_figures(part), solid_figures(part))
    )
    cells = (
        f"{ours:.4g} ({ours / theirs - 1:+.1%})" for ours, theirs in zip(beam, solid, strict=True)
    )
    return f"| {Path(path).stem} | {' | '.join(cells)} |".replace(" (+nan%)", "")


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    print(
        "| spec | first, Hz | second | third | z stiffness, N/mm | buckling factor | support "
        "load, N |"
    )
    print("| --- " * 7 + "|")
    with ProcessPoolExecutor() as pool:
        for line in pool.map(row, sys.argv[1:]):
            print(line, flush=True)


if __name__ == "__main__":
    main()
