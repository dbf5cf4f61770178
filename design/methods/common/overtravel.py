"""How far a part may go before its hard stops end the stroke."""

from dataclasses import replace

from leafbar.design.errors import InfeasibleError, SpecError, trials
from leafbar.design.mechanics.motion import Motion, move
from leafbar.design.mechanics.sizing.proportions import OVERTRAVEL
from leafbar.design.mechanics.stress import body_stress
from leafbar.design.model.draft import Stop
from leafbar.design.model.tracks import tracks_of
from leafbar.design.spec.model import Spec


def to_the_stops(spec: Spec, motion: Motion) -> Stop:
    """The stroke between the two stops, which stand equally far each side of rest."""
    if motion.layout.drive.torque:
        raise SpecError(
            "features.hard_stops are placed by travel, and a torque has none. Drive the part with "
            "a force, or remove them.",
            "features.hard_stops",
        )
    travel, strength = float(abs(motion.advance).max()), spec.material.yield_strength
    stop = spec.features.stop_travel or travel * min(
        OVERTRAVEL, (1 + strength / motion.stress.max()) / 2
    )
    if stop < 1.01 * travel:
        raise InfeasibleError(
            f"Stops at {stop:.4g} mm leave no room beyond the travel of {travel:.4g} mm. Increase "
            f"{'features.stop_travel' if spec.features.stop_travel else 'design.safety_factor'}."
        )
    brief = replace(motion.brief, travel=stop, rotation=None, effort=None, both_ways=True)
    further = move(brief, motion.layout, motion)
    further.check_stable()
    bodies = body_stress(further.mechanism, further.states, further.deflections)
    peak = max(further.stress.max(), *bodies.values())
    if peak > strength:
        raise InfeasibleError(
            f"At stops {stop:.4g} mm from rest the part reaches {peak:.4g} MPa, above the yield "
            "strength. Reduce features.stop_travel.",
            trials("features.stop_travel", stop * strength / peak, 0.99, 0.95, 0.85),
        )
    return Stop(further.advance, float(further.stress.max()), tracks_of(further))
