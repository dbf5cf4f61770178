"""The exact path of a cantilever of unit length and rigidity, as its loads rise."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from leafbar.design.errors import InfeasibleError
from leafbar.design.mechanics.flexure.profile import Profile
from leafbar.design.mechanics.rod.member import rod
from leafbar.design.mechanics.rod.solver import PathLostError
from leafbar.design.mechanics.rod.structure import Structure
from leafbar.design.plane import Complexes, Reals
from leafbar.design.studies.prbm.link import LOAD_ARM, Case, Loads
from leafbar.design.studies.single_hinge.cantilever import (
    MODES,
    STATIONS,
    cantilever,
    load_up,
    settle,
)

HEAVIEST = 20.0
"""The largest load size, for a plain strip. By then it lies along the load, bent at its root."""
POINTS = 240


@dataclass(frozen=True, eq=False)
class RodPath:
    """States at about equal steps of rotation. Rest is not among them."""

    case: Case
    sizes: Reals
    displacements: Complexes
    rotations: Reals

    @property
    def loads(self) -> Loads:
        return self.case.loads(self.sizes)

    def link_angles(self, gamma: float) -> Reals:
        """Θ of the link that points at the tip."""
        return np.unwrap(np.angle(self.displacements + gamma))

    def path_errors(self, gamma: float) -> Reals:
        """The tip's distance from the link's circle, over its displacement."""
        return np.asarray(
            np.abs(np.abs(self.displacements + gamma) - gamma) / np.abs(self.displacements)
        )


@lru_cache(maxsize=8)
def rod_path(case: Case) -> RodPath:
    """Until the tip has turned by 180°, the beam lies along its load, or it snaps through."""
    structure = _structure(case.flexible, case.profile)
    system = structure.system
    bending = case.flexible * (
        case.profile.bending_length() / case.profile.length if case.profile else 1
    )
    reach = math.pi if case.moment_share else max(case.angle, case.distributed_angle)
    sizes, states = [0.0], [np.zeros(system.unknowns)]
    with suppress(PathLostError):
        for size, state in load_up(
            system,
            lambda size: _amplitudes(case, size),
            states[0],
            0.0,
            HEAVIEST / math.sqrt(bending),
            reach / 12,
        ):
            sizes.append(size)
            states.append(state)
            if np.abs(system.turns @ state[:MODES]).max() > math.pi:
                break
    turns = np.abs(np.diff(np.array(states)[:, :MODES], axis=0) @ system.turns.T).max(axis=1)
    progress = np.concatenate([[0], np.cumsum(turns)])
    wanted = np.linspace(0, progress[-1], POINTS + 1)[1:]
    # Between two steps, the rotation is nearly linear in the loads.
    fine = np.interp(wanted, progress, np.array(sizes) ** 2) ** 0.5
    guess = np.column_stack([np.interp(wanted, progress, column) for column in np.array(states).T])
    refined, found = settle(system, _amplitudes(case, fine), guess, iterations=20)
    if not found:  # The path ends at a limit point, where Newton's method is slow.
        fine, refined = np.array(sizes[1:]), np.array(states[1:])
    tip = structure.deflections(refined)[-1]
    return RodPath(case, fine, tip.displacements[:, -1], tip.end_rotation)


def rod_tip(case: Case, loads: Loads) -> tuple[complex, float]:
    """The tip's position and rotation once these loads have risen together."""
    structure = _structure(case.flexible, case.profile)
    system, final = structure.system, _row(case, loads)
    state = np.zeros(system.unknowns)
    try:
        for _, reached in load_up(system, lambda time: time * final, state, 0, 1):
            state = reached
            if np.abs(system.turns @ state[:MODES]).max() > 2 * math.pi:
                raise InfeasibleError("The loads coil the beam past a full turn. Reduce them.")
    except PathLostError as lost:
        raise InfeasibleError(
            f"The beam buckles or snaps through at {lost.fraction:.1%} of its loads. Reduce them."
        ) from None
    tip = structure.deflections(state)[-1]
    return complex(tip.points[-1]), float(tip.end_rotation)


def load_arm(case: Case) -> float:
    """A plain strip's arm, scaled by how this beam deflects under a small distributed load."""
    system = _structure(case.flexible, case.profile).system
    hessian = system.equations(np.zeros(system.unknowns))[1]
    force, spread = hessian[:MODES, MODES + 1], hessian[:MODES, MODES + 4]
    response = np.linalg.solve(system.stiffness, force)
    return float(LOAD_ARM * (response @ spread) / (response @ force) / (3 / 8))


@lru_cache(maxsize=8)
def _structure(flexible: float, profile: Profile | None) -> Structure:
    def flexibility(distances: Reals) -> tuple[Reals | float, float, float]:
        if profile is None:
            return 1.0, 0.0, 0.0
        thickness = profile.thickness_at(distances * profile.length / flexible)
        return (profile.thickness / thickness) ** 3, 0.0, 0.0

    panels = profile.panels() if profile else (0.0, 1.0)
    hinge = rod(0j, 1, flexible, flexibility, modes=MODES, stations=STATIONS, panels=panels)
    return cantilever(hinge, 1 - flexible, loaded_arm=True)


def _amplitudes(case: Case, sizes: Reals | float) -> Reals:
    return _row(case, case.loads(sizes))


def _row(case: Case, loads: Loads) -> Reals:
    force = loads.force * np.exp(1j * case.angle)
    spread = loads.distributed * np.exp(1j * case.distributed_angle)
    return np.stack([force.real, force.imag, loads.moment, spread.real, spread.imag], axis=-1)
