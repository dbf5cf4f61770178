"""Checks between keys, and the Spec that results."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from leafbar.design import materials
from leafbar.design import process as processes
from leafbar.design.errors import SpecError
from leafbar.design.fatigue import for_life
from leafbar.design.linkage import Linkage
from leafbar.design.plane import cross, dot
from leafbar.design.spec import source
from leafbar.design.spec.keys import KEYS, TASK_TABLES
from leafbar.design.spec.linkage_reader import read_linkage
from leafbar.design.spec.model import Demand, Features, Spec, Tolerance
from leafbar.design.spec.overrides import with_values
from leafbar.design.spec.readers import read_values
from leafbar.design.spec.section_reader import contours_of, read_section
from leafbar.design.spec.task_reader import check_keys, read_poses, read_segment, read_two_pose
from leafbar.design.spec.values import (
    Values,
    need,
    point,
    points,
    radians,
    refuse,
    table,
    unit_vector,
)
from leafbar.design.tasks import PoseTask, SegmentTask, TwoPoseTask

DEFAULTS: Values = {
    "section.contour": "corner-filleted",
    "load.on": "coupler",
    "load.direction": 0.0,
    "load.both_ways": True,
    "design.method": "nonlinear",
    "design.safety_factor": 2.0,
    "tolerance.modulus": materials.DEFAULT_MODULUS_SCATTER,
    "process.name": "none",
}


def read_spec(
    spec: str | os.PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Spec:
    """Read and check a TOML or JSON file, or a mapping of the same shape. A result gives its spec.

    `overrides` maps keys such as "load.travel" or "linkage.pivots.B.x" to new values; None removes
    a key. A new "material.name" brings its own values.
    Raises SpecError if the input is wrong.
    """
    entries = with_values(source.load(spec), source.flatten(overrides or {}))
    return from_entries(entries, None if isinstance(spec, Mapping) else Path(spec))


def stated_values(entries: Mapping[str, Any]) -> Values:
    """Each value checked on its own. The spec of a single hinge is sent to its own command."""
    tables = {key.partition(".")[0] for key, value in entries.items() if value is not None}
    if not tables & set(TASK_TABLES) and (key := next(filter(_of_one_hinge, entries), None)):
        raise SpecError(
            f"{key} belongs to the spec of a single hinge. Give that to leafbar hinge.", key
        )
    return read_values(entries, KEYS)


def _of_one_hinge(key: str) -> bool:
    return key.startswith(("hinge.", "compare.")) or key in ("load.moment", "load.distributed")


def from_entries(entries: Mapping[str, Any], path: Path | None = None) -> Spec:
    """From values by dotted key. Only a spec that came from a `path` may name another file."""
    name = entries.get("name")
    stated = stated_values(
        {**entries, "name": (path.stem if path else "part") if name is None else name}
    )
    method = str((DEFAULTS | stated)["design.method"])
    check_keys(stated, method)
    # The defaults that a task would refuse are used, but not recorded.
    values = DEFAULTS | stated
    task = _task(values, method, path and path.parent)
    recorded = [
        key
        for key in KEYS
        if key not in DEFAULTS
        or key in stated
        or isinstance(task, Linkage)
        or not key.startswith(("load.", "section.", "tolerance."))
    ]
    given = {key: values.get(f"material.{key}") for key in materials.PROPERTIES}
    material, warnings = materials.resolve(
        values.get("material.name"),
        {key: value for key, value in given.items() if value is not None},
    )
    for key in ("name", *materials.PROPERTIES):
        if getattr(material, key) is not None:
            values[f"material.{key}"] = getattr(material, key)
    scatter, usual = materials.modulus_scatter(material.name), materials.DEFAULT_MODULUS_SCATTER
    values["tolerance.modulus"] = stated.get("tolerance.modulus", scatter)
    if values["tolerance.modulus"] == usual < scatter:  # As in a result of another material.
        warnings.append(
            f"tolerance.modulus is ±{usual:.0%}, but {material.name} scatters more. Remove the key "
            f"to get ±{scatter:.0%}."
        )
    fatigue = None
    if life := values.get("design.fatigue_life"):
        fatigue, cautions = for_life(material, life, values.get("design.surface_factor"))
        warnings += cautions
    if {"design.min_frequency", "load.gravity"} & values.keys() or values.get("load.payload"):
        need(values, "material.density", "Frequencies and weight need it, in kg/m³.")
    depth = need(values, "section.depth", "Give the plate's thickness, in mm.")
    limits = table(values, "process")
    plastic = material.youngs_modulus < materials.STIFFEST_PLASTIC
    process = processes.resolve(limits.pop("name"), limits, depth, plastic)
    section, changes = read_section(values, process)
    warnings += changes + _unused(values)
    return Spec(
        name=values["name"],
        task=task,
        material=material,
        section=section,
        process=process,
        features=_features(values),
        load=_demand(values, isinstance(task, Linkage)),
        method=values["design.method"],
        safety_factor=values["design.safety_factor"],
        near=values.get("design.near"),
        hinge_lengths=values.get("design.hinge_lengths"),
        fatigue=fatigue,
        tolerance=Tolerance(
            values.get("tolerance.thickness", process.tolerance or None),
            values["tolerance.modulus"],
        ),
        worst_case=values.get("design.worst_case", False),
        min_frequency=values.get("design.min_frequency"),
        min_buckling_factor=values.get("design.min_buckling_factor"),
        pose_tolerance=values.get("poses.tolerance"),
        pose_angle_tolerance=radians(values, "poses.angle_tolerance"),
        motion_tolerance=values.get("design.motion_tolerance"),
        warnings=tuple(warnings),
        values={key: values[key] for key in recorded if key in values},
    )


def _task(
    values: Values, method: str, folder: Path | None
) -> Linkage | PoseTask | SegmentTask | TwoPoseTask:
    if method in ("segment-motion", "two-pose"):
        need(values, "section.hinge_thickness", "Give the flexible beam's thickness, in mm.")
        return read_segment(values) if method == "segment-motion" else read_two_pose(values, folder)
    if table(values, "poses"):
        return read_poses(values)
    linkage = read_linkage(values)
    _check_demand(values)
    if method == "castigliano":
        _check_castigliano(values, linkage)
    return linkage


def _check_demand(values: Values) -> None:
    if not {"load.travel", "load.force", "load.rotation"} & values.keys():
        need(values, "load.travel", "Say what the part must do: load.travel, .rotation or .force.")
    if "load.travel" in values and "load.rotation" in values:
        raise refuse(values, "load.rotation", "conflicts with load.travel. Give one of them.")
    if values["load.on"] == "coupler":
        for key in ("load.point", "load.height"):
            if key in values:
                raise refuse(
                    values,
                    key,
                    'is for a load on a side link. Set load.on to "input" or "output", or use '
                    "linkage.coupler_point.",
                )
    elif values.get("load.offset"):
        raise refuse(values, "load.offset", "is for a load on the coupler. Remove it.")
    if "load.point" in values and "load.height" in values:
        raise refuse(values, "load.height", "conflicts with load.point. Give one of them.")
    if values.get("load.offset") and "linkage.coupler_point" in values:
        raise refuse(
            values, "load.offset", "conflicts with linkage.coupler_point. Give one of them."
        )


def _check_castigliano(values: Values, linkage: Linkage) -> None:
    cure = 'Change that, or set design.method = "nonlinear".'
    if "load.gravity" in values:
        raise refuse(values, "load.gravity", f"is not in the Castigliano equations. {cure}")
    for key in ("load.travel", "load.rotation"):
        if key in values:
            raise refuse(
                values,
                key,
                f"is a result of the Castigliano method, which takes load.force. {cure}",
            )
    need(values, "section.hinge_thickness", "The Castigliano method needs it, in mm.")
    first, last = linkage.input_axis, linkage.output_axis
    if abs(cross(first, last)) > 1e-4 or dot(first, last) < 0:
        raise refuse(
            values, "design.method", f"needs parallel side links that point the same way. {cure}"
        )
    contours = set(contours_of(values))
    if contours - {"corner-filleted", "sharp"}:
        raise refuse(
            values,
            "section.contour",
            f"is a notch, and the Castigliano method sizes leaves. {cure}",
        )
    if values["load.on"] != "coupler" and "load.point" not in values:
        need(
            values, "load.height", "Give the side force's height above the base of hinge A, in mm."
        )


def _unused(values: Values) -> list[str]:
    """Warnings about keys that have no effect on this part."""
    contours, reasons = contours_of(values), {}
    if values["design.method"] == "nonlinear":
        reasons["design.near"] = reasons["load.offset"] = "only the Castigliano method reads it"
    if "design.hinge_lengths" in values:
        reasons["design.near"] = "design.hinge_lengths fixes the lengths"
    if not {"features.coupler_holes", "features.coupler_positions"} & values.keys():
        reasons["features.coupler_hole"] = "give features.coupler_holes or .coupler_positions too"
    if "design.fatigue_life" not in values:
        reasons["design.surface_factor"] = "there is no design.fatigue_life"
    if "corner-filleted" not in contours:
        reasons["section.fillet_radius"] = "no hinge is corner-filleted"
    if "power-function" not in contours:
        reasons["section.exponent"] = "no hinge is a power-function notch"
    return [f"{key} is not used: {why}." for key, why in reasons.items() if values.get(key)]


def _demand(values: Values, is_four_bar: bool) -> Demand:
    return Demand(
        on=values["load.on"],
        direction=unit_vector(values["load.direction"]),
        both_ways=values["load.both_ways"] and is_four_bar,
        travel=values.get("load.travel"),
        force=values.get("load.force"),
        rotation=radians(values, "load.rotation"),
        point=point(values, "load.point"),
        height=values.get("load.height"),
        offset=values.get("load.offset", 0.0),
        payload=values.get("load.payload", 0.0),
        gravity=unit_vector(values["load.gravity"]) if "load.gravity" in values else None,
    )


def _features(values: Values) -> Features:
    given = table(values, "features")
    if "stop_travel" in given and not given.setdefault("hard_stops", True):
        raise refuse(
            values,
            "features.stop_travel",
            "conflicts with features.hard_stops = false. Remove one.",
        )
    if "coupler_holes" in given and "coupler_positions" in given:
        raise refuse(
            values,
            "features.coupler_holes",
            "conflicts with features.coupler_positions. Give one of them.",
        )
    for key in ("mounting_positions", "coupler_positions"):
        given[key] = points(values, f"features.{key}")
    return Features(**given)
