"""Sizes that the spec leaves open. All are leafbar's own defaults, and scale with the part."""

from dataclasses import dataclass

from leafbar.design.errors import InfeasibleError, trials
from leafbar.design.library.process import Process
from leafbar.design.mechanics.flexure.profile import Profile
from leafbar.design.mechanics.sizing.sketch import Joint, Sketch

# In link thicknesses.
COUPLER = 1.5
NECK = 0.5
"""Length of link between a hinge's shoulder and the base or the coupler."""
KNEE = COUPLER / 2 + NECK
"""From a hinge's shoulder to the axis of the coupler's main bar."""
GAP = 0.4
"""Room left round moving links."""

HOLE = 0.4
"""A mounting hole's diameter over the width of the base."""
OVERTRAVEL = 1.2
"""Where hard stops are by default, over the stroke, unless that is too near yield."""


@dataclass(frozen=True)
class Proportions:
    """The section of a part whose link thickness, and that which its hinges share, are settled."""

    process: Process
    hinge: float
    link: float

    @classmethod
    def of(cls, sketch: Sketch, hinge: float) -> "Proportions":
        process, spans = sketch.process, sketch.spans
        thickest = max(joint.thickness or hinge for joint in sketch.joints)
        radius = max(process.min_radius, *(joint.fillet_radius or 0.0 for joint in sketch.joints))
        least = max(1.1 * thickest, thickest + 2 * radius)
        usual = min(max(8 * thickest, sum(spans) / len(spans) / 12), min(spans) / 4)
        # Gaps between the bodies are a share of the links' thickness.
        for_gaps = 1.15 * max(process.min_slot, process.clearance) / GAP
        link = sketch.link_thickness or max(
            usual * sketch.link_scale, 3 * thickest, least, for_gaps
        )
        if link < least * (1 - 1e-9):
            raise InfeasibleError(
                f"Hinges {thickest:.3g} mm thick, with fillets of {radius:.3g} mm, do not fit on "
                f"links {link:g} mm thick. Increase section.link_thickness.",
                trials("section.link_thickness", least, 1.005, 1.5, 2.5),
            )
        return cls(process, hinge, link)

    def thickness(self, joint: Joint) -> float:
        return joint.thickness or self.hinge

    def profile(self, joint: Joint, length: float, shoulder: float) -> Profile:
        thickness, radius = self.thickness(joint), self.radius(joint)
        if radius and joint.fillet_radius is None:
            radius = max(min(radius, length / 3), self.process.min_radius)
        if length <= 2 * radius:
            raise InfeasibleError(
                f"Hinge {joint.name}, {length:.4g} mm long, has no room for two fillets of "
                f"{radius:.3g} mm. Reduce section.fillet_radius, or choose a finer process."
            )
        shoulder = max(shoulder, thickness + 2 * radius)
        return Profile(joint.contour, length, thickness, shoulder, radius, joint.exponent)

    def shortest(self, joint: Joint) -> float:
        """The length of a hinge that barely turns. The tool must get into it."""
        least, thickness = self.process.min_radius, self.thickness(joint)
        for_tool = {
            "elliptical": 8.5 * least,
            "power-function": self.link - thickness if least else 0.0,
        }
        usual = max(2 * self.radius(joint) + thickness, 3 * thickness)
        return max(usual, 1.5 * self.process.min_slot, for_tool.get(joint.contour, 0.0))

    def radius(self, joint: Joint) -> float:
        if joint.contour != "corner-filleted":
            return 0.0
        usual = min(self.thickness(joint), (self.link - self.thickness(joint)) / 2)
        return joint.fillet_radius or max(usual, self.process.min_radius)
