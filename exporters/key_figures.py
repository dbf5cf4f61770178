"""A part's main figures in words, for the report and the web page."""

from collections.abc import Iterator
from typing import Any

from leafbar.exporters.wording import force_words, override_words, stock_words, travel_words
from leafbar.geometry.part import Part


def brief(value: Any, digits: int = 5) -> str:
    """A number, a flag or a list of them."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(brief(item, digits) for item in value)}]"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{round(value, 12) + 0.0:.{digits}g}"


def key_figures(part: Part, spatial: bool = True) -> Iterator[tuple[str, str]]:
    design, stroke, load = part.design, part.design.stroke, part.design.load
    yield "Size", f"{part.size.x:.4g} × {part.size.y:.4g} × {design.depth:g} mm"
    yield "Stock", stock_words(design.material)
    if own := override_words(design.material):
        yield "Values from the spec", own
    yield "Travel", travel_words(design)
    yield "Force", f"{force_words(design)} at {brief(load.point, 4)}"
    yield "Stiffness at rest", f"{load.stiffness:.4g} N/mm"
    yield "Peak stress", f"{design.peak_stress:.4g} of {design.allowable_stress:.4g} MPa"
    yield from (
        (key.replace("_", " ").capitalize(), brief(value))
        for key, value in design.synthesis.items()
    )
    if design.motion:
        yield "Path error", f"{stroke.path_error:.3g} mm"
        yield "Straightness", f"{stroke.straightness:.3g} mm"
        yield "PRBM force error", f"{stroke.prbm_error:.1%}"
    if design.stop:
        yield (
            "Hard stops",
            f"±{design.stop.travel[-1]:.4g} mm, at {design.stop.peak_stress:.4g} MPa",
        )
    if fatigue := design.spec.fatigue:
        yield "Fatigue", f"{fatigue.life:g} cycles at {fatigue.strength:.4g} MPa"
    if spatial and (model := part.spatial):
        for number, mode in enumerate(model.frequencies[:3], 1):
            yield f"Mode {number}", f"{mode.value:.4g} Hz, {mode.where}"
        yield (
            "Buckling factor",
            f"{model.buckling_factors[0].value:.3g}, {model.buckling_factors[0].where}",
        )
        yield "Stiffness across", f"at least {min(step.across for step in model.support):.4g} N/mm"
        yield (
            "Stiffness along z",
            f"at least {min(step.out_of_plane for step in model.support):.4g} N/mm",
        )
