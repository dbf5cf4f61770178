"""Sizes that the spec leaves open. All are leafbar's own defaults, and scale with the part."""

from dataclasses import dataclass

from leafbar.design.contours import Profile
from leafbar.design.errors import InfeasibleError, trials
from leafbar.design.process import Process
from leafbar.design.spec.model import Section, Spec

# In link thicknesses.
COUPLER = 1.5
NECK = 0.5
"""Length of link between a hinge's shoulder and the base or the coupler."""
GAP = 0.4
"""Room left round moving links."""

OVERTRAVEL = 1.2
"""Where hard stops are by default, over the stroke, unless that is too near yield."""


@dataclass(frozen=True)
class Proportions:
    """The section of a part whose hinge and link thicknesses are settled."""

    section: Section
    process: Process
    hinge: float
    link: float

    @classmethod
    def of(cls, spec: Spec, hinge: float) -> "Proportions":
        section, process, sides = spec.section, spec.process, spec.linkage.side_lengths
        radius = max(section.fillet_radius or 0.0, process.min_radius)
        least = max(1.1 * hinge, hinge + 2 * radius)
        usual = min(max(8 * hinge, sum(sides) / 24), min(sides) / 4) * section.link_scale
        # Gaps between the bodies are a share of the links' thickness.
        for_gaps = 1.15 * max(process.min_slot, process.clearance) / GAP
        link = section.link_thickness or max(usual, 3 * hinge, least, for_gaps)
        if link < least * (1 - 1e-9):
            raise InfeasibleError(
                f"Hinges {hinge:.3g} mm thick, with fillets of {radius:.3g} mm, do not fit on "
                f"links {link:g} mm thick. Increase section.link_thickness.",
                trials("section.link_thickness", least, 1.005, 1.5, 2.5),
            )
        return cls(section, process, hinge, link)

    def profile(self, index: int, length: float) -> Profile:
        contour, radius = self.section.contours[index], self._radius(index)
        if radius and self.section.fillet_radius is None:
            radius = max(min(radius, length / 3), self.process.min_radius)
        if length <= 2 * radius:
            raise InfeasibleError(
                f"A hinge {length:.4g} mm long has no room for two fillets of {radius:.3g} mm. "
                "Reduce section.fillet_radius, or choose a finer process."
            )
        return Profile(contour, length, self.hinge, self.link, radius, self.section.exponent)

    def shortest(self, index: int) -> float:
        """The length of a hinge that barely turns. The tool must get into it."""
        least, contour = self.process.min_radius, self.section.contours[index]
        for_tool = {
            "elliptical": 8.5 * least,
            "power-function": self.link - self.hinge if least else 0.0,
        }
        usual = max(2 * self._radius(index) + self.hinge, 3 * self.hinge)
        return max(usual, 1.5 * self.process.min_slot, for_tool.get(contour, 0.0))

    def _radius(self, index: int) -> float:
        if self.section.contours[index] != "corner-filleted":
            return 0.0
        usual = min(self.hinge, (self.link - self.hinge) / 2)
        return self.section.fillet_radius or max(usual, self.process.min_radius)
