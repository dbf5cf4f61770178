"""From a solved stroke to a Design, with the checks that every method shares."""

from collections.abc import Sequence

import numpy as np

from leafbar.design.errors import InfeasibleError
from leafbar.design.hinge_fit import out_of_range
from leafbar.design.linkage import HINGE_NAMES, LINKS
from leafbar.design.model import AppliedLoad, Design, Hinge, Pin, Reaction, Stop, Strand, tracks_of
from leafbar.design.motion import Motion
from leafbar.design.overtravel import to_the_stops
from leafbar.design.plane import Point, Reals, cross
from leafbar.design.rod.structure import Deflection
from leafbar.design.scatter import worst_stress
from leafbar.design.spec.model import Spec
from leafbar.design.stress import link_stress
from leafbar.design.stroke import describe, initial_stiffness, spring_rates, weights

SOFT_LINKS = 0.25
MOTION_TOLERANCE = 0.1
"""Our default. Sound parts are within a few per cent, and those that lose the motion far above."""
_CHAIN: tuple[str, ...] = ("ground", *LINKS, "ground")


def limiting_stress(motion: Motion) -> Reals:
    """For each hinge, the stress that must stay within the allowable."""
    return worst_stress(motion) if motion.mechanism.spec.worst_case else motion.governing_stress


def stress_basis(spec: Spec) -> str:
    """Words that say what the limiting stress is, unless it is the plain peak."""
    fatigue = f" as the steady equivalent of {spec.fatigue.life:g} cycles" if spec.fatigue else ""
    return fatigue + (" at the worst tolerances" if spec.worst_case else "")


def conclude(motion: Motion, notes: Sequence[str], strict: bool) -> Design:
    """Stress above yield is refused; so is stress above the allowable when `strict`."""
    mechanism = motion.mechanism
    spec, layout = mechanism.spec, mechanism.layout
    hinges = _hinges(motion)
    links = link_stress(mechanism, motion.deflections)
    body = max(links, key=links.__getitem__)
    warnings = [*spec.warnings, *notes]
    cure = "Larger fillets, longer hinges or a smaller load would lower it."
    for hinge in sorted(hinges, key=lambda hinge: -hinge.peak_stress):
        warnings += overstress(spec, f"Hinge {hinge.name}", hinge.peak_stress, cure, strict)
    if stress_basis(spec) and (limiting := limiting_stress(motion)).max() > spec.allowable_stress:
        raise InfeasibleError(
            f"Hinge {HINGE_NAMES[limiting.argmax()]} reaches {limiting.max():.4g} "
            f"MPa{stress_basis(spec)}, above the allowable {spec.allowable_stress:.4g} MPa. {cure}"
        )
    place = "The neck of a ground hinge" if body == "ground" else f"The {body} link"
    warnings += overstress(spec, place, links[body], "Increase section.link_thickness.", strict)
    warnings += _softening(motion) + _soft_links(motion) + beyond_the_fit(spec, hinges)

    stroke = describe(motion)
    sense = float(np.sign(motion.travel[motion.end]))
    if sense < 0:
        warnings.append(
            "The force acts against load.direction, to turn the input link as load.rotation asks."
        )
    elif motion.force[motion.end] < 0 and spec.load.gravity:
        warnings.append(
            "The part's weight takes it past full travel, so the force there holds it back."
        )
    force = spec.load.direction * motion.force[motion.end]
    return Design(
        spec=spec,
        frame=spec.linkage.frame,
        hinges=hinges,
        load_pin=Pin(spec.load.on, layout.load_point, spec.features.actuator_hole),
        load=AppliedLoad(
            Point.of(layout.load_point),
            Point.of(force),
            float(stroke.travel[-1]),
            initial_stiffness(motion),
        ),
        coupler_point=Point.of(layout.coupler_point),
        link_thickness=layout.link_thickness,
        link_stress=links[body],
        reactions=_reactions(motion, force),
        warnings=tuple(warnings),
        stroke=stroke,
        bars=layout.bars,
        strands=_strands(motion),
        motion=motion,
        motion_tolerance=spec.motion_tolerance or MOTION_TOLERANCE,
        stop=_stop(to_the_stops(motion)) if spec.features.hard_stops else None,
    )


def _hinges(motion: Motion) -> tuple[Hinge, ...]:
    rates = spring_rates(motion)
    return tuple(
        Hinge(
            name=HINGE_NAMES[index],
            start=Point.of(placed.start),
            end=Point.of(placed.end),
            pivot=Point.of(placed.joint),
            delta=placed.delta,
            stiffness=float(rates[index]),
            peak_stress=float(motion.stress[:, index].max()),
            rotation=float(np.abs(motion.turns[:, index]).max()),
            profile=placed.profile,
            bodies=(_CHAIN[index], _CHAIN[index + 1]),
        )
        for index, placed in enumerate(motion.mechanism.layout.hinges)
    )


def overstress(spec: Spec, place: str, stress: float, cure: str, strict: bool) -> list[str]:
    if stress <= spec.allowable_stress:
        return []
    yields = stress > spec.material.yield_strength
    limit = (
        f"the yield strength of {spec.material.yield_strength:.4g}"
        if yields
        else f"the allowable {spec.allowable_stress:.4g}"
    )
    sentence = f"{place} reaches {stress:.4g} MPa, above {limit} MPa."
    if yields or strict:
        raise InfeasibleError(f"{sentence} {cure}")
    return [sentence]


def _soft_links(motion: Motion) -> list[str]:
    """Beam theory is rough at the joints of the bodies, which matters only if they bend much."""

    def energy(rods: Sequence[Deflection]) -> float:
        return sum(
            float(np.trapezoid(bent.moments[motion.end], bent.rotations[motion.end]))
            for bent in rods
        )

    share = 1 - energy(motion.hinges) / energy(motion.deflections)
    if share < SOFT_LINKS:
        return []
    return [
        f"The links take {share:.0%} of the bending, so the part may be up to 5% stiffer than "
        "predicted. Increase section.link_thickness, or check it with leafbar verify."
    ]


def _softening(motion: Motion) -> list[str]:
    travel, load = motion.softens_at(), motion.mechanism.spec.load
    if travel is None:
        return []
    sentence = (
        f"The force falls beyond a travel of {travel:.3g} mm, so the part snaps through under "
        "a steady force."
    )
    if not (load.travel or load.rotation):
        raise InfeasibleError(sentence)
    return [f"{sentence} Drive it with a stiff actuator."]


def beyond_the_fit(spec: Spec, hinges: Sequence[Hinge]) -> list[str]:
    names: dict[str, list[str]] = {}
    for hinge in hinges:
        phrases = out_of_range(hinge.profile, spec.section.depth, spec.material.poisson_ratio)
        sentences = [
            f"the stiffness and stress are less certain, because {phrase}." for phrase in phrases
        ]
        if hinge.contour == "sharp":
            sentences.append(
                "a sharp corner has no finite peak stress. The figure given is for a radius of a "
                "tenth of the thickness; fillets are far stronger."
            )
        for sentence in sentences:
            names.setdefault(sentence, []).append(hinge.name)
    return [f"Hinge {', '.join(group)}: {sentence}" for sentence, group in names.items()]


def _reactions(motion: Motion, force: complex) -> tuple[Reaction, ...]:
    mechanism = motion.mechanism
    a, _, _, d = mechanism.spec.linkage.pivots
    x, y, moment = motion.states[motion.end, mechanism.system.modes :][:3]
    clamp = motion.deflections[mechanism.rods["ground"][-1]].member.points[-1]
    point = motion.deflections[mechanism.loaded_rod].points[motion.end, -1]
    at_d = complex(x, y)
    about_a = moment + cross(clamp - a, at_d) + cross(point - a, force)
    for _, weight, places in weights(motion):
        force, about_a = force + weight, about_a + cross(places[1] - a, weight)
    return (
        Reaction(Point.of(a), Point.of(-at_d - force), float(-about_a)),
        Reaction(Point.of(d), Point.of(at_d), float(moment + cross(clamp - d, at_d))),
    )


def _stop(motion: Motion) -> Stop:
    return Stop(motion.travel, float(motion.stress.max()), tracks_of(_strands(motion)))


def _strands(motion: Motion) -> tuple[Strand, ...]:
    mechanism, order = motion.mechanism, 1 if motion.end else -1
    return tuple(
        Strand.of(owner, mechanism.thicknesses[index], motion.deflections[index], order)
        for owner in (*HINGE_NAMES, *LINKS)
        for index in mechanism.rods[owner]
    )
