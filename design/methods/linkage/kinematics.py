"""The rigid linkage driven along its stroke, and its dead points."""

import math
from dataclasses import dataclass

import numpy as np

from leafbar.design.errors import InfeasibleError
from leafbar.design.plane import Complexes, Reals, cross, dot
from leafbar.design.spec.linkage import Linkage

_STEP = 0.04
"""Between traced poses, in radians."""


class RigidLinkage(Linkage):
    """A pose is the three moving links' rotations from rest, along an array's last axis."""

    def displacement(self, poses: Reals, link: str, point: complex) -> Complexes:
        """How far a point on a link has moved from rest."""
        return np.asarray(np.expm1(1j * poses) @ self._arms(link, point))

    def velocity(self, poses: Reals, link: str, point: complex) -> Complexes:
        """Of a point on a link, when the links turn at `rates`."""
        return np.asarray((1j * self.rates(poses) * np.exp(1j * poses)) @ self._arms(link, point))

    def rates(self, poses: Reals) -> Reals:
        """The links' angular velocities, to a common factor. All vanish at a change point."""
        sides = self.sides * np.exp(1j * poses) / self.size
        return np.asarray(cross(sides[..., [1, 2, 0]], sides[..., [2, 0, 1]]))

    def close(self, poses: Reals) -> Reals:
        """The nearest poses in which the loop is closed."""
        for _ in range(3):
            turned = np.expm1(1j * poses) * self.sides
            gap, slopes = turned.sum(axis=-1)[..., None], 1j * (turned + self.sides)
            # The least-squares step of one complex equation in three real unknowns.
            power = (np.abs(slopes) ** 2).sum(axis=-1)[..., None]
            square = (slopes**2).sum(axis=-1)[..., None]
            scale = np.maximum(power**2 - np.abs(square) ** 2, 1e-14 * power**2)
            poses = poses - dot(slopes, 2 * (power * gap - square * gap.conj()) / scale)
        return poses

    def _arms(self, link: str, point: complex) -> Complexes:
        a, b, _, d = self.pivots
        arms = {
            "input": (point - a, 0, 0),
            "coupler": (b - a, point - b, 0),
            "output": (0, 0, point - d),
        }
        return np.array(arms[link], dtype=complex)


def hinge_turns(poses: Reals) -> Reals:
    """The turn across each of the joints A, B, C and D, going round the loop from A."""
    return np.diff(poses, prepend=0.0, append=0.0)


@dataclass(frozen=True)
class RigidDrive:
    """A force along the unit vector `direction`, at a point on one link."""

    linkage: RigidLinkage
    link: str
    point: complex
    direction: complex

    def travel(self, poses: Reals) -> Reals:
        moved = self.linkage.displacement(poses, self.link, self.point)
        return np.asarray(dot(self.direction, moved))

    def speed(self, poses: Reals) -> Reals:
        """The rate of travel that goes with the linkage's `rates`."""
        velocity = self.linkage.velocity(poses, self.link, self.point)
        return np.asarray(dot(self.direction, velocity))

    def forward(self) -> Reals:
        """The links' rotations per mm of travel, at rest."""
        rest = np.zeros(3)
        rates, speed = self.linkage.rates(rest), float(self.speed(rest))
        least = 1e-6 * self.linkage.size * np.abs(rates).max()
        if abs(speed) > least:
            return rates / speed
        velocity = complex(self.linkage.velocity(rest, self.link, self.point))
        if abs(velocity) <= least:
            raise InfeasibleError(
                "The linkage is at a dead point: the load point does not move when it starts to "
                "turn. Move the point, or put the load on another link with load.on."
            )
        angle = round(math.degrees(math.atan2(velocity.imag, velocity.real)), 1) % 180
        raise InfeasibleError(
            "The linkage is at a dead point: the force is at right angles to the load point's "
            f"path, which lies at {angle:g}°, so it cannot drive it. Turn load.direction.",
            [{"load.direction": angle}],
        )

    def poses(self, targets: Reals, by_rotation: bool = False) -> Reals:
        """Poses at the given travels, or rotations of the input link; NaN past a dead point."""
        forward = self.forward()
        sense = np.sign(forward[0]) if by_rotation else 1.0
        reaches = (min(targets.min(), 0.0), max(targets.max(), 0.0))
        back, ahead = (
            self._trace(way * sense * forward, reach, by_rotation)
            for way, reach in zip((-1, 1), reaches, strict=True)
        )
        path = np.vstack([back[:0:-1], ahead])
        known = self._measure(path, by_rotation)
        inside = (known[0] <= targets) & (targets <= known[-1])
        wanted = np.clip(targets, known[0], known[-1])
        poses = np.column_stack([np.interp(wanted, known, column) for column in path.T])
        for _ in range(5):
            poses = self.linkage.close(poses)
            rates = self.linkage.rates(poses)
            speed = rates[:, 0] if by_rotation else self.speed(poses)
            poses = poses + rates * ((wanted - self._measure(poses, by_rotation)) / speed)[:, None]
        return np.where(inside[:, None], poses, np.nan)

    def _measure(self, poses: Reals, by_rotation: bool) -> Reals:
        return poses[..., 0] if by_rotation else self.travel(poses)

    def _trace(self, heading: Reals, reach: float, by_rotation: bool) -> Reals:
        """Poses from rest until the reach is passed, or the force or the input link stalls."""
        path, step = [np.zeros(3)], _STEP
        rates = self.linkage.rates(path[0])
        way, speed = np.sign(heading @ rates), np.sign(self.speed(path[0]))
        turning = np.sign(rates[0])
        while step > 1e-7 and np.abs(path[-1]).max() < math.pi:
            if abs(self._measure(path[-1], by_rotation)) >= abs(reach):
                break
            pose = self.linkage.close(path[-1] + way * step * rates / np.linalg.norm(rates))
            ahead = self.linkage.rates(pose)
            smooth = ahead @ rates > 0.95 * np.linalg.norm(ahead) * np.linalg.norm(rates)
            stalls = self.speed(pose) * speed <= 0 or (by_rotation and ahead[0] * turning <= 0)
            if smooth and not stalls:
                path.append(pose)
                rates = ahead
            else:
                step /= 2
        return np.array(path)

    def stroke(self, values: Reals, by_rotation: bool) -> Reals:
        """`poses`, refusing a stroke that goes through a dead point."""
        poses = self.poses(values, by_rotation)
        if len(lost := values[np.isnan(poses[:, 0])]):
            first = min(lost, key=abs)
            where = (
                f"rotation of {np.degrees(first):.3g}°"
                if by_rotation
                else f"travel of {first:.3g} mm"
            )
            raise InfeasibleError(f"The linkage reaches a dead point before a {where}.")
        return poses
