"""The stroke as a CSV table, with one row per step."""

import csv
import io
import math
from typing import NamedTuple

import numpy as np

from leafbar.design.model.design import Design
from leafbar.design.plane import Complexes, Reals
from leafbar.exporters.cells import inert
from leafbar.exporters.drive_terms import drive_terms
from leafbar.geometry.deflection import output_motion
from leafbar.verification.part import Part


class Column(NamedTuple):
    name: str
    unit: str
    values: list[float | None]


def render(part: Part) -> bytes:
    table, text = columns(part.design), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(inert(f"{column.name}_{column.unit}") for column in table)
    for row in zip(*(column.values for column in table), strict=True):
        writer.writerow("" if value is None else f"{value:.10g}" for value in row)
    return text.getvalue().encode()


def columns(design: Design) -> list[Column]:
    stroke = design.stroke

    def column(name: str, unit: str, values: Reals) -> Column:
        values = np.degrees(values) if unit == "deg" else values
        return Column(
            name, unit, [value + 0.0 if math.isfinite(value) else None for value in values.tolist()]
        )

    def pair(name: str, points: Complexes) -> list[Column]:
        return [column(f"{name}_x", "mm", points.real), column(f"{name}_y", "mm", points.imag)]

    def per_hinge(name: str, unit: str, values: Reals) -> list[Column]:
        return [
            column(f"{name}_{hinge.name}", unit, values[:, index])
            for index, hinge in enumerate(design.hinges)
        ]

    def of_a_torque() -> list[Column]:
        terms = drive_terms(design)
        return [
            column("load_rotation", "deg", np.radians(terms.advance.values)),
            column("torque", "Nmm", terms.effort.values),
            column("prbm_torque", "Nmm", terms.prbm_effort),
        ]

    outputs = []
    for mark in design.spec.outputs:
        moved, rotation = output_motion(design, mark)
        outputs += pair(f"output_{mark.name}", mark.point + moved)
        outputs.append(column(f"output_{mark.name}_rotation", "deg", rotation))

    return [
        column("travel", "mm", stroke.travel),
        column("force", "N", stroke.force),
        column("prbm_force", "N", stroke.prbm_force),
        *(of_a_torque() if design.layout.drive.torque else ()),
        *outputs,
        *per_hinge("stress", "MPa", stroke.hinge_stress),
        *per_hinge("rotation", "deg", stroke.hinge_rotation),
        column("input_rotation", "deg", stroke.input_rotation),
        *pair("coupler", stroke.coupler_path),
        column("coupler_rotation", "deg", stroke.coupler_rotation),
        *pair("rigid", stroke.rigid_path),
        column("rigid_rotation", "deg", stroke.rigid_rotation),
        column("path_error", "mm", np.abs(stroke.coupler_path - stroke.rigid_path)),
        column("line_deviation", "mm", stroke.line_deviation),
        *pair("fixed_polode", stroke.fixed_polode),
        *pair("moving_polode", stroke.moving_polode),
        *pair("inflection_center", stroke.inflection_center),
        column("inflection_radius", "mm", stroke.inflection_radius),
        *per_hinge("pivot_shift", "mm", stroke.pivot_shift),
        *per_hinge("center_drift", "mm", stroke.center_drift),
    ]
