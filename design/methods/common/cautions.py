"""The refusals and warnings that every method's stroke gets."""

from collections.abc import Sequence

from leafbar.design.errors import InfeasibleError
from leafbar.design.mechanics.flexure.fit import out_of_range
from leafbar.design.mechanics.layout import GROUND, title
from leafbar.design.mechanics.motion import Motion
from leafbar.design.mechanics.variation import limiting_stress
from leafbar.design.model.design import Hinge
from leafbar.design.spec.model import Spec

SOFT_LINKS = 0.25


def check_stress(
    spec: Spec, motion: Motion, hinges: Sequence[Hinge], bodies: dict[str, float], strict: bool
) -> list[str]:
    """Stress above yield is refused; so is stress above the allowable when `strict`."""
    warnings, basis = [], motion.brief.stress_basis

    def cure_for(hinge: Hinge) -> str:
        if not motion.brief.has_stroke:
            return "Larger fillets, thicker hinges or a smaller load would lower it."
        shared = hinge.thickness == spec.section.hinge_thickness
        key = "section.hinge_thickness" if shared else "its thickness"
        return f"Reduce {key} or the stroke, or make it longer."

    for hinge in sorted(hinges, key=lambda hinge: -hinge.peak_stress):
        place = f"Hinge {hinge.name}"
        warnings += _overstress(spec, place, hinge.peak_stress, cure_for(hinge), strict)
    if basis and (limiting := limiting_stress(motion)).max() > spec.allowable_stress:
        worst = hinges[int(limiting.argmax())]
        raise InfeasibleError(
            f"Hinge {worst.name} reaches {limiting.max():.4g} MPa{basis}, above the allowable "
            f"{spec.allowable_stress:.4g} MPa. {cure_for(worst)}"
        )
    if not bodies:
        return warnings
    body = max(bodies, key=bodies.__getitem__)
    place, cure = "T" + title(body)[1:], "Increase section.link_thickness."
    if any(slab.body == body for slab in motion.layout.slabs):
        cure = "Draw it wider."
    elif body == GROUND:
        place = "The neck of a ground hinge"
    return warnings + _overstress(spec, place, bodies[body], cure, strict)


def _overstress(spec: Spec, place: str, stress: float, cure: str, strict: bool) -> list[str]:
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


def soft_links(motion: Motion) -> list[str]:
    """Beam theory is rough at the joints of the bodies, which matters only if they bend much."""
    energies = motion.energies()[motion.end]
    share = energies[len(motion.hinges) :].sum() / energies.sum()
    if share < SOFT_LINKS:
        return []
    return [
        f"The links take {share:.0%} of the bending, so the part may be up to 5% stiffer than "
        "predicted. Increase section.link_thickness, or check it with leafbar verify."
    ]


def softening(motion: Motion) -> list[str]:
    advance, drive = motion.softens_at(), motion.layout.drive
    if advance is None:
        return []
    load = "torque" if drive.torque else "force"
    sentence = (
        f"The {load} falls beyond {drive.place(advance)}, so the part snaps through under a steady "
        f"{load}."
    )
    if not motion.brief.has_stroke:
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
