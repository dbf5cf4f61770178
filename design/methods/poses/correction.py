"""How near a compliant part comes to its poses, and a linkage that would bring it nearer."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from leafbar.design.methods.poses.search import Candidate, Dyads, driven
from leafbar.design.model.design import Design, PoseFit
from leafbar.design.plane import Complexes, Point, Reals, from_xy, to_xy
from leafbar.design.spec.model import Spec
from leafbar.design.spec.tasks import Pose, PoseTask, pose_limits


def corrected(spec: Spec, task: PoseTask, tried: Candidate, design: Design) -> Candidate | None:
    """The nearest linkage that aims off each pose by as much as the compliant part misses it."""
    aim = replace(
        task,
        poses=tuple(
            Pose(
                aimed.point + asked.point - reached.point, aimed.angle + asked.angle - reached.angle
            )
            for aimed, asked, (_, reached) in zip(
                tried.aim.poses, task.poses, _nearest(design, task), strict=True
            )
        ),
    )
    ends = zip(tried.links.ground, tried.links.moving[:, 0], strict=True)
    ground, moving = np.array([_nearest_dyad(aim, *pair) for pair in ends]).T
    places = np.column_stack([aim.poses[0].carry(moving, pose) for pose in aim.poses])
    return driven(spec, aim, Dyads(ground, places))


def with_pose_fits(design: Design, task: PoseTask) -> Design:
    """How near the compliant part comes to each pose. The poses are its job, not the linkage."""
    spec, nearest = design.spec, _nearest(design, task)
    limits = pose_limits(
        task.poses, spec.linkage.size, spec.pose_tolerance, spec.pose_angle_tolerance
    )
    fits = tuple(
        PoseFit(
            f"pose {number}",
            abs(reached.point - pose.point),
            abs(reached.angle - pose.angle),
            *limits,
        )
        for number, (pose, (_, reached)) in enumerate(zip(task.poses, nearest, strict=True), 1)
    )
    synthesis: dict[str, Any] = {
        "pivots": [Point.of(pivot) for pivot in spec.linkage.pivots],
        "rest_pose": [*design.coupler_point, math.degrees(spec.linkage.coupler_angle)],
        "pose_travels": tuple(travel for travel, _ in nearest),
        "position_errors": tuple(fit.position for fit in fits),
        "angle_errors": tuple(math.degrees(fit.angle) for fit in fits),
    }
    return replace(
        design, synthesis=synthesis, pose_fits=fits, motion_tolerance=spec.motion_tolerance
    )


def _nearest(design: Design, task: PoseTask) -> list[tuple[float, Pose]]:
    """For each pose, the travel within the stroke that comes nearest, and the pose there."""
    stroke, linkage = design.stroke, design.spec.linkage
    steps, dense = np.linspace(-1, 1, len(stroke.travel)), np.linspace(-1, 1, 20001)
    points, angles, travel = (
        np.polynomial.Chebyshev.fit(steps, values, 8)(dense)
        for values in (
            stroke.coupler_path,
            linkage.coupler_angle + stroke.coupler_rotation,
            stroke.travel,
        )
    )
    position, angle = pose_limits(
        task.poses, linkage.size, design.spec.pose_tolerance, design.spec.pose_angle_tolerance
    )
    best = (
        np.hypot(np.abs(points - pose.point) / position, (angles - pose.angle) / angle).argmin()
        for pose in task.poses
    )
    return [(float(travel[k]), Pose(complex(points[k]), float(angles[k]))) for k in best]


def _nearest_dyad(task: PoseTask, ground: complex, moving: complex) -> Complexes:
    """By least steps, with a pivot that reaches the edge of its region held there."""

    def stretch(pivots: Reals) -> Reals:
        fixed, carried = from_xy(pivots.reshape(2, 2))
        return np.diff([abs(task.poses[0].carry(carried, pose) - fixed) for pose in task.poses])

    low, high = (
        to_xy(ends).ravel() for ends in zip(task.ground_region, task.coupler_region, strict=True)
    )
    pivots, nudge = to_xy([ground, moving]).ravel(), 1e-6 * abs(moving - ground)
    free = low < high
    for _ in range(12):
        slopes = np.column_stack(
            [stretch(pivots + nudge * way) - stretch(pivots) for way in np.eye(4)]
        )
        pivots = pivots - np.linalg.lstsq(slopes * free / nudge, stretch(pivots))[0]
        free &= (low <= pivots) & (pivots <= high)
        pivots = pivots.clip(low, high)
    return from_xy(pivots.reshape(2, 2))
