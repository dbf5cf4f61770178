"""The curves of a stroke: force, paths, polodes, and the pseudo-rigid-body model beside them."""

import numpy as np

from leafbar.design.centers import Stencil
from leafbar.design.linkage import LINKS, Link, hinge_turns
from leafbar.design.mechanism import PUSH, TURN
from leafbar.design.members import spring_rate
from leafbar.design.model import Stroke
from leafbar.design.motion import Motion, rigid_drive, rigid_poses
from leafbar.design.plane import Complexes, Reals, dot
from leafbar.design.rod.structure import Deflection

HORIZON = 100
"""A centre further than this many longest links away is reported as absent."""


def spring_rates(motion: Motion) -> Reals:
    return np.array(
        [
            spring_rate(bent.member, hinge.delta)
            for hinge, bent in zip(motion.mechanism.layout.hinges, motion.hinges, strict=True)
        ]
    )


def initial_stiffness(motion: Motion) -> float:
    """Force per travel at rest."""
    mechanism, nudges = motion.mechanism, 1e-4 * np.abs(motion.travel).max() * np.array([-1, 1])
    rest = np.tile(motion.states[np.abs(motion.values).argmin()], (2, 1))
    return float(
        np.diff(mechanism.forces(mechanism.equilibria(PUSH, nudges, rest)))[0] / np.ptp(nudges)
    )


def weights(motion: Motion) -> list[tuple[Link, complex, Complexes]]:
    """Each weight on the part: its link, its force, and where it acts at rest and at full
    travel.
    """
    mechanism, found = motion.mechanism, []
    links: dict[str, Link] = {
        "A": "input",
        "B": "input",
        "C": "output",
        "D": "output",
        **{link: link for link in LINKS},
    }
    owners = {index: name for name, group in mechanism.rods.items() for index in group}
    for load in mechanism.weights:
        bent = motion.deflections[load.member]
        places, lengths = (
            np.array([bent.member.points, bent.points[motion.end]]),
            bent.member.weights,
        )
        link = links[owners[load.member]]
        found += [
            (link, load.force, places[:, -1]),
            (link, load.distributed * lengths.sum(), places @ lengths / lengths.sum()),
        ]
    return found


def describe(motion: Motion) -> Stroke:
    mechanism = motion.mechanism
    spec, layout, linkage = mechanism.spec, mechanism.layout, mechanism.spec.linkage
    poses = rigid_poses(spec, layout, motion.travel, by_rotation=False)
    torques = spring_rates(motion) * hinge_turns(poses)
    power = (torques * hinge_turns(linkage.rates(poses))).sum(axis=1)
    for link, force, places in weights(motion):
        power -= dot(force, linkage.velocity(poses, link, places[0]))

    step = 2e-3 * np.abs(motion.values).max()
    before, after = (
        mechanism.equilibria(motion.pattern, motion.values + shift, motion.states)
        for shift in (-step, step)
    )
    around = mechanism.structure.deflections(np.stack([before, motion.states, after]))
    carrier = around[mechanism.rod_ending_at("coupler", layout.coupler_point)]
    # Displacements, not positions: differences of these keep their digits far from the origin.
    coupler, rest = (
        Stencil(carrier.displacements[..., -1], carrier.end_rotation),
        layout.coupler_point,
    )
    moved, rotation = coupler.points[1], coupler.rotations[1]
    horizon = HORIZON * linkage.size
    pole, opposite = coupler.pole(horizon), coupler.inflection_pole(horizon)
    shifts, drifts = zip(
        *(
            _drift(bent, hinge.joint)
            for bent, hinge in zip(mechanism.hinges(around), layout.hinges, strict=True)
        ),
        strict=True,
    )
    curves = {
        "travel": motion.travel,
        "force": motion.force,
        "prbm_force": power / rigid_drive(spec, layout).speed(poses),
        "input_rotation": mechanism.displacements(motion.states)[:, TURN],
        "coupler_path": rest + moved,
        "coupler_rotation": rotation,
        "rigid_path": rest + linkage.displacement(poses, "coupler", rest),
        "rigid_rotation": poses[:, 1],
        "line_deviation": _off_line(moved),
        "fixed_polode": rest + pole,
        "moving_polode": rest + (pole - moved) * np.exp(-1j * rotation),
        "inflection_center": rest + (pole + opposite) / 2,
        "inflection_radius": np.abs(opposite - pole) / 2,
        "hinge_stress": motion.stress,
        "hinge_rotation": motion.turns,
        "pivot_shift": np.column_stack(shifts),
        "center_drift": np.column_stack(drifts),
        "linkage_error": _linkage_error(motion, poses, moved, rotation),
    }
    # The last row is full travel, and travel and force are positive along the force there.
    order, sense = (1 if motion.end else -1), np.sign(motion.travel[motion.end])
    for name in ("travel", "force", "prbm_force"):
        curves[name] = sense * curves[name] + 0.0
    return Stroke(**{name: values[::order].copy() for name, values in curves.items()})


def _linkage_error(motion: Motion, poses: Reals, moved: Complexes, rotation: Reals) -> Reals:
    """In where B, C and the coupler point go, over the furthest that they should; and in the
    coupler's rotation, over the largest turn of any joint. A sag at rest is not motion.
    """
    linkage, point = motion.mechanism.spec.linkage, motion.mechanism.layout.coupler_point
    marks, rest = (*linkage.pivots[1:3], point), np.abs(motion.values).argmin()
    rigid = np.column_stack([linkage.displacement(poses, "coupler", mark) for mark in marks])
    misses = moved[:, None] + np.outer(np.expm1(1j * rotation), np.subtract(marks, point)) - rigid
    twists = rotation - poses[:, 1]
    return np.asarray(
        np.maximum(
            np.abs(misses - misses[rest]).max(axis=1) / np.abs(rigid).max(),
            np.abs(twists - twists[rest]) / np.abs(hinge_turns(poses)).max(),
        )
    )


def _drift(bent: Deflection, joint: complex) -> tuple[Reals, Reals]:
    """How far the two bodies' joint points part, and how far the instant centre is from the
    joint.
    """
    bodies = []
    for station, rotation in ((0, bent.start_rotation), (-1, bent.end_rotation)):
        arm = joint - bent.member.points[station]
        bodies.append(
            Stencil(bent.displacements[..., station] + arm * np.expm1(1j * rotation), rotation)
        )
    relative = bodies[1].relative_to(bodies[0], 0j)
    return np.abs(relative.points[1]), np.abs(relative.pole(float(bent.member.distances[-1])))


def _off_line(path: Complexes) -> Reals:
    """Distances to the left of the least-squares line, looking along the path."""
    centred = path - path.mean()
    along = np.exp(0.5j * np.angle((centred**2).sum()))
    along *= 1 if dot(along, path[-1] - path[0]) >= 0 else -1
    return np.asarray((centred / along).imag)
