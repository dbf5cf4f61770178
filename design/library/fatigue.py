"""The stress amplitude that a material bears for a given life."""

import math
from dataclasses import dataclass

import numpy as np

from leafbar.design.errors import SpecError
from leafbar.design.library.materials import Material, entry_of
from leafbar.design.plane import Reals

LOW_CYCLE = 1e3
USUAL_KNEE = 1e6
"""Cycles from which a fatigue strength is taken to apply, when its source does not say."""


@dataclass(frozen=True)
class Fatigue:
    """`strength` is the fully reversed amplitude for `life` cycles, surface factor included."""

    life: float
    surface_factor: float
    strength: float

    def equivalent(self, highest: Reals, lowest: Reals, yield_strength: float) -> Reals:
        """The steady stress that is as close to yield as this cycle is to Soderberg's line.

        A compressive mean stress gets no credit.
        """
        amplitude, mean = (highest - lowest) / 2, (highest + lowest) / 2
        return np.asarray(amplitude * yield_strength / self.strength + mean.clip(min=0))


def for_life(
    material: Material, life: float, surface_factor: float | None
) -> tuple[Fatigue, list[str]]:
    """On Basquin's line from yield at a thousand cycles to the material's fatigue strength."""
    if material.fatigue_strength is None:
        raise SpecError(
            f"design.fatigue_life = {life:g} needs fatigue data, and leafbar has none for "
            f"{material.name or 'this material'}. Give material.fatigue_strength from your "
            "supplier or your own tests, or remove design.fatigue_life.",
            "design.fatigue_life",
        )
    tested, warnings = material.fatigue_cycles, []
    share = math.log(max(life, LOW_CYCLE) / LOW_CYCLE) / math.log(
        (tested or USUAL_KNEE) / LOW_CYCLE
    )
    if tested is None and share >= 1:
        share = 1.0
        warnings.append(
            f"The fatigue strength of {material.fatigue_strength:g} MPa comes with no number of "
            f"cycles. Check that it holds for {life:g}, and give material.fatigue_cycles."
        )
    elif share > 1:
        warnings.append(f"The fatigue strength is extrapolated from {tested:g} cycles to {life:g}.")
    if share >= 1 and entry_of(material.name).get("family") == "aluminium":
        warnings.append("Aluminium has no endurance limit: it goes on weakening with more cycles.")
    if surface_factor is None:
        warnings.append(
            "Fatigue data come from smooth specimens, and a cut face is weaker. Set "
            "design.surface_factor below 1 to allow for it."
        )
    factor = surface_factor or 1.0
    ratio = min(factor * material.fatigue_strength / material.yield_strength, 1.0)
    return Fatigue(life, factor, material.yield_strength * ratio**share), warnings
