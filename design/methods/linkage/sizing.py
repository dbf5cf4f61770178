"""Size a four-bar's flexures, starting from the turns of its rigid linkage."""

from functools import partial

import numpy as np

from leafbar.design.errors import InfeasibleError
from leafbar.design.mechanics.layout import Layout
from leafbar.design.mechanics.mobility import linear_turns
from leafbar.design.mechanics.motion import stroke_values
from leafbar.design.methods.common.briefing import brief_of
from leafbar.design.methods.common.drafting import Faces
from leafbar.design.methods.common.sizing import sized
from leafbar.design.methods.linkage.kinematics import RigidDrive, RigidLinkage, hinge_turns
from leafbar.design.methods.linkage.sketch import sketch_of
from leafbar.design.model.design import Design
from leafbar.design.plane import Reals
from leafbar.design.spec.linkage import HINGE_NAMES
from leafbar.design.spec.model import Spec


def size_hinges(spec: Spec, faces: Faces, link_scale: float = 1.0) -> Design:
    if spec.linkage.is_crossed:
        raise InfeasibleError(
            "The input and output links cross, so the linkage cannot be cut from one plate. "
            "Use its uncrossed assembly, or a cognate linkage with the same coupler curve."
        )
    sketch, load, as_given = sketch_of(spec, link_scale), spec.load, bool(spec.hinge_lengths)
    if load.by_torque or load.reacts:
        return sized(
            spec, sketch, partial(linear_turns, brief_of(spec)), spec.linkage.frame, as_given, faces
        )
    columns = [HINGE_NAMES.index(joint.name[0]) for joint in sketch.joints]

    def estimate(layout: Layout) -> tuple[Reals, Reals]:
        drive, poses = rigid_drive(spec, layout), np.zeros((1, 3))
        rates = hinge_turns(drive.forward())
        if reach := load.rotation or load.travel:
            poses = drive.stroke(stroke_values(brief_of(spec), reach), bool(load.rotation))
        return hinge_turns(poses)[:, columns], rates[columns]

    design = sized(spec, sketch, estimate, spec.linkage.frame, as_given, faces)
    rigid_drive(spec, design.layout).stroke(design.motion.advance, by_rotation=False)
    return design


def rigid_drive(spec: Spec, layout: Layout) -> RigidDrive:
    linkage = RigidLinkage(spec.linkage.pivots)
    return RigidDrive(linkage, spec.load.on, layout.drive.at.point, spec.load.direction)
