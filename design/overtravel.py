"""How far a part may go before its hard stops end the stroke."""

from dataclasses import replace

from leafbar.design.errors import InfeasibleError, trials
from leafbar.design.motion import Motion, move
from leafbar.design.proportions import OVERTRAVEL
from leafbar.design.stress import link_stress


def to_the_stops(motion: Motion) -> Motion:
    """The stroke between the two stops, which stand equally far each side of rest."""
    spec, layout = motion.mechanism.spec, motion.mechanism.layout
    travel, strength = float(abs(motion.travel).max()), spec.material.yield_strength
    stop = spec.features.stop_travel or travel * min(
        OVERTRAVEL, (1 + strength / motion.stress.max()) / 2
    )
    if stop < 1.01 * travel:
        raise InfeasibleError(
            f"Stops at {stop:.4g} mm leave no room beyond the travel of {travel:.4g} mm. Increase "
            f"{'features.stop_travel' if spec.features.stop_travel else 'design.safety_factor'}."
        )
    demand = replace(spec.load, travel=stop, rotation=None, force=None, both_ways=True)
    further = move(replace(spec, load=demand), layout, motion)
    further.check_stable()
    peak = max(further.stress.max(), *link_stress(further.mechanism, further.deflections).values())
    if peak > strength:
        raise InfeasibleError(
            f"At stops {stop:.4g} mm from rest the part reaches {peak:.4g} MPa, above the yield "
            "strength. Reduce features.stop_travel.",
            trials("features.stop_travel", stop * strength / peak, 0.99, 0.95, 0.85),
        )
    return further
