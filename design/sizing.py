"""The nonlinear method: size and place the hinges on the large-deflection rod model."""

import math
from dataclasses import dataclass, replace

import numpy as np

from leafbar.design.errors import CrowdedError, InfeasibleError, trials
from leafbar.design.fixed_point import Accelerator
from leafbar.design.layout import Coupler, Layout, lay_out, place_hinges, route_coupler
from leafbar.design.linkage import HINGE_NAMES, hinge_turns
from leafbar.design.model import Design
from leafbar.design.motion import Motion, move, rigid_drive, rigid_poses, stroke_values
from leafbar.design.plane import Reals
from leafbar.design.proportions import Proportions
from leafbar.design.results import conclude, limiting_stress, stress_basis
from leafbar.design.spec.model import Spec

TOLERANCE = 1e-5
"""On the relative change of every size from one pass to the next."""
AIM = 1 - 3 * TOLERANCE
"""Share of the allowable stress to size for, so that rounding never ends above it."""
PASSES = 60
IDLE = 0.2
"""A hinge that turns less than this share of the largest turn sets no other hinge's length."""
LONGEST_SHARE, LARGEST_TURN = 0.2, 0.1
"""With a force alone, no hinge takes more of a side link, or turns more radians, than this."""


@dataclass(frozen=True, eq=False)
class Sizes:
    thickness: float
    lengths: Reals
    deltas: Reals
    cramped: bool = False
    """Whether a hinge was cut short to fit on its link."""

    @property
    def vector(self) -> Reals:
        return np.concatenate([np.log([self.thickness, *self.lengths]), self.deltas])


def size_hinges(spec: Spec) -> Design:
    """Each hinge is the shortest that will do, if that keeps the linkage's motion.

    A hinge that also carries a force across it can grow until it takes up the whole stroke, and
    leave the others idle. The hinges are then sized together, in the proportions of their turns.
    """
    if spec.linkage.is_crossed:
        raise InfeasibleError(
            "The input and output links cross, so the linkage cannot be cut from one plate. "
            "Use its uncrossed assembly, or a cognate linkage with the same coupler curve."
        )
    outcomes: list[Design | InfeasibleError] = []
    for together in (False, True) if spec.load.has_stroke and not spec.hinge_lengths else (False,):
        try:
            outcomes.append(design := _size(spec, together))
        except InfeasibleError as error:
            outcomes.append(error)
        else:
            if design.stroke.linkage_error.max() <= (design.motion_tolerance or math.inf):
                return design
    if designs := [outcome for outcome in outcomes if isinstance(outcome, Design)]:
        return min(designs, key=lambda design: design.stroke.linkage_error.max())
    raise next(outcome for outcome in outcomes if isinstance(outcome, InfeasibleError))


def _size(spec: Spec, together: bool) -> Design:
    """Each pass solves the stroke, then lengthens the hinges in proportion to their stress."""
    sizes, turns, rates = _first_guess(spec)
    shares = np.abs(turns).max(axis=0) if together else np.zeros(4)
    motion, coupler, change, stress = None, None, math.inf, np.zeros(4)
    accelerator = Accelerator()
    for count in range(PASSES):
        # The coupler's route is frozen once the hinges have nearly settled: it can jump.
        if change > 0.003 and count < 12:
            coupler = None
        layout, coupler = _layout(spec, sizes, turns, coupler)
        try:
            motion = move(spec if count > 1 else _gently(spec), layout, motion)
        except InfeasibleError:
            if motion and count > 2 and spec.load.has_stroke and not spec.hinge_lengths:
                _check_sized(spec, motion, stress, settled=True)  # Stress led to these hinges.
            raise
        turns = motion.turns
        stress = limiting_stress(motion)
        wanted = _improve(spec, sizes, motion, _shared(stress, sizes.lengths, shares), rates)
        change = float(np.abs(wanted.vector - sizes.vector).max())
        hopeless = wanted.cramped and stress.max() > (1 + 10 * change) * spec.allowable_stress
        if count > 1 and (change < TOLERANCE or (hopeless and change < 0.01)):
            break
        sizes = _admissible(spec, accelerator.next(sizes.vector, wanted.vector), rates)
    assert motion is not None
    motion.check_stable()
    if spec.hinge_lengths is None:
        _check_sized(spec, motion, stress, settled=change < 1e-3)
    return conclude(motion, _notes(spec, sizes), strict=spec.hinge_lengths is None)


def _shared(stress: Reals, lengths: Reals, shares: Reals) -> Reals:
    """The stresses that lead to lengths in the given proportions, set by the neediest hinge."""
    turning = shares > IDLE * shares.max()
    if not turning.any():
        return stress
    need = ((stress * lengths)[turning] / shares[turning]).max()
    return np.asarray(np.maximum(stress, need * shares / lengths))


def _gently(spec: Spec) -> Spec:
    """Hinges that are not yet in place could snap under a force that the finished part carries."""
    if spec.load.has_stroke or not (spec.load.force and spec.section.hinge_thickness):
        return spec
    return replace(spec, load=replace(spec.load, force=spec.load.force / 4))


def _layout(
    spec: Spec, sizes: Sizes, turns: Reals, coupler: Coupler | None
) -> tuple[Layout, Coupler]:
    proportions = Proportions.of(spec, sizes.thickness)
    hinges = place_hinges(spec.linkage, proportions, sizes.lengths.tolist(), sizes.deltas.tolist())
    coupler = coupler or route_coupler(spec, hinges, turns)
    return lay_out(spec, hinges, coupler, spec.linkage.pivots[0]), coupler


def _first_guess(spec: Spec) -> tuple[Sizes, Reals, Reals]:
    """From the rigid linkage: sizes, the joints' turns over the stroke, and their rates at rest."""
    load, depth, stress = spec.load, spec.section.depth, spec.allowable_stress
    modulus, middles = spec.material.youngs_modulus, np.full(4, 0.5)
    # A first layout, with tiny hinges, only finds the load point.
    tiny = min(spec.linkage.side_lengths) / 1000
    thickness = spec.section.hinge_thickness or min(
        tiny, (spec.section.link_thickness or tiny) / 100
    )
    shortest = _shortest(Proportions.of(spec, thickness))
    layout, _ = _layout(
        spec, _fit_links(spec, Sizes(thickness, shortest, middles)), np.zeros((1, 4)), None
    )
    rates = np.abs(hinge_turns(rigid_drive(spec, layout).forward()))
    turns = np.zeros((1, 4))
    if reach := load.rotation or load.travel:
        turns = hinge_turns(
            rigid_poses(spec, layout, stroke_values(spec, reach), bool(load.rotation))
        )
    largest = np.abs(turns).max(axis=0)

    if load.force and not spec.section.hinge_thickness:  # By virtual work.
        if spec.hinge_lengths and reach:
            thickness = (
                12 * load.force / (modulus * depth * (rates * largest / spec.hinge_lengths).sum())
            ) ** (1 / 3)
        else:
            thickness = math.sqrt(6 * load.force / (stress * depth * rates.sum()))
    lengths = largest * modulus * thickness / (2 * stress)
    return (
        _fit_links(spec, Sizes(thickness, _lengths(spec, thickness, lengths, rates), middles)),
        turns,
        rates,
    )


def _improve(spec: Spec, sizes: Sizes, motion: Motion, stress: Reals, rates: Reals) -> Sizes:
    usage = stress / (AIM * spec.allowable_stress)
    growth = 1.0
    if spec.load.force and not spec.section.hinge_thickness:
        if spec.load.has_stroke:
            reached = motion.force[motion.end] * np.sign(motion.travel[motion.end])
            if reached <= 0:
                raise InfeasibleError("The part snaps through: it needs no force at full travel.")
            growth = (spec.load.force / reached) ** (1 / 3 if spec.hinge_lengths else 1 / 2)
            if not spec.hinge_lengths:  # Longer hinges will take less force.
                stretch = (
                    _lengths(spec, sizes.thickness, sizes.lengths * usage, rates) / sizes.lengths
                )
                growth *= float(np.average(stretch, weights=rates**2 / sizes.lengths)) ** 0.5
        else:
            growth = math.sqrt(usage.max())
    thickness = sizes.thickness * min(max(growth, 0.5), 2.0)
    lengths = sizes.lengths * np.minimum(usage, 2.0) * thickness / sizes.thickness
    wanted = Sizes(thickness, _lengths(spec, thickness, lengths, rates), motion.effective_deltas())
    return _fit_links(spec, wanted)


def _lengths(spec: Spec, thickness: float, for_stress: Reals, rates: Reals) -> Reals:
    if spec.hinge_lengths:
        return np.array(spec.hinge_lengths)
    if not spec.load.has_stroke:  # Lengths in proportion to rotation stress all hinges alike.
        turning = (
            LARGEST_TURN * spec.material.youngs_modulus * thickness / (2 * spec.allowable_stress)
        )
        for_stress = (
            min(LONGEST_SHARE * min(spec.linkage.side_lengths), turning) * rates / rates.max()
        )
    return np.maximum(for_stress, _shortest(Proportions.of(spec, thickness)))


def _shortest(proportions: Proportions) -> Reals:
    return np.array([proportions.shortest(index) for index in range(4)])


def _fit_links(spec: Spec, sizes: Sizes) -> Sizes:
    """Shorten hinges that leave less than one link thickness of link between them."""
    proportions = Proportions.of(spec, sizes.thickness)
    lengths = sizes.lengths.copy()
    least = np.array(spec.hinge_lengths) if spec.hinge_lengths else _shortest(proportions)
    least = np.minimum(least, lengths)
    inward = np.where([True, False, True, False], 1 - sizes.deltas, sizes.deltas)
    for link, pair, span in zip(
        ("input", "output"), (slice(0, 2), slice(2, 4)), spec.linkage.side_lengths, strict=True
    ):
        spare = span - proportions.link - inward[pair] @ least[pair]
        if spare < 0:
            cure = "Shorten design.hinge_lengths" if spec.hinge_lengths else "Use thinner hinges"
            raise CrowdedError(
                f"The {link} link, {span:.4g} mm long, is too short for hinges "
                f"{' and '.join(HINGE_NAMES[pair])}, {sizes.thickness:.3g} mm thick, with "
                f"{proportions.link:.3g} mm of link between them. {cure}, or enlarge the linkage."
            )
        extra = lengths[pair] - least[pair]
        if inward[pair] @ extra > spare:
            lengths[pair] = least[pair] + extra * spare / (inward[pair] @ extra)
    return Sizes(sizes.thickness, lengths, sizes.deltas, bool((lengths < sizes.lengths).any()))


def _admissible(spec: Spec, vector: Reals, rates: Reals) -> Sizes:
    """Extrapolated sizes, brought back within their bounds."""
    thickness = spec.section.hinge_thickness or math.exp(vector[0])
    lengths = _lengths(spec, thickness, np.exp(vector[1:5]), rates)
    return _fit_links(spec, Sizes(thickness, lengths, np.clip(vector[5:], 0.25, 0.75)))


def _check_sized(spec: Spec, motion: Motion, peaks: Reals, settled: bool) -> None:
    worst = int(peaks.argmax())
    profile = motion.mechanism.layout.hinges[worst].profile
    reaches = (
        f"Hinge {HINGE_NAMES[worst]} reaches {peaks[worst]:.4g} MPa{stress_basis(spec)}, "
        "above the allowable "
        f"{spec.allowable_stress:.4g} MPa"
    )
    if peaks[worst] > spec.allowable_stress and spec.load.has_stroke:
        cure = "A smaller force, a deeper plate" if spec.load.force else "A thinner hinge"
        raise InfeasibleError(
            f"{reaches}, even at {profile.length:.4g} mm long, and a longer one does not fit on "
            f"its link or does not help. {cure} or a larger linkage gives more travel."
        )
    if peaks[worst] > spec.allowable_stress:
        needed = profile.thickness * math.sqrt(peaks[worst] / spec.allowable_stress)
        raise InfeasibleError(
            f"{reaches}. This force needs thicker hinges; remove section.hinge_thickness to have "
            "it solved.",
            trials("section.hinge_thickness", needed, 1.01, 1.05, 1.15, 1.4),
        )
    if not settled:
        raise InfeasibleError(
            "No hinge sizes settle for this stroke: the part is close to buckling or jamming."
        )


def _notes(spec: Spec, sizes: Sizes) -> list[str]:
    given = spec.values.get("section.hinge_thickness")
    if given is None or spec.section.hinge_thickness:
        return []
    return [
        f"section.hinge_thickness = {given:g} is not used: the force and the stroke together fix "
        f"it at {sizes.thickness:.4g} mm."
    ]
