"""Static analysis of a wedge mesh by the CalculiX solver, `ccx`."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from leafbar.design.errors import LeafbarError
from leafbar.design.plane import Reals
from leafbar.verification.solid.deck import LoadCase, model_cards, static_step
from leafbar.verification.solid.mesh import SolidMesh
from leafbar.verification.solid.prism import measures


@dataclass(frozen=True, eq=False)
class Fields:
    """Results at the nodes. `forces` are external ones, reactions included."""

    displacements: Reals
    forces: Reals
    von_mises: Reals
    principal: Reals


def run(deck: str) -> tuple[str, str]:
    """Solve a deck. Returns the text of its .frd and .dat files."""
    program = shutil.which("ccx")
    if program is None:
        raise LeafbarError(
            "CalculiX is not installed. On Debian or Ubuntu, run: apt-get install calculix-ccx"
        )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(deck)
        job = subprocess.run([program, "job"], cwd=folder, capture_output=True, text=True)
        if job.returncode or "*ERROR" in job.stdout:
            raise LeafbarError(f"CalculiX failed: {job.stdout[-600:].strip()}")
        return Path(folder, "job.frd").read_text(), Path(folder, "job.dat").read_text()


def solve(mesh: SolidMesh, youngs_modulus: float, poisson_ratio: float, case: LoadCase) -> Fields:
    deck = "\n".join([*model_cards(mesh, youngs_modulus, poisson_ratio), *static_step(case), ""])
    return read_fields(run(deck)[0], len(mesh.nodes))


def read_fields(results: str, count: int, step: int = -1) -> Fields:
    """One step's results in the text of an .frd file, for a mesh of `count` nodes."""
    lines = results.splitlines()
    von_mises, principal = measures(_block(lines, "STRESS", step, count, 6))
    return Fields(
        displacements=_block(lines, "DISP", step, count, 3),
        forces=_block(lines, "FORC", step, count, 3),
        von_mises=von_mises,
        principal=principal,
    )


def _block(lines: Sequence[str], name: str, step: int, count: int, columns: int) -> Reals:
    """A table of one result in an .frd file, whose fields are 12 characters wide."""
    start = [index for index, line in enumerate(lines) if line.startswith(f" -4  {name}")][step]
    values = np.zeros((count, columns))
    for line in lines[start:]:
        if line.startswith(" -3"):
            break
        if line.startswith(" -1"):
            row = [float(line[13 + 12 * k : 25 + 12 * k]) for k in range(columns)]
            values[int(line[3:13]) - 1] = row
    return values
