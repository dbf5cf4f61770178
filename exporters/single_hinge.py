"""The files of a single hinge's analysis, in mm, N, MPa and degrees."""

import csv
import io
import math
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from leafbar.design.plane import to_xy
from leafbar.design.studies.single_hinge.analysis import HingeAnalysis, HingeMotion
from leafbar.exporters.folder import file_stem, prepare, publish
from leafbar.exporters.locks import LIBRARIES
from leafbar.exporters.result import FORMAT_VERSION, encode
from leafbar.exporters.single_hinge_plot import picture

_SUFFIXES = (".hinge.json", ".hinge.csv", ".hinge.png")
_COLUMNS = (
    "time", "leg", "force", "moment", "distributed", "tip", "load_point", "rotation",
    "fixed_polode", "moving_polode", "inflection_center", "inflection_radius", "peak_stress",
)  # fmt: skip


def export_hinge(analysis: HingeAnalysis, folder: str | os.PathLike[str]) -> list[Path]:
    """Write the result, its table and its plot. If anything fails, no file changes."""
    prepare(Path(folder), hinge_file_names(analysis.spec.name), "hinge")
    return publish(Path(folder), render_hinge(analysis), "hinge")


def hinge_file_names(name: str) -> list[str]:
    return [file_stem(name) + suffix for suffix in _SUFFIXES]


def render_hinge(analysis: HingeAnalysis) -> dict[str, bytes]:
    with LIBRARIES:
        contents = (encode(_record(analysis)), _table(analysis), picture(analysis))
    return dict(zip(hinge_file_names(analysis.spec.name), contents, strict=True))


def _record(analysis: HingeAnalysis) -> dict[str, Any]:
    spec = analysis.spec
    return {
        "format_version": FORMAT_VERSION,
        "name": spec.name,
        "model": spec.model,
        "warnings": list(analysis.warnings),
        "material": asdict(spec.material),
        "profile": asdict(spec.profile),
        "depth": spec.depth,
        "stiffness": analysis.stiffness,
        "stations": analysis.stations.tolist(),
        **{name: _path(motion) for name, motion in analysis.motions.items()},
    }


def _path(motion: HingeMotion) -> dict[str, Any]:
    shapes = to_xy(motion.shapes)
    return {
        "overall_center": motion.overall_center,
        **_columns(motion),
        "shapes_x": shapes[..., 0].tolist(),
        "shapes_y": shapes[..., 1].tolist(),
    }


def _columns(motion: HingeMotion) -> dict[str, list[float | None]]:
    columns: dict[str, Any] = {}
    for name in _COLUMNS:
        values = np.degrees(motion.rotation) if name == "rotation" else getattr(motion, name)
        if np.iscomplexobj(values):
            columns |= {f"{name}_x": values.real, f"{name}_y": values.imag}
        else:
            columns[name] = values
    return {
        name: [value + 0 if math.isfinite(value) else None for value in values.tolist()]
        for name, values in columns.items()
    }


def _table(analysis: HingeAnalysis) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["path", *_columns(analysis.motion)])
    for name, motion in analysis.motions.items():
        for row in zip(*_columns(motion).values(), strict=True):
            writer.writerow([name, *("" if cell is None else f"{cell:.10g}" for cell in row)])
    return text.getvalue().encode()
