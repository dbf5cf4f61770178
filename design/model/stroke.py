"""The curves of a stroke."""

from dataclasses import dataclass

import numpy as np

from leafbar.design.plane import Complexes, Reals


@dataclass(frozen=True, eq=False, kw_only=True)
class Stroke:
    """Read-only arrays with one row per step of the travel, and one column per hinge.

    Points are complex, x + iy. A centre that is too far away to mean anything is NaN, and so is
    all of a pseudo-rigid-body model that cannot follow the stroke.

    `advance` and `effort` are the `travel` and `force`, unless the drive is a torque. They are then
    its rotation and size, `force` is zero, and `travel` is along the load point's chord.
    """

    advance: Reals
    effort: Reals
    prbm_effort: Reals
    travel: Reals
    force: Reals
    prbm_force: Reals
    input_rotation: Reals
    coupler_path: Complexes
    coupler_rotation: Reals
    rigid_path: Complexes
    rigid_rotation: Reals
    line_deviation: Reals
    fixed_polode: Complexes
    moving_polode: Complexes
    inflection_center: Complexes
    inflection_radius: Reals
    hinge_stress: Reals
    hinge_rotation: Reals
    pivot_shift: Reals
    center_drift: Reals
    linkage_error: Reals
    """How far the coupler's motion from rest is from the rigid linkage's, as a share of it."""

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.flags.writeable = False

    @property
    def path_error(self) -> float:
        """Largest distance between the coupler point and the rigid linkage's, at equal travel."""
        return float(np.abs(self.coupler_path - self.rigid_path).max())

    @property
    def straightness(self) -> float:
        """Width of the band, about the best straight line, that holds the coupler point's path."""
        return float(np.ptp(self.line_deviation))

    @property
    def prbm_error(self) -> float:
        """The pseudo-rigid-body model's largest error in force, over the largest force."""
        return float(np.abs(self.prbm_effort - self.effort).max() / np.abs(self.effort).max())
