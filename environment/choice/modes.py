"""The ways in which people travel without the scheme."""

from collections.abc import Mapping
from typing import Annotated, Final

from pydantic import Field

from ...runtime.errors import InputError
from ...runtime.limits import MOST_MINUTES
from ...runtime.settings import Settings, UsedWith
from ..demand.demand import WITH_CHOICE

CAR: Final = "car"
CARPOOL: Final = "carpool"
USUAL_CARPOOL_SHARE = 0.1
SCHEME: Final = "scheme"
_IF_DRAWN = UsedWith("choice", when=lambda mode: mode.share, otherwise="the mode has no share, so it is never drawn")
_IF_UNSTATED = UsedWith("modes' shares", otherwise="choice.shares gives the shares")
CostPerTrip = Annotated[
    float | None,
    WITH_CHOICE,
    Field(ge=0, description="With [choice]: what one more trip costs its provider. Unset: the fare in base."),
]


class Car(Settings):
    """Driving oneself, at the city's speeds. This mode always exists."""

    fare: float = Field(0.0, ge=0, description="Parking and tolls for a trip, borne by whoever drives.")
    cost_per_trip: CostPerTrip = None


class Carpool(Settings):
    """With `[choice]`: the sharing that people arrange by themselves, at half of the car's money and distance."""

    wait: float = Field(5.0, ge=0, le=MOST_MINUTES, description="Minutes that it takes beyond the car's time.")
    # No default is written out, since without [choice] the table would then be an ordinary mode that people take.
    share: Annotated[float | None, _IF_UNSTATED] = Field(
        None, ge=0, le=1, description="Its share of all trips, where choice.shares is unset. Unset: 0.1."
    )


class Mode(Settings):
    """A usual way to travel other than one's own car, such as a bus, a bicycle or a taxi."""

    speed: float | None = Field(
        None, ge=0.001, le=1e6, description="Units of direct distance an hour. Unset: as fast as a car."
    )
    wait: float = Field(0.0, ge=0, le=MOST_MINUTES, description="Minutes of walking and waiting on each trip.")
    fare: float = Field(0.0, ge=0, description="What a trip costs.")
    fare_per_distance: float = Field(0.0, ge=0, description="What it costs besides for each unit of direct distance.")
    car_distance: float = Field(
        0.0, ge=0, description="The car distance that a unit of the trip causes: 0 for a bus, above 1 for a taxi."
    )
    share: Annotated[float, _IF_UNSTATED] = Field(
        0.0,
        ge=0,
        le=1,
        description="The share of riders who use it, where the trips do not say. With [choice]: of all trips.",
    )
    max_distance: Annotated[float | None, _IF_DRAWN] = Field(
        None, gt=0, description="The longest trip for which it is drawn."
    )
    cost_per_trip: CostPerTrip = None


Modes = Mapping[str, Car | Carpool | Mode]


def other_modes(modes: Modes) -> dict[str, Mode]:
    return {name: mode for name, mode in modes.items() if isinstance(mode, Mode)}


def check_shares(modes: Modes) -> None:
    shares = {name: mode.share for name, mode in other_modes(modes).items() if mode.share}
    if (total := sum(shares.values())) > 1 + 1e-9:
        keys = " and ".join(f"modes.{name}.share" for name in shares)
        raise InputError(f"{keys} add up to {total:g}, and shares cannot be more than 1 in all")
