"""From a Spec to a Part that has passed every check. All commands, and the page, come through
here.
"""

from contextlib import suppress
from dataclasses import replace

from leafbar.advice import advise
from leafbar.design.castigliano.method import synthesise
from leafbar.design.errors import CrowdedError, InfeasibleError, MissError
from leafbar.design.poses import Candidate, corrected, four_bars, with_pose_fits
from leafbar.design.sizing import size_hinges
from leafbar.design.spec.model import Spec
from leafbar.design.tasks import PoseTask, SegmentTask, TwoPoseTask
from leafbar.geometry.body import make_part
from leafbar.geometry.part import Part
from leafbar.verification.verdict import judge

_LINK_SCALES = (1.0, 0.6, 0.3)
_CORRECTIONS = 4
_HOPELESS = 3
"""A linkage that misses a pose by this many tolerances rules out those like it."""


def build(spec: Spec) -> Part:
    """Size the hinges, grow the part round them, and check it.

    Raises InfeasibleError if no part meets the spec.
    """
    try:
        return checked(spec)
    except InfeasibleError as error:
        raise InfeasibleError(advise(spec, error, checked)) from None


def checked(spec: Spec) -> Part:
    """`build`, with no search for advice when it refuses."""
    task, thickness = spec.task, spec.section.hinge_thickness
    if thickness:
        spec.process.refuse_wall(
            "Each hinge", thickness, spec.section.depth, "Increase section.hinge_thickness"
        )
    if isinstance(task, PoseTask):
        return _through_poses(spec, task)
    # These two need scipy's optimisers, which are slow to import.
    if isinstance(task, SegmentTask):
        from leafbar.design.segment.method import guide_segment

        part = make_part(guide_segment(spec, task))
    elif isinstance(task, TwoPoseTask):
        from leafbar.design.two_pose.method import hold_two_poses

        part = make_part(hold_two_poses(spec, task))
    else:
        part = _four_bar(spec)
    judge(part)
    return part


def _four_bar(spec: Spec) -> Part:
    """Default links get thinner if they have no room."""
    method = synthesise if spec.method == "castigliano" else size_hinges
    *earlier, last = _LINK_SCALES[:1] if spec.section.link_thickness else _LINK_SCALES
    for scale in earlier:
        with suppress(CrowdedError):
            return make_part(method(replace(spec, section=replace(spec.section, link_scale=scale))))
    return make_part(method(replace(spec, section=replace(spec.section, link_scale=last))))


def _through_poses(spec: Spec, task: PoseTask) -> Part:
    refusals: list[InfeasibleError] = []
    misses: list[tuple[float, MissError]] = []
    hopeless: list[Candidate] = []
    for candidate in four_bars(spec, task):
        if any(map(candidate.is_like, hopeless)):
            continue
        try:
            part = _aimed(spec, task, candidate)
        except InfeasibleError as error:
            refusals.append(error)
            continue
        try:
            judge(part)
        except MissError as error:
            misses.append((max(_usage(part), 1.0), error))
            hopeless += [candidate] if _usage(part) > _HOPELESS else []
        else:
            return part
    count = len(refusals) + len(misses)
    if misses:
        nearest = min(misses, key=lambda miss: miss[0])[1]
        raise MissError(
            f"None of the best {count} linkages through these poses does the job. For the nearest: "
            f"{nearest}",
            in_plane=nearest.in_plane,
        )
    raise InfeasibleError(
        f"None of the best {count} linkages through these poses can be built. For the one that "
        f"turns least: {refusals[0]}",
        refusals[0].cures,
    )


def _aimed(spec: Spec, task: PoseTask, candidate: Candidate) -> Part:
    """The candidate's part, with its pivots corrected for as long as that brings it nearer."""

    def made(candidate: Candidate) -> Part:
        part = _four_bar(candidate.spec)
        return replace(part, design=with_pose_fits(part.design, task))

    best = made(candidate)
    with suppress(InfeasibleError):
        for _ in range(_CORRECTIONS):
            if _usage(best) <= 1 or not (better := corrected(spec, task, candidate, best.design)):
                break
            if _usage(part := made(better)) >= _usage(best):
                break
            candidate, best = better, part
    return best


def _usage(part: Part) -> float:
    return max(fit.usage for fit in part.design.pose_fits)
