"""The JSON result, in mm, N, MPa and degrees. docs/results.md describes every key."""

import json
import math
import re
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import numpy as np

from leafbar.design.model import Hinge
from leafbar.design.plane import Point
from leafbar.design.spatial.analysis import Spatial
from leafbar.design.spec import records
from leafbar.design.stress import fatigue_stress
from leafbar.exporters.stroke_table import columns
from leafbar.exporters.wording import stock_words, stroke_ends
from leafbar.geometry.part import Part
from leafbar.geometry.wire_plan import cut_length, plan_cuts

FORMAT_VERSION = records.FORMAT_VERSION


def render(part: Part) -> bytes:
    return encode(as_dict(part))


def encode(record: dict[str, Any]) -> bytes:
    """Indented, with each list of numbers on one line."""
    text = json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False)
    # A string in JSON holds no raw line break, so this cannot match inside one.
    numbers = re.compile(r"\[\n[-+\d.,enul\s]+\]")
    return (numbers.sub(lambda found: json.dumps(json.loads(found[0])), text) + "\n").encode()


def as_dict(part: Part) -> dict[str, Any]:
    design, stroke = part.design, part.design.stroke
    return {
        "format_version": FORMAT_VERSION,
        "leafbar_version": version("leafbar"),
        "name": part.name,
        "method": design.spec.method,
        "warnings": list(part.warnings),
        "size": part.size,
        "depth": design.depth,
        "area": part.area,
        "link_thickness": design.link_thickness,
        "clearance": _finite(part.clearance),
        "allowable_stress": design.allowable_stress,
        "peak_stress": design.peak_stress,
        "link_stress": design.link_stress,
        "material": asdict(design.material),
        "stock": stock_words(design.material),
        "load": asdict(design.load)
        | stroke_ends(design)
        | {"hole_diameter": part.load_hole.diameter},
        "coupler_point": design.coupler_point,
        "mounting_holes": [asdict(hole) for hole in part.mounting_holes],
        "coupler_holes": [asdict(hole) for hole in part.coupler_holes],
        "stops": design.stop
        and {
            "travel": float(design.stop.travel[-1]),
            "peak_stress": design.stop.peak_stress,
            "points": part.stops,
        },
        "process": _process(part),
        "hinges": [_hinge(hinge) for hinge in design.hinges],
        "reactions": [asdict(reaction) for reaction in design.reactions],
        "solutions": [asdict(solution) for solution in design.solutions],
        "path_error": _finite(stroke.path_error),
        "straightness": _finite(stroke.straightness),
        "prbm_error": _finite(stroke.prbm_error),
        "synthesis": dict(design.synthesis),
        "mates": list(part.mates),
        "fatigue": _fatigue(part),
        "spatial": part.spatial and _spatial(part.spatial),
        "tolerances": part.scatter and asdict(part.scatter),
        "stroke": {column.name: column.values for column in columns(design)},
        "spec": design.spec.to_dict(),
    }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _process(part: Part) -> dict[str, Any]:
    process = part.design.spec.process
    record = {
        "name": process.name,
        "limits": {key: value for key, value in asdict(process).items() if value and key != "name"},
        "checks": [
            asdict(check) | {"measured": _finite(check.measured)} for check in part.shop.checks
        ],
        "cut_length": cut_length(part),
    }
    if process.name == "wire-edm":
        record["cuts"] = [
            {
                "stage": cut.stage,
                "start": Point.of(cut.path[0].start),
                "start_hole": cut.start_hole and asdict(cut.start_hole),
                "length": cut.length,
            }
            for cut in plan_cuts(part)
        ]
    return record


def _fatigue(part: Part) -> dict[str, Any] | None:
    fatigue, design = part.design.spec.fatigue, part.design
    if fatigue is None or design.motion is None:
        return None
    equivalent = fatigue_stress(design.motion.mechanism, design.motion.deflections)
    return asdict(fatigue) | {
        "safety_factors": (design.material.yield_strength / equivalent).tolist()
    }


def _spatial(spatial: Spatial) -> dict[str, Any]:
    return asdict(spatial) | {
        "stiffness": spatial.stiffness.tolist(),
        "sag": None if spatial.sag is None else spatial.sag.tolist(),
    }


def _hinge(hinge: Hinge) -> dict[str, Any]:
    keys = (
        "name", "contour", "start", "end", "length", "thickness", "fillet_radius", "pivot", "delta",
        "stiffness", "peak_stress",
    )  # fmt: skip
    return {key: getattr(hinge, key) for key in keys} | {
        "rotation": float(np.degrees(hinge.rotation))
    }
