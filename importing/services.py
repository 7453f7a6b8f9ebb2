"""The service to try on some trips: a shared fleet for taxi records, and car sharing for commuters."""

import math

import numpy as np

from ..environment.demand import Demand
from ..environment.demand.trips import Trips
from ..environment.units import KILOMETRES
from ..mechanisms.registry import DEFAULT_FLEET_KIND, DEFAULT_KIND
from ..runtime.arrays import Floats
from ..runtime.limits import MOST_VEHICLES
from .draft import Draft
from .records import Tariff

STOP_TIME = 0.5

_TAXI_FARE, _TAXI_PER_KM, _TYPICAL_KM, _DISCOUNT = 3.0, 1.8, 5.0, 0.3
_VEHICLE_HOUR, _MINIBUS = 15.0, 16
_SHORTEST_WAIT, _LONGEST_WAIT, _BRIEF, _THIN_DAY = 10, 30, 30, 100


def add_car_sharing(draft: Draft, is_announced: bool) -> None:
    draft.set("mechanism.kind", DEFAULT_KIND, "the centre pairs drivers with riders")
    if is_announced:
        draft.set("centre.interval", 5, "minutes between plans", "assumed")
    else:
        draft.set("centre.horizon", "static", "everything is planned before the day begins", "assumed")
    draft.set("demand.cost_spread", 0.4, "how people's costs of time differ", "assumed")
    _add_weighing(draft, 1.0, per_km=0.2, per_hour=8.0)
    draft.set("costs.delay_per_hour", 4, "of leaving earlier or later than one would alone", "assumed")
    draft.set("modes.car.fare", 0, "parking, for each trip by car", "assumed")
    draft.set("incentives.driver", 0, "a reward for each ride; with none, few people share", "assumed")
    draft.set("incentives.rider", 0, "", "assumed")


def add_fleet(draft: Draft, demand: Demand, tariff: Tariff | None, has_deadlines: bool) -> None:
    kilometres = KILOMETRES[demand.city.unit]
    usual = Tariff(_TAXI_FARE, _TAXI_PER_KM * kilometres, "")
    taxi, typical = tariff or usual, _TYPICAL_KM / kilometres
    # The assumed costs are in a currency like the dollar or the euro. The file's fares show if it has another.
    money = (taxi.fare + taxi.per_distance * typical) / (usual.fare + usual.per_distance * typical)
    money = 1.0 if 0.5 <= money <= 2 else money

    draft.set("mechanism.kind", DEFAULT_FLEET_KIND, "nobody in the file drives, so a shared fleet serves the trips")
    draft.set("mechanism.base_fare", _price(taxi.fare * (1 - _DISCOUNT)), f"{_DISCOUNT:.0%} below the taxi", "assumed")
    draft.set("mechanism.fare_per_distance", _price(taxi.per_distance * (1 - _DISCOUNT)), "", "assumed")
    _add_vehicles(draft, demand, money, has_deadlines)
    _add_weighing(draft, money, per_km=0.25, per_hour=12.0)
    draft.set("modes.taxi.share", 1, "without the fleet, everybody takes a taxi", "assumed")
    if tariff:
        draft.set("modes.taxi.fare", _price(taxi.fare), f"fitted to {tariff.header!r}")
    else:
        draft.set("modes.taxi.fare", _price(taxi.fare), "the file has no fares", "assumed")
    draft.set("modes.taxi.fare_per_distance", _price(taxi.per_distance), "", "read" if tariff else "assumed")
    draft.set("modes.taxi.wait", 5, "minutes", "assumed")
    draft.set("modes.taxi.car_distance", 1.5, "a taxi also drives empty, half as far again", "assumed")


def _add_weighing(draft: Draft, money: float, per_km: float, per_hour: float) -> None:
    unit = draft.get("city.unit", "km")
    draft.set("behaviour.refuse_losses", True, "people refuse an offer that is worse than their usual way", "assumed")
    draft.set("costs.per_distance", _price(money * per_km * KILOMETRES[unit]), f"of driving one {unit}", "assumed")
    draft.set("costs.per_hour", _price(money * per_hour), "what people's time is worth to them", "assumed")


def _add_vehicles(draft: Draft, demand: Demand, money: float, has_deadlines: bool) -> None:
    every_day = (demand.trips(day) for day in range(1, demand.days + 1))
    days = [usable for trips in every_day if len(usable := trips.take(np.isfinite(trips.distance)))]
    counts = np.array([len(trips) for trips in days])
    # The day that nine trips in ten are no busier than.
    busy = days[int(np.argsort(counts)[np.searchsorted(np.cumsum(np.sort(counts)), 0.9 * counts.sum())])]
    slowness = 1 / draft.get("city.speed_by_time", {"0:00": 1})["0:00"]
    approach = slowness * _minutes_to_reach(demand, busy, _most_at_once(busy.earliest, slowness * busy.duration))
    under_way = slowness * busy.duration + np.mean(approach) + 2 * STOP_TIME
    peak = _most_at_once(busy.earliest, under_way)
    # Small fleets need a reserve, by the square-root rule of queues. Large ones make up for it by sharing.
    vehicles = min(round(0.45 * peak + math.sqrt(peak)), peak, MOST_VEHICLES)
    wait = int(np.clip(5 * math.ceil(np.quantile(approach, 0.8) / 5 + 0.5), _SHORTEST_WAIT, _LONGEST_WAIT))
    spans = [(trips.earliest + slowness * trips.duration).max() - trips.earliest.min() for trips in days]
    hours = float(np.clip(np.sum(spans) / 60 / demand.days, 0.5, 24))
    if not has_deadlines:
        draft.set("demand.flexibility", wait, "the most minutes that a rider waits", "assumed")
    draft.set("fleet.vehicles", vehicles, f"with no sharing, the busiest moment would take about {peak:,}")
    parties = np.concatenate([[1], *(trips.passengers for trips in days)])
    party = int(np.quantile(parties[parties <= _MINIBUS], 0.995, method="higher"))
    draft.set("fleet.seats", max(party, 4), *((f"parties of up to {party} fit",) if party > 4 else ("", "assumed")))
    draft.set("fleet.depot", "random", "vehicles start where trips begin", "assumed")
    if not (is_brief := np.ptp(busy.earliest) < _BRIEF):
        draft.set("fleet.rebalance", True, "idle vehicles move towards unserved demand", "assumed")
    draft.set("fleet.return_to_depot", True, "", "assumed")
    draft.set("fleet.max_detour", 0.5, "a ride takes at most half as long again, and 5 minutes more", "assumed")
    draft.set("fleet.detour_allowance", 5, "", "assumed")
    cost = _price(money * _VEHICLE_HOUR)
    reason = f"{cost:g} an hour, for the {hours:.1f} hours of a day that the file covers"
    draft.set("fleet.cost_per_day", _price(cost * round(hours, 1)), reason, "assumed")
    if demand.days > 1 and counts.mean() < _THIN_DAY:
        draft.remarks.append(
            f"The file has only {counts.mean():,.0f} trips a day. If it is a sample, a run will show far less sharing "
            "and a higher cost for each trip than the whole demand would; "
            "demand.one_day = true lays all dates on one day."
        )
    elif is_brief and len(busy) > 1:
        draft.remarks.append(
            f"The trips begin within {math.ceil(np.ptp(busy.earliest)) or 1} min, so few vehicles serve one after "
            "another. Several hours of trips say more about a fleet."
        )


def _most_at_once(start: Floats, minutes: Floats) -> int:
    begun = np.sort(start)
    return max(int((np.arange(1, len(start) + 1) - np.searchsorted(np.sort(start + minutes), begun)).max()), 1)


def _minutes_to_reach(demand: Demand, trips: Trips, under_way: int) -> Floats:
    """Return how far some origins are from the nearest free vehicle, if a quarter stand free where trips ended."""
    rng = np.random.default_rng(0)
    minutes = []
    for origin in rng.choice(trips.origin, 100):
        free = rng.choice(trips.destination, int(np.clip(under_way // 4, 1, 50)))
        minutes.append(demand.city.travel_many(free, origin)[1].min())
    return np.minimum(minutes, _LONGEST_WAIT)


def _price(amount: float) -> float:
    rounded = float(f"{amount:.3g}") if amount >= 1 else round(float(amount), 2)
    return int(rounded) if rounded.is_integer() else rounded
