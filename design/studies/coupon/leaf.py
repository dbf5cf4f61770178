"""A test leaf: a level cantilever, and how far its mark drops under a hanging weight."""

from dataclasses import dataclass, replace

import numpy as np

from leafbar.design.library.materials import GRAVITY, Material
from leafbar.design.mechanics.flexure.corrections import corrections
from leafbar.design.mechanics.flexure.profile import Contour, Profile
from leafbar.design.mechanics.rod.solver import Control, Targets, follow
from leafbar.design.plane import Reals
from leafbar.design.studies.single_hinge.cantilever import cantilever, hinge_rod

GRAM = GRAVITY * 1e-6
"""Its weight, in N."""
BLOCK_AREA = 5 / 4 - np.pi / 16
"""Of the block at a leaf's tip, over its side squared: a square and its roof, less the hole."""
_MODES, _STATIONS = 7, 8
_VICE = 8.0
"""In thicknesses: the shoulder that stands for the jaws that hold a plain strip."""
_TYPICAL = 0.75
"""A cantilever's curvature, averaged by its energy, over that at its root."""


@dataclass(frozen=True)
class Leaf:
    """In mm. The length runs from shoulder to shoulder, with the fillets inside.

    A coupon ends in a square `block`. The weight hangs from its middle, and the mark is the ridge
    of its roof, one side higher. A plain strip has none, and is loaded and read at its tip.
    """

    thickness: float
    length: float
    width: float
    fillet: float = 0.0
    block: float = 0.0

    @property
    def profile(self) -> Profile:
        contour: Contour = "corner-filleted" if self.fillet else "sharp"
        shoulder = max(_VICE * self.thickness, self.block)
        return Profile(contour, self.length, self.thickness, shoulder, self.fillet)

    @property
    def reach(self) -> float:
        """From the root to the weight."""
        return self.length + self.block / 2

    @property
    def second_moment(self) -> float:
        return self.width * self.thickness**3 / 12

    def made(self, offset: float) -> "Leaf":
        """With every face moved out by half of the `offset`. The weight stays where it was."""
        if not self.block:
            return replace(self, thickness=self.thickness + offset)
        fillet = max(self.fillet - offset / 2, 0.0)
        sizes = self.thickness + offset, self.length - offset, self.width
        return Leaf(*sizes, fillet, self.block + offset)

    def own_weights(self, material: Material) -> tuple[float, float]:
        """The leaf's in N/mm, and the block's in N."""
        per_area = (material.density or 0.0) * 1e-6 * GRAM * self.width
        return per_area * self.thickness, per_area * BLOCK_AREA * self.block**2

    def stress(self, material: Material, load: float) -> float:
        """At the root, with the levers as they are at rest, which errs on the high side."""
        along, at_tip = self.own_weights(material)
        moment = (load + at_tip) * self.reach + along * self.length**2 / 2
        factors = corrections(self.profile, self.width, material.poisson_ratio).von_mises
        return (
            (factors.even if factors and self.fillet else 1)
            * moment
            * self.thickness
            / (2 * self.second_moment)
        )


def drops(leaf: Leaf, material: Material, loads: Reals, moduli: Reals) -> Reals:
    """Of the mark, from its place with no weight at all: a row per modulus, a column per load."""
    section = leaf.profile, leaf.width, material.poisson_ratio
    unbent = corrections(*section)
    rod = hinge_rod(leaf.profile, leaf.width, material, unbent, _MODES, _STATIONS)
    structure = cantilever(rod, leaf.block / 2)
    along, at_tip = leaf.own_weights(material)
    patterns = np.zeros((len(loads), 5))
    patterns[:, 1], patterns[:, 4] = -(loads + at_tip), -along

    def states(softness: Reals) -> Reals:
        """A softer leaf bends as this one does under more load, so one rod serves for all."""
        amplitudes = softness[..., None] * patterns
        return follow(structure.system, Control(), Targets(amplitudes, 0 * amplitudes), np.ones(1))

    softness = material.youngs_modulus / moduli[:, None] * np.ones(len(loads))
    bent = structure.deflections(states(softness)[0])[0]
    # A wide leaf stiffens as it bends, so that first pass finds how hard it is bent.
    curvatures = (
        _TYPICAL * np.abs(bent.moments[..., 0]) / (material.youngs_modulus * leaf.second_moment)
    )
    knots = np.linspace(0, np.sqrt(curvatures.max()), 12) ** 2
    gains = [corrections(*section, knot).stiffening / unbent.stiffening for knot in knots.tolist()]
    end = structure.deflections(states(softness / np.interp(curvatures, knots, gains))[0])[-1]
    swing = 1j * leaf.block * np.expm1(1j * end.end_rotation)
    return np.asarray(-(end.displacements[..., -1] + swing).imag)
