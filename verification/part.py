"""A Part: a shape, and what is found out about it when that is first asked for."""

from dataclasses import dataclass
from functools import cached_property

from leafbar.design.errors import InfeasibleError
from leafbar.geometry.shape import Shape
from leafbar.verification.cautions import cautions
from leafbar.verification.spatial.analysis import Spatial, analyse
from leafbar.verification.tolerances import Scatter, scatter


@dataclass(frozen=True, eq=False, kw_only=True)
class Part(Shape):
    """A design, its outline and its checks."""

    @cached_property
    def spatial(self) -> Spatial:
        """Support stiffness, vibration, sag and buckling."""
        return analyse(self.design)

    @cached_property
    def scatter(self) -> Scatter | None:
        """The effect of the tolerances, or None if they cannot be analysed. A warning says why."""
        try:
            return scatter(self.design.motion, self.design.rigid)
        except InfeasibleError:
            return None

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (
            *self.design.warnings,
            *self.shop.warnings,
            *cautions(self.design, self.spatial, self.scatter),
        )
