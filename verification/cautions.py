"""Warnings from the spatial model and the tolerances."""

from collections.abc import Iterator

from leafbar.design.model.design import Design
from leafbar.verification.spatial.analysis import Mode, Spatial
from leafbar.verification.tolerances import Scatter, why_no_scatter

LOW_BUCKLING_FACTOR = 2.0
LOOSE_MOTION = 0.05


def first_buckling(spatial: Spatial) -> Mode:
    """At rest by linear theory, or anywhere on the stroke, whichever comes first."""
    modes = (spatial.buckling_factors[0], Mode(spatial.stroke_buckling_factor, in_plane=False))
    return min(modes, key=lambda mode: mode.value)


def cautions(design: Design, spatial: Spatial, scatter: Scatter | None) -> Iterator[str]:
    first = first_buckling(spatial)
    if first.value < (1 if design.spec.min_buckling_factor else LOW_BUCKLING_FACTOR):
        yield f"The part buckles {first.where} at {first.value:.3g} times its force."
    error = float(design.stroke.linkage_error.max())
    if design.motion_tolerance and not design.spec.motion_tolerance and error > LOOSE_MOTION:
        yield (
            f"The part's motion is {error:.1%} from the rigid linkage's. Shorter hinges, or a "
            "drive along the coupler's path, would follow it better."
        )
    if spatial.sag is not None and abs(sag := spatial.sag[2, 2]) > design.depth / 10:
        yield (
            f"Lying flat, the coupler point sags by {-sag:.3g} mm. A deeper plate would hold it up."
        )
    if scatter is None:
        yield f"The tolerances could not be analysed. {why_no_scatter(design.motion, design.rigid)}"
    elif (worst := scatter.peak_stress.worst[1]) > design.material.yield_strength:
        yield (
            f"At the worst tolerances the stress reaches {worst:.4g} MPa, above yield. Set "
            "design.worst_case = true to size for that."
        )
