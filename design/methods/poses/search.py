"""Four-bars whose coupler passes through two or three poses, those that turn least first.

Seen from the coupler, a ground pivot has one place for each pose, and the moving pivot is equally
far from all of them: on a line through the pole for two poses, and at one point for three.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from leafbar.design.errors import InfeasibleError
from leafbar.design.methods.linkage.kinematics import RigidDrive, RigidLinkage, hinge_turns
from leafbar.design.plane import Complexes, Reals, cross, unit
from leafbar.design.spec.linkage import Link, Linkage
from leafbar.design.spec.model import Spec
from leafbar.design.spec.tasks import Box, PoseTask

_GRID, _ALONG, _SHORTLIST = 25, 41, 40
MOST_OF_A_KIND = 12
WIDE = 0.35
"""The sine of 20°: at a narrower angle to the coupler, a link carries thrice the force."""
APART = 0.3
"""The two links' pivots stay this share of a link's length apart, to give the part a stance."""


@dataclass(frozen=True, eq=False)
class Dyads:
    """Links from a ground pivot to a moving one, which has a column for each pose."""

    ground: Complexes
    moving: Complexes


@dataclass(frozen=True, eq=False)
class Candidate:
    """A rigid linkage through the poses of `aim`, and the spec that drives it through them."""

    spec: Spec
    aim: PoseTask
    links: Dyads
    turn: float

    def is_like(self, other: "Candidate") -> bool:
        mine, theirs = self.spec.linkage, other.spec.linkage
        return bool(np.abs(np.subtract(mine.pivots, theirs.pivots)).max() < APART * mine.size / 2)


def four_bars(spec: Spec, task: PoseTask) -> Iterator[Candidate]:
    """Those whose hinges turn least, and then those that should work best as flexures.

    A flexure keeps to its linkage if its hinges are short beside its links, and if the links meet
    the coupler at wide angles, so that they carry little force.
    """
    count = 0
    for as_flexure in (False, True):
        dyads, found = _dyads(task, as_flexure), []
        for first, second in _pairs(dyads, as_flexure):
            for pair in ([first, second], [second, first]):
                if candidate := driven(spec, task, Dyads(dyads.ground[pair], dyads.moving[pair])):
                    found.append(candidate)
                    break
            if len(found) == _SHORTLIST:
                break
        found.sort(key=_strain if as_flexure else lambda candidate: round(candidate.turn, 9))
        count += len(found)
        yield from found[:MOST_OF_A_KIND]
    if not count:
        raise InfeasibleError(
            "No four-bar with its pivots in poses.ground_region and poses.coupler_region passes "
            "through these poses in order, with no dead point. Enlarge or move a region."
        )


def _strain(candidate: Candidate) -> float:
    """Grows with the hinges' share of their links, and with the force that the links carry."""
    (a, d), (b, c) = candidate.links.ground[:, None], candidate.links.moving
    shortest = min(candidate.spec.linkage.side_lengths)
    return float(candidate.turn / shortest / _transmission(a, b, c, d))


def _transmission(a: Any, b: Any, c: Any, d: Any) -> Any:
    """The sine of the narrowest angle between a side link and the coupler, in any pose."""
    with np.errstate(all="ignore"):
        sines = [np.abs(np.sin(np.angle(link / (c - b)))) for link in (b - a, c - d)]
    return np.minimum(*sines).min(axis=-1) + 1e-9


def _inside(points: Complexes, box: Box) -> np.ndarray:
    low, high = box
    return np.asarray(
        (points.real >= low.real)
        & (points.real <= high.real)
        & (points.imag >= low.imag)
        & (points.imag <= high.imag)
    )


def _grid(box: Box, count: int) -> Complexes:
    low, high = box
    return np.unique(
        np.add.outer(
            np.linspace(low.real, high.real, count), 1j * np.linspace(low.imag, high.imag, count)
        )
    )


def _circumcentre(first: Complexes, second: Complexes, third: Complexes) -> Complexes:
    near, far = second - first, third - first
    return np.asarray(
        first + 0.5j * (np.abs(far) ** 2 * near - np.abs(near) ** 2 * far) / cross(near, far)
    )


def _dyads(task: PoseTask, per_length: bool) -> Dyads:
    """From grids of pivots, in order of the most that either of a link's two hinges turns."""
    first, (corner, opposite) = task.poses[0], task.coupler_region
    with np.errstate(all="ignore"):
        if len(task.poses) == 3:
            fixed, carried = (
                _grid(task.ground_region, 2 * _GRID),
                _grid(task.coupler_region, 2 * _GRID),
            )
            ground = np.append(
                fixed, _circumcentre(*(first.carry(carried, pose) for pose in task.poses))
            )
            moving = np.append(
                _circumcentre(*(pose.carry(fixed, first) for pose in task.poses)), carried
            )
        else:
            fixed = _grid(task.ground_region, _GRID)
            chord = task.poses[1].carry(fixed, first) - fixed
            line, middle = 1j * chord / np.abs(chord), fixed + chord / 2
            nearest = (((corner + opposite) / 2 - middle) / line).real
            along = nearest[:, None] + abs(opposite - corner) * np.linspace(-0.5, 0.5, _ALONG)
            ground, moving = (
                np.repeat(fixed, _ALONG),
                (middle[:, None] + line[:, None] * along).ravel(),
            )
        kept = _inside(ground, task.ground_region) & _inside(moving, task.coupler_region)
        kept &= np.abs(moving - ground) > 1e-3 * abs(opposite - corner)
    ground, places = (
        ground[kept],
        np.column_stack([first.carry(moving[kept], pose) for pose in task.poses]),
    )
    links = np.angle((places - ground[:, None]) / (places[:, :1] - ground[:, None]))
    coupler = np.array([pose.angle - first.angle for pose in task.poses])
    turns = np.maximum(np.ptp(links, axis=1), np.ptp(links - coupler, axis=1))
    if per_length:
        turns *= abs(opposite - corner) / np.abs(places[:, 0] - ground)
    order = np.argsort(turns.round(9), kind="stable")
    # Pairing is quadratic, so the ranks beyond the best few hundred are thinned out.
    order = np.append(order[:300], order[300 :: 1 + len(order) // 2000])
    return Dyads(ground[order], places[order])


def _pairs(dyads: Dyads, wide: bool) -> Iterator[tuple[int, int]]:
    """Each link with the best earlier one that stands apart from it, skipping near repeats."""
    ground, moving = dyads.ground, dyads.moving[:, 0]
    links, given = moving - ground, np.empty((0, 4), dtype=complex)
    for index in range(1, len(ground)):
        room = APART * (np.abs(links[:index]) + abs(links[index])) / 2
        # Both ends of each link must be well to one side of the other link's line, or beyond its
        # end.
        apart = (
            np.minimum(
                _distance(ground[:index], moving[:index], ground[index], moving[index]),
                _distance(ground[index], moving[index], ground[:index], moving[:index]),
            )
            > room
        )
        if wide:
            earlier = ground[:index, None], dyads.moving[:index]
            apart &= _transmission(*earlier, dyads.moving[index], ground[index]) > WIDE
        for other in np.flatnonzero(apart)[:1].tolist():
            pivots = np.array([ground[other], moving[other], moving[index], ground[index]])
            if np.all(np.abs(given - pivots).max(axis=1) > (1 if wide else 0.15) * room[other]):
                given = np.vstack([given, pivots])
                yield other, index
        if len(given) > 8 * _SHORTLIST:
            return


def _distance(start: Any, end: Any, first: Any, second: Any) -> Reals:
    """From the nearer of two points to a segment."""
    gaps = [
        np.abs(
            start + (end - start) * np.clip(((point - start) / (end - start)).real, 0, 1) - point
        )
        for point in (first, second)
    ]
    return np.asarray(np.minimum(*gaps))


def driven(spec: Spec, task: PoseTask, links: Dyads) -> Candidate | None:
    """None unless the input link drives it through the poses."""
    first, ground, moving = task.poses[0], links.ground, links.moving
    a, d, b, c = map(complex, (*ground, *moving[:, 0]))
    linkage = RigidLinkage((a, b, c, d))
    inputs = np.angle((moving[0] - a) / (b - a))
    if linkage.is_crossed or abs(np.sign(np.diff(inputs)).sum()) != len(inputs) - 1:
        return None
    try:
        crank = RigidDrive(linkage, "input", b, 1j * linkage.input_axis)
        poses = crank.poses(
            np.concatenate([inputs, np.linspace(0, inputs[-1], 9)]), by_rotation=True
        )
    except InfeasibleError:
        return None
    if (
        not np.abs(
            poses[: len(inputs), 1] + first.angle - [pose.angle for pose in task.poses]
        ).max()
        < 1e-6
    ):
        return None
    last, share = poses[len(inputs) - 1], 0.5 if task.rest_in_middle else 0.0
    rest, chord = poses[-5] if share else poses[0], task.poses[-1].point - first.point
    demand = replace(spec.load, both_ways=task.rest_in_middle)
    if demand.on == "coupler" and abs(chord) > 0.2 * abs(moving[0, -1] - b):
        pushed = RigidDrive(linkage, "coupler", first.point, unit(chord))
        with suppress(InfeasibleError):
            middle, end = pushed.poses(abs(chord) * np.array([share, 1.0]))
            if np.abs(end - last).max() < 1e-6:
                rest, demand = (
                    middle,
                    replace(demand, direction=unit(chord), travel=(1 - share) * abs(chord)),
                )
    moved = [
        point + complex(linkage.displacement(rest, "coupler", point))
        for point in (b, c, first.point)
    ]
    built = Linkage((a, moved[0], moved[1], d), moved[2], first.angle + float(rest[1]))
    if not demand.travel:  # The point barely moves or doubles back, so a side link takes the load.
        on: Link = "output" if demand.on == "output" else "input"
        rigid = RigidLinkage(built.pivots)
        velocity = complex(rigid.velocity(np.zeros(3), on, moved[on == "output"]))
        if not velocity:
            return None
        sense = np.sign(rigid.rates(np.zeros(3))[0] * inputs[-1])
        demand = replace(
            demand,
            on=on,
            direction=complex(sense * unit(velocity)),
            rotation=float(inputs[-1] - rest[0]),
        )
    turn = float(np.abs(hinge_turns(poses - rest)).max())
    return Candidate(replace(spec, task=built, load=demand), task, links, turn)
