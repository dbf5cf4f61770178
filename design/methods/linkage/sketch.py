"""A four-bar as a sketch. Its flexures run from the ground at A through B and C to the ground at
D, and each lies along its side link unless the spec turns it.
"""

from collections.abc import Iterator
from dataclasses import replace

from leafbar.design.errors import SpecError
from leafbar.design.mechanics.layout import GROUND, Mark
from leafbar.design.mechanics.sizing.sketch import MIDDLE, Joint, Sketch
from leafbar.design.methods.common.briefing import drive_of, holes_of
from leafbar.design.plane import cross, dot, unit
from leafbar.design.spec.linkage import HINGE_NAMES, LINKS
from leafbar.design.spec.model import Spec

LEAF_SPAN = 5 / 6
"""A leaf that bends into an S drops like a link of this share of its length."""
REINFORCED = 0.7
"""The stiff share of a reinforced leaf (ours)."""
_BODIES = (GROUND, *LINKS, GROUND)


def sketch_of(spec: Spec, link_scale: float) -> Sketch:
    linkage, load, joints = spec.linkage, spec.load, (*_side(spec, 0), *_side(spec, 2))
    point = linkage.coupler_point
    output = Mark("linkage.coupler_point", "coupler", MIDDLE if point is None else point)
    if load.on == "coupler":
        drive = drive_of(spec, output.name, point)
    else:
        key = "load.point" if load.height is None else "load.height"
        drive = drive_of(spec, key, side_load_point(spec, load.on, linkage.pivots[0]))
    axes, bodies = spec.section.hinge_axes, {body for joint in joints for body in joint.bodies}
    straight = (link for link, pair in (("input", axes[:2]), ("output", axes[2:])) if not any(pair))
    return Sketch(
        joints=joints,
        struts=frozenset(straight) & bodies,
        spans=linkage.side_lengths,
        drive=drive,
        turning="input" if "input" in bodies else load.on,
        outputs=(output, *spec.outputs),
        service_loads=spec.service_loads,
        holes=holes_of(spec, "coupler"),
        thickness=spec.section.hinge_thickness,
        link_thickness=spec.section.link_thickness,
        link_scale=link_scale,
        process=spec.process,
    )


def _side(spec: Spec, first: int) -> Iterator[Joint]:
    """The flexures of the side link from the joint with this number to the next."""
    section, (start, end) = spec.section, spec.linkage.pivots[first : first + 2]
    along, span, kind = unit(end - start), abs(end - start), section.side_links[first // 2]

    def joint(index: int, point: complex, axis: complex, length: float | None) -> Joint:
        return Joint(
            HINGE_NAMES[index],
            (_BODIES[index], _BODIES[index + 1]),
            point,
            axis,
            length,
            thickness=section.hinge_thicknesses[index] if section.hinge_thicknesses else None,
            contour=section.contours[index],
            fillet_radius=section.fillet_radius,
            exponent=section.exponent,
        )

    if kind == "leaf":
        yield replace(
            joint(first, (start + end) / 2, along, span / LEAF_SPAN),
            name=HINGE_NAMES[first : first + 2],
            bodies=(_BODIES[first], _BODIES[first + 2]),
            slides=False,
            pivots=((1 - LEAF_SPAN) / 2, (1 + LEAF_SPAN) / 2),
        )
        return
    for index, point in ((first, start), (first + 1, end)):
        axis, length = (
            section.hinge_axes[index] or along,
            spec.hinge_lengths and spec.hinge_lengths[index],
        )
        if kind == "reinforced-leaf":
            length = span * (1 - REINFORCED) / (1 + REINFORCED)
        yield joint(index, point, -axis if dot(axis, along) < -1e-9 else axis, length or None)


def side_load_point(spec: Spec, link: str, datum: complex) -> complex | None:
    """Where the spec puts a load on a side link, if it does. `datum` may be an array."""
    if spec.load.height is None:
        return spec.load.point
    linkage = spec.linkage
    a, _, _, d = linkage.pivots
    base, axis = (a, linkage.input_axis) if link == "input" else (d, linkage.output_axis)
    rise = cross(unit(d - a), axis)
    if abs(rise) < 1e-6:
        raise SpecError(
            f"load.height = {spec.load.height:g} has no meaning, because the {link} link lies "
            "along the ground. Give load.point instead.",
            "load.height",
        )
    point: complex = base + axis * (
        spec.load.height / abs(rise) + cross(unit(d - a), datum - a) / rise
    )
    return point
