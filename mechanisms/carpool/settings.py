"""The `[mechanism]` table of carpools."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from ...runtime.settings import UsedWith
from ..mechanism import MechanismSettings

_WITH_WALKS = UsedWith(when=lambda carpool: carpool.walk_radius, otherwise="nobody walks; set walk_radius")
_WITH_NO_SHOWS = UsedWith("no-show", otherwise="nobody failed to show")


class CarpoolSettings(MechanismSettings):
    """People report their costs of time, and the centre forms the carpools of most value and sets payments."""

    kind: Literal["carpool"] = "carpool"
    group_size: int = Field(4, ge=2, le=6, description="The most people who share one car, the driver included.")
    payments: Literal["threshold", "vcg", "local-vcg", "fuel-split"] = Field(
        "threshold",
        description="vcg: each keeps what they add to the total value. local-vcg: what they add to their own group. "
        "threshold: the same, cut until the centre has no deficit. fuel-split: the route's cost is shared equally.",
    )
    cover: Literal["greedy", "exact"] = Field(
        "greedy", description="greedy: the group of most value per member first. exact: the greatest total value."
    )
    cars: Literal["own", "limited", "unlimited"] = Field(
        "own",
        description="For round trips. own: the same people drive both ways. limited: shared cars, as many home as "
        "out. unlimited: a shared car is always at hand.",
    )
    walk_radius: float = Field(0.0, ge=0, le=1000, description="How far a rider may walk to or from a stop.")
    walk_speed: Annotated[float | None, _WITH_WALKS] = Field(
        None, ge=0.001, description="Units an hour on foot. Unset: 5 km an hour, with a block as 100 m."
    )
    lots: tuple[tuple[float, float] | str, ...] = Field(
        (), max_length=100, description="Park-and-ride lots, each as [x, y] or a place's name."
    )
    taxi_per_distance: Annotated[float, _WITH_NO_SHOWS] = Field(
        2.0, ge=0, description="The taxi fare for a unit of distance, for a rider whose driver fails to show."
    )
    penalty: Annotated[float | None, _WITH_NO_SHOWS] = Field(
        None, ge=0, description="What failing to show for a ride costs. Unset: all that the others lose by it."
    )

    @field_validator("lots", mode="before")
    @classmethod
    def _points_or_names(cls, lots: Any) -> Any:
        def is_point(lot: Any) -> bool:
            return isinstance(lot, list | tuple) and len(lot) == 2 and all(type(x) in (int, float) for x in lot)

        if not isinstance(lots, list | tuple) or not all(isinstance(lot, str) or is_point(lot) for lot in lots):
            raise ValueError('should be a list of points or of names in quotes, such as [[3, 4]] or ["12", "north"]')
        return lots
