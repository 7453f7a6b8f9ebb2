"""What travel costs."""

from pydantic import Field

from ..runtime.settings import Settings
from .units import rough_kilometres

_CO2_PER_KILOMETRE = 0.17


class Costs(Settings):
    """What travel costs, in any one currency."""

    per_distance: float = Field(0.30, ge=0, description="The cost of driving one unit of distance.")
    per_hour: float = Field(0.0, ge=0, description="The cost of an hour spent travelling.")
    delay_per_hour: float = Field(0.0, ge=0, description="The cost of leaving an hour off the preferred time.")
    hassle: float = Field(0.0, ge=0, description="The bother of one trip with the scheme, for drivers and riders.")
    co2_per_distance: float | None = Field(
        None, ge=0, description="Kilograms of CO2 for a unit of distance. Unset: 0.17 a km, with a block as 100 m."
    )

    def co2(self, unit: str) -> float:
        return _CO2_PER_KILOMETRE * rough_kilometres(unit) if self.co2_per_distance is None else self.co2_per_distance
