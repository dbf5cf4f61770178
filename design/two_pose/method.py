"""From two poses to a Design: the real leaf, its body, and the force between the poses."""

from dataclasses import dataclass, fields

import numpy as np
import shapely

from leafbar.design.chain import Chain, stiff_thickness
from leafbar.design.errors import CrowdedError, InfeasibleError
from leafbar.design.model import AppliedLoad, Bar, Design, Pin, PoseFit
from leafbar.design.plane import Frame, Point, Reals, dot, from_xy, to_xy, unit
from leafbar.design.proportions import GAP, NECK
from leafbar.design.rod.member import rod
from leafbar.design.rod.solver import Control, Targets, is_stable, solve
from leafbar.design.rod.structure import Deflection, Load, Structure
from leafbar.design.routing import shortest_path
from leafbar.design.spec.model import Spec
from leafbar.design.tasks import TwoPoseTask, pose_limits
from leafbar.design.two_pose.joints import Guide, guide, pole
from leafbar.design.two_pose.similitude import Beam, place_beam

STEPS = 41
WEAK_LOCK = 0.05
"""A closing force below this share of the opening force is hardly felt."""
MEASURED_MISS = 0.2
"""In radians. A measured beam is placed as it was seen to bend, which the model need not match."""
_HELD = Control((0, 1), (0, 1))


@dataclass(frozen=True, eq=False)
class _Passage:
    """The way from the first pose to the second, with the force that the chain puts on the body."""

    chain: Chain
    deflections: list[Deflection]
    forces: np.ndarray
    drive: Reals
    last: Reals


class _Mechanism:
    """The leaf and the body's arm, whose `bends` lie between the leaf's tip and the joint."""

    def __init__(
        self, spec: Spec, route: Guide, beam: Beam, link: float, bends: tuple[complex, ...]
    ) -> None:
        assert spec.section.hinge_thickness
        self.route, self.chain = route, Chain(spec, link)
        self.chain.add_leaf(
            "B", beam.clamp, beam.tip, spec.section.hinge_thickness, ("ground", "coupler")
        )
        self.knee = beam.tip + (0.5 + NECK) * link * unit(beam.tip - beam.clamp)
        self.chain.add_bar(Bar("coupler", (beam.tip, self.knee, *bends), link, arm=True))
        self._stiff = 1e-6 / float(self.chain.members[-1].stiffness[0, 0] * link)

    def structure(self, fraction: float) -> Structure:
        """A rigid rod reaches on from the arm to wherever the joint is."""
        members, start = self.chain.members, self.chain.bars[0].path[-1]
        gap = self.route.at(fraction)[0] - start or 1e-9 * self.chain.link_thickness
        reach = rod(
            start,
            unit(gap),
            abs(gap),
            lambda _: (0, 0, 0),
            modes=1,
            stations=3,
            end_give=self._stiff,
        )
        patterns = [[Load(len(members), force=force)] for force in (1, 1j)]
        return Structure([*members, reach], range(-1, len(members)), patterns)

    def settle(self, fraction: float, guess: Reals) -> tuple[Structure, Reals, bool]:
        structure, (held, place) = self.structure(fraction), self.route.at(fraction)
        state, done = solve(
            structure.system, _HELD, Targets(np.zeros(2), to_xy(place - held)), guess, 12
        )
        return (
            structure,
            state,
            bool(done and np.abs(state - guess)[: structure.system.modes].max() < 0.3),
        )

    def push(self, fraction: float, structure: Structure, state: Reals) -> tuple[float, float]:
        """The body's rotation, and the drive's share of the force at the joint."""
        rotation = float(structure.deflections(state)[-1].end_rotation)
        return rotation, float(dot(self.route.heading(fraction, rotation), complex(*state[-2:])))

    def passage(self) -> _Passage:
        state, reached, step, steps = np.zeros(self.structure(0).system.unknowns), 0.0, 1.0, []
        for fraction in np.linspace(0, 1, STEPS).tolist():
            structure = self.structure(reached)
            while reached < fraction:
                trial = min(reached + step, fraction)
                structure, ahead, done = self.settle(trial, state)
                if done and is_stable(structure.system, ahead, _HELD.held):
                    state, reached, step = ahead, trial, 2 * step
                elif (step := (trial - reached) / 2) < 1e-5:
                    raise InfeasibleError(
                        f"The beam snaps or jams {reached:.0%} of the way to the second pose. Move "
                        "the joint, or the beam's line."
                    )
            steps.append(
                (
                    structure.deflections(state)[:-1],
                    complex(*state[-2:]),
                    self.push(fraction, structure, state)[1],
                )
            )
        bent, forces, drive = zip(*steps, strict=True)
        names = [field.name for field in fields(Deflection)][1:]
        stacked = [
            Deflection(
                states[0].member,
                *(np.array([getattr(one, name) for one in states]) for name in names),
            )
            for states in zip(*bent, strict=True)
        ]
        return _Passage(self.chain, stacked, np.array(forces), np.array(drive), state)


def hold_two_poses(spec: Spec, task: TwoPoseTask) -> Design:
    (route, notes), (first, second) = guide(task), task.poses
    ideal, turn = place_beam(task, route), second.angle - first.angle
    link = stiff_thickness(spec, abs(ideal.tip - ideal.clamp), leaves=9)
    pin = task.pin or max(link / 2, spec.process.min_hole)
    joint = (
        min((route.start, route.end), key=lambda end: abs(end - ideal.tip))
        if route.slotted
        else route.start
    )
    bends = _route_arm(_Mechanism(spec, route, ideal, link, (joint,)), joint)
    beam = ideal if task.measured else _correct(spec, route, ideal, link, bends, turn)
    mechanism = _Mechanism(spec, route, beam, link, bends)
    way = mechanism.passage()

    body = way.deflections[-1]
    path = body.points[:, -1] + (first.point - joint) * np.exp(1j * body.end_rotation)
    missed = float(body.end_rotation[-1] - turn)
    size, position = abs(beam.tip - beam.clamp), float(abs(path[-1] - second.point))
    limits = pose_limits(task.poses, size, spec.pose_tolerance, spec.pose_angle_tolerance)
    if task.measured:
        limits = (
            spec.pose_tolerance or max(MEASURED_MISS * abs(route.start - first.point), limits[0]),
            spec.pose_angle_tolerance or MEASURED_MISS,
        )
        notes.append(
            f"The measured table places the beam. The rod model, which gives the force and stress, "
            f"ends {abs(np.degrees(missed)):.2g}° from the second pose."
        )
    locks = bool(way.drive[-1] > way.drive[-2] and way.drive.min() < 0)
    if not locks:
        notes.append(
            "The second pose does not lock: the least push starts the body back. It needs a "
            "stop or a latch."
        )
    elif -way.drive.min() < WEAK_LOCK * way.drive.max():
        notes.append(
            f"The second pose locks only weakly: {-way.drive.min():.2g} N releases it. A "
            "shorter beam holds better."
        )
    travel = np.linspace(0, route.stroke, STEPS)
    joint_pin = Pin("coupler", route.start, pin, route.end if route.slotted else None)
    return way.chain.design(
        way.deflections,
        frame=Frame(beam.clamp, -1j * unit(beam.tip - beam.clamp)),
        load=AppliedLoad(
            Point.of(route.start),
            Point.of(route.heading(0, 0) * way.drive.max()),
            route.stroke,
            float(way.drive[1] / travel[1]),
        ),
        load_pin=joint_pin,
        pins=(),
        mates=_mates(route, pin, link),
        coupler_point=first.point,
        curves={
            "travel": travel,
            "force": way.drive,
            "coupler_path": path,
            "coupler_rotation": body.end_rotation,
        },
        synthesis={
            "pole": Point.of(pole(first, second)),
            "joint": [Point.of(route.start), Point.of(route.end)],
            **({} if route.centre is None else {"ground_joint": Point.of(route.centre)}),
            "beam_clamp": Point.of(ideal.clamp),
            "beam_tip": [Point.of(ideal.tip), Point.of(first.carry(ideal.tip, second))],
            "beam_length": float(abs(ideal.tip - ideal.clamp)),
            **({} if ideal.load is None else {"beam_load": abs(ideal.load)}),
            "holding_force": Point.of(way.forces[-1]),
            "opening_force": float(way.drive.max()),
            "closing_force": float(max(-way.drive.min(), 0.0)),
            "locks": locks,
            "pose_error": [position, abs(float(np.degrees(missed)))],
        },
        pose_fits=(PoseFit("the second pose", position, abs(missed), *limits),),
        notes=notes,
    )


def _correct(
    spec: Spec, route: Guide, ideal: Beam, link: float, bends: tuple[complex, ...], turn: float
) -> Beam:
    """Slide the real leaf's two ends along its line, until it is in balance in the second pose.

    Its fillets, its shoulders and the body's arm make it a little different from the ideal beam.
    """
    chord, way = ideal.tip - ideal.clamp, _Mechanism(spec, route, ideal, link, bends).passage()

    def moved(shifts: Reals) -> Beam:
        return Beam(ideal.clamp + shifts[0] * chord, ideal.tip + shifts[1] * chord)

    def errors(shifts: Reals) -> Reals:
        mechanism = _Mechanism(spec, route, moved(shifts), link, bends)
        rotation, drive = mechanism.push(1, *mechanism.settle(1, way.last)[:2])
        return np.array([rotation - turn, drive / abs(way.forces[-1])])

    shifts = np.zeros(2)
    for _ in range(5):
        error = errors(shifts)
        slopes = np.column_stack(
            [(errors(shifts + nudge) - error) / 1e-6 for nudge in 1e-6 * np.eye(2)]
        )
        shifts = np.clip(shifts - np.linalg.lstsq(slopes, error)[0], -0.1, 0.1)
    return moved(shifts)


def _route_arm(straight: _Mechanism, joint: complex) -> tuple[complex, ...]:
    """Round all that the leaf and its base sweep, as the body sees them."""
    leaf, link = straight.passage().deflections[0], straight.chain.link_thickness
    clamp, tip = leaf.member.points[[0, -1]]
    axis = unit(tip - clamp)
    base = clamp - axis * link * np.array([3.5j, -3.5j, 4 + 3.5j, 4 - 3.5j])
    obstacles = []
    for points, margin in ((leaf.points, 0.5 + NECK), (base, 0.5 + GAP)):
        seen = tip + (points - leaf.points[:, -1:]) * np.exp(-1j * leaf.end_rotation[:, None])
        hull = shapely.linestrings(to_xy(seen.ravel())).convex_hull
        if points is not base:  # The tip's shoulder is square, and as wide as the arm.
            hull = (
                hull | shapely.linestrings(to_xy(tip + 0.5j * link * axis * np.array([1, -1])))
            ).convex_hull
        grown = hull.simplify(link / 8).buffer(
            0.95 * margin * link, join_style="mitre", mitre_limit=1.5
        )
        obstacles.append(from_xy(shapely.get_coordinates(shapely.orient_polygons(grown))[:-1]))
    path = shortest_path([straight.knee], joint, obstacles)
    if path is None:
        raise CrowdedError(
            "The body cannot reach its joint without crossing the beam or its base. Move the joint "
            "to the outer side of the bent beam, or move the beam's line."
        )
    return path[1:]


def _mates(route: Guide, pin: float, link: float) -> dict[str, tuple[Pin, ...]]:
    """They lie in a layer beside the part. A pin in a slot of the body needs none."""
    if route.centre is not None:
        return {"link": (Pin("link", route.centre, pin), Pin("link", route.start, pin))}
    if route.slotted:
        return {}
    beyond = (1.5 * link + 2 * pin) * unit(route.end - route.start)
    return {
        "guide": (
            Pin("guide", route.start - beyond, pin),
            Pin("guide", route.start, pin, route.end),
            Pin("guide", route.end + beyond, pin),
        )
    }
