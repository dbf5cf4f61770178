"""The centre lines of a body that finds its way round the space that the others sweep."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from leafbar.design.errors import CrowdedError
from leafbar.design.mechanics.flexure.placed import Flexure
from leafbar.design.mechanics.layout import GROUND, Slab, title
from leafbar.design.mechanics.sizing.obstacles import boxes, swept_block, swept_link
from leafbar.design.mechanics.sizing.proportions import COUPLER, GAP, KNEE
from leafbar.design.mechanics.sizing.routing import Obstacles, branch, is_clear, shortest_path
from leafbar.design.mechanics.sizing.sketch import MIDDLE, End, Sketch
from leafbar.design.plane import Complexes, Reals, cross, dot, unit

Path = tuple[complex, ...]


class Sweep(NamedTuple):
    """How a sketch moves, for the poses that must be clear.

    `swings` has, for each pose, flexure and side, the turn of what lies beyond the flexure as the
    body at that side sees it. `reach` is the furthest that anything moves.
    """

    swings: Reals
    reach: float = 0.0


@dataclass(frozen=True)
class Route:
    """A main bar, and the arms from it. A neck joins each of the body's flexures to its `tips`.

    `arms` reach the other tips, and then the body's marks.
    """

    tips: Path
    main: Path
    arms: tuple[Path, ...]
    thickness: float


def shoulder(flexures: Sequence[Flexure], end: End) -> complex:
    return flexures[end.number].end if end.side else flexures[end.number].start


def _pivot(flexures: Sequence[Flexure], end: End) -> complex:
    """The one nearest this end, or the shoulder if none is given."""
    flexure = flexures[end.number]
    fraction = flexure.pivots[-end.side] if flexure.pivots else end.side
    return flexure.joint + (fraction - flexure.delta) * flexure.profile.length * flexure.axis


def middle_of(path: Path) -> complex:
    lengths = np.abs(np.diff(path, prepend=path[0])).cumsum()
    return complex(np.interp(lengths[-1] / 2, lengths, path))


def route_bodies(
    sketch: Sketch, flexures: Sequence[Flexure], slabs: Sequence[Slab], link: float, sweep: Sweep
) -> dict[str, Route]:
    """Of every body that is neither drawn, a strut nor the ground. Those with fewest flexures,
    which have least choice, go first.
    """
    routes: dict[str, Route] = {}
    grown = [body for body in sketch.ends if body not in {GROUND, *sketch.outlines, *sketch.struts}]
    for body in sorted(grown, key=lambda body: len(sketch.ends[body])):
        routes[body] = _Router(sketch, flexures, link, body).route(sweep, slabs, routes)
    return routes


class _Router:
    def __init__(self, sketch: Sketch, flexures: Sequence[Flexure], link: float, body: str) -> None:
        self.sketch, self.flexures, self.link, self.body = sketch, flexures, link, body
        self.ends, self.margin = sketch.ends[body], (COUPLER / 2 + GAP) * link
        self.knees = [self._knee(end) for end in self.ends]
        self._near = {end.number for end in self.ends}

    def route(self, sweep: Sweep, slabs: Sequence[Slab], routed: Mapping[str, Route]) -> Route:
        """It leaves room for the base, and for the others to move, if it can."""
        swept, blocks = self._neighbours(sweep.swings)
        shapes, bases = self._strangers(slabs, routed)

        def round_(paths: list[tuple[Path, float]], room: float) -> list[Complexes]:
            return [box for path, half in paths for box in boxes(path, half + self.margin + room)]

        choices = [swept + blocks + round_(shapes + bases, room) for room in (sweep.reach, 0.0)]
        choices = [*choices[: 1 + bool(shapes)], swept + round_(shapes, 0.0)]
        marks = [mark for mark in self.sketch.marks if mark.body == self.body]
        goals = {mark.point: mark for mark in reversed(marks) if mark.point != MIDDLE}
        for avoided in choices:
            tips, trunk = self._trunk(avoided)
            arms = {point: branch(trunk, point, avoided) for point in reversed(goals) if trunk}
            if avoided is choices[-1]:
                arms = {point: arm or self._within(trunk, point) for point, arm in arms.items()}
            if trunk and all(arms.values()):
                reaching = tuple(filter(None, arms.values()))
                return Route(tips, trunk[0], (*trunk[1:], *reaching), COUPLER * self.link)
        subject = title(self.body)[0].upper() + title(self.body)[1:]
        if not trunk:
            names = [self.flexures[end.number].name for end in self.ends]
            raise CrowdedError(
                f"{subject} cannot get from hinge {names[0]} to hinge {', '.join(names[1:8])} "
                "without touching another link. Move the links apart, or reduce "
                "section.link_thickness."
            )
        point = next(point for point, arm in arms.items() if not arm)
        raise CrowdedError(
            f"{subject} cannot reach {goals[point].name} = [{point.real:g}, {point.imag:g}]: "
            "another link or a hinge is there, or passes too close. Move the point."
        )

    def _within(self, trunk: list[Path], point: complex) -> Path | None:
        """A point that lies in the bars themselves needs no room of its own."""
        arm = branch(trunk, point)
        return arm if arm and abs(point - arm[0]) < 0.4 * self.link else None

    def _knee(self, end: End) -> complex:
        return shoulder(self.flexures, end) + KNEE * self.link * self.sketch.outward(end)

    def _neighbours(self, swings: Reals) -> tuple[list[Complexes], list[Complexes]]:
        """What each of its flexures sweeps, with the strut beyond; and the base behind that."""
        sketch, flexures, swept, blocks = self.sketch, self.flexures, [], []
        for end in self.ends:
            near = far = End(end.number, 1 - end.side)
            if (beyond := sketch.across(end)) in sketch.struts:
                (other,) = (other for other in sketch.ends[beyond] if other != near)
                far, beyond = End(other.number, 1 - other.side), sketch.across(other)
                self._near.add(other.number)
            flexure, own = flexures[end.number], shoulder(flexures, end)
            joint, turns = flexure.joint if len(flexure.pivots) == 1 else own, swings[:, *end]
            sizes = turns, self.link, self.margin
            swept.append(
                swept_link(own, joint, shoulder(flexures, near), shoulder(flexures, far), *sizes)
            )
            if beyond == GROUND and GROUND not in sketch.outlines:
                blocks.append(
                    swept_block(shoulder(flexures, far), sketch.outward(far), joint, *sizes)
                )
        return swept, blocks

    def _strangers(
        self, slabs: Sequence[Slab], routed: Mapping[str, Route]
    ) -> tuple[list[tuple[Path, float]], list[tuple[Path, float]]]:
        """Everything else as paths with half a width; and the base behind the other flexures."""
        sketch, flexures, link = self.sketch, self.flexures, self.link
        shapes: list[tuple[Path, float]] = [((*s.corners, s.corners[0]), 0.0) for s in slabs]
        shapes += [
            ((flexure.start, flexure.end), flexure.profile.shoulder / 2)
            for number, flexure in enumerate(flexures)
            if number not in self._near
        ]
        bases: list[tuple[Path, float]] = []
        for body, ends in sketch.ends.items():
            shoulders = tuple(shoulder(flexures, end) for end in ends)
            if body in sketch.struts:
                if not {end.number for end in ends} <= self._near:
                    shapes.append((shoulders, link / 2))
            elif body in routed:
                route = routed[body]
                shapes += [(path, route.thickness / 2) for path in (route.main, *route.arms)]
            elif body != self.body and body not in sketch.outlines:
                for end, point in zip(ends, shoulders, strict=True):
                    if body != GROUND or end.number not in self._near:
                        neck = (point + link * sketch.outward(end), self._knee(end))
                        (bases if body == GROUND else shapes).append((neck, COUPLER * link / 2))
        return shapes, bases

    def _trunk(self, obstacles: Obstacles) -> tuple[Path, list[Path]]:
        """The necks' tips, and paths that join them: the main bar first. None if it is blocked."""
        knees = tuple(self.knees)
        if len(knees) == 1:
            points = [mark.point for mark in self.sketch.marks if mark.body == self.body]
            stub = knees[0] + 2 * self.link * self.sketch.outward(self.ends[0])
            on_line = (
                point for point in points if point != MIDDLE and abs(point - knees[0]) > self.link
            )
            goal = next(on_line, stub)
            path = shortest_path(knees, goal, obstacles)
            return knees, [path] if path else []
        if len(knees) == 2 and (level := self._level_bar(obstacles)):
            return level, [level]
        # In a row, one bar runs from end to end. Otherwise each is joined to the nearest so far.
        gaps = np.abs(np.subtract.outer(knees, knees))
        first, last = divmod(int(gaps.round(9).argmax()), len(knees))
        aside = np.abs(cross(knees[last] - knees[first], np.subtract(knees, knees[first])))
        if aside.max() > 2 * self.link * gaps.max():
            first, last = 0, 1 + int(gaps[0, 1:].argmin())
        paths = [shortest_path(knees[first : first + 1], knees[last], obstacles)]
        joined = np.isin(np.arange(len(knees)), (first, last))
        while paths[-1] and not joined.all():
            nearest = int(np.where(joined, np.inf, gaps[joined].min(axis=0)).argmin())
            paths.append(branch(list(filter(None, paths)), knees[nearest], obstacles))
            joined[nearest] = True
        return knees, list(filter(None, paths)) if paths[-1] else []

    def _level_bar(self, obstacles: Obstacles) -> Path | None:
        """One straight bar parallel to the two joints, if both flexures lie well to one side."""
        knees, axes = self.knees, np.array([self.sketch.outward(end) for end in self.ends])
        b, c = (_pivot(self.flexures, end) for end in self.ends)
        normal = 1j * unit(c - b) * np.sign(cross(c - b, axes[0]))
        if dot(normal, axes).min() < 0.45:
            return None
        heights = dot(normal, np.array(knees) - b)
        corners = dot(normal, np.concatenate(obstacles) - b)
        for height in (heights.max(), *np.sort(corners[corners > heights.max()])):
            ends = knees + axes * (height - heights) / dot(normal, axes)
            starts = np.array([*knees, ends[0]])
            same_way = dot(ends[1] - ends[0], c - b) > 0.2 * abs(c - b) ** 2
            if same_way and is_clear(starts, ends[[0, 1, 1]], obstacles).all():
                return tuple(ends.tolist())
        return None
