"""A body of any outline as an elastic plate, condensed to the places where it is loaded."""

from leafbar.design.mechanics.plate.body import Plate
from leafbar.design.mechanics.plate.ports import Port
from leafbar.design.mechanics.plate.reduced import Reduced

__all__ = ["Plate", "Port", "Reduced"]
