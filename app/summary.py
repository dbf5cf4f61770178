"""A part in a few lines of text."""

import math
import textwrap
from collections.abc import Iterator, Sequence

from leafbar.console import as_printed
from leafbar.design.model import Design
from leafbar.design.process import PRINTERS
from leafbar.exporters.key_figures import brief
from leafbar.exporters.wording import force_words, override_words, stock_words, travel_words
from leafbar.geometry.part import Part
from leafbar.geometry.wire_plan import cut_length


def summarise(part: Part) -> str:
    design = part.design
    load = design.load
    material = f" of {design.material.name}" if design.material.name else ""
    hinges = [
        (hinge.name, hinge.length, hinge.thickness, f"{hinge.delta:.3f}", hinge.stiffness,
         f"{math.degrees(hinge.rotation):.3g}", hinge.peak_stress)
        for hinge in design.hinges
    ]  # fmt: skip
    lines = [
        f"{part.name}: {part.size.x:.4g} × {part.size.y:.4g} × {design.depth:.4g} mm{material}",
        *_stock(design),
        f"  travel  {travel_words(design)} under {force_words(design)} at "
        f"[{load.point.x:.4g}, {load.point.y:.4g}]; {load.stiffness:.4g} N/mm at rest",
        f"  stress  {design.peak_stress:.4g} MPa, with {design.allowable_stress:.4g} allowed",
        *_beyond_the_plane(part),
        *_making(part),
        "",
        *table(("hinge", "length", "thickness", "δ", "N·mm/rad", "turn (°)", "MPa"), hinges),
        *_solutions(design),
        *_synthesis(design),
    ]
    return "\n".join(lines)


def table(header: Sequence[str], rows: Sequence[Sequence[str | float]]) -> list[str]:
    cells = [
        list(map(as_printed, header)),
        *(
            [as_printed(cell) if isinstance(cell, str) else f"{cell:.4g}" for cell in row]
            for row in rows
        ),
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  " + "  ".join(map(str.rjust, row, widths)) for row in cells]


def paragraph(label: str, text: str) -> str:
    return textwrap.fill(
        f"{label}: {text}",
        100,
        subsequent_indent="  ",
        break_on_hyphens=False,
        break_long_words=False,
    )


def _stock(design: Design) -> Iterator[str]:
    yield f"  stock   {stock_words(design.material)}"
    if own := override_words(design.material):
        yield textwrap.fill(
            f"from the spec: {own}", 100, initial_indent=" " * 10, subsequent_indent=" " * 10
        )


def _beyond_the_plane(part: Part) -> Iterator[str]:
    spatial, scatter, spec = part.spatial, part.scatter, part.design.spec
    if spatial is None:
        return
    stroke = part.design.stroke
    yield (
        f"  path    within {stroke.path_error:.2g} mm of the rigid linkage's, straight to "
        f"{stroke.straightness:.2g} mm"
    )
    if spec.fatigue:
        yield (
            f"  fatigue {spec.fatigue.life:g} cycles, at a strength of "
            f"{spec.fatigue.strength:.4g} MPa"
        )
    if spatial.frequencies and spatial.sag is not None:
        modes = ", ".join(
            f"{mode.value:.4g}{'' if mode.in_plane else ' (z)'}" for mode in spatial.frequencies[:3]
        )
        yield f"  modes   {modes} Hz; lying flat it sags {-spatial.sag[2, 2]:.2g} mm"
    across, lateral = (
        [getattr(step, name) for step in spatial.support] for name in ("across", "out_of_plane")
    )
    yield (
        f"  support at least {min(across):.4g} N/mm across and {min(lateral):.4g} along z; "
        f"buckles at {spatial.buckling_factors[0].value:.3g} times the force"
    )
    if scatter:
        (low, high), unit = (
            (scatter.force.worst, "N") if spec.load.has_stroke else (scatter.travel.worst, "mm")
        )
        yield (
            f"  scatter {low:.3g} to {high:.3g} {unit} and up to "
            f"{scatter.peak_stress.worst[1]:.4g} MPa, for "
            f"±{scatter.thickness_tolerance:.3g} mm and "
            f"±{100 * scatter.modulus_tolerance:.3g}% modulus"
        )


def _making(part: Part) -> Iterator[str]:
    process, stop = part.design.spec.process.name, part.design.stop
    if stop:
        yield (
            f"  stops   at ±{stop.travel[-1]:.4g} mm, where the stress is "
            f"{stop.peak_stress:.4g} MPa"
        )
    if process != "none":
        wall, _, radius, slot, *_ = (check.measured for check in part.shop.checks)
        cut = "" if process in PRINTERS else f"; {cut_length(part):.0f} mm of cut"
        yield (
            f"  shop    {process}: wall {wall:.3g}, inner radius {radius:.3g}, slot "
            f"{slot:.3g} mm{cut}"
        )


def _synthesis(design: Design) -> list[str]:
    rows = [
        f"  {key.replace('_', ' '):18}{brief(value)}" for key, value in design.synthesis.items()
    ]
    return ["", *rows] if rows else []


def _solutions(design: Design) -> list[str]:
    built = tuple(hinge.length for hinge in design.hinges)
    rows = [
        (
            "built" if root.hinge_lengths == built else "",
            *root.hinge_lengths,
            root.travel,
            root.peak_stress,
        )
        for root in design.solutions
    ]
    if not rows:
        return []
    reactions = [
        (name, *reaction.force, reaction.moment)
        for name, reaction in zip("AD", design.reactions, strict=True)
    ]
    return [
        "",
        *table(("reaction", "x (N)", "y (N)", "N·mm"), reactions),
        "",
        "  Roots by beam theory; choose one with design.near:",
        *table(("", "A", "B", "C", "D", "travel", "MPa"), rows),
    ]
