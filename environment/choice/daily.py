"""Each morning's choices: everybody's usual mode, and who asks the scheme for a ride."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...runtime.arrays import Flags, Floats, Ints, Texts
from ...runtime.errors import InputError, warn
from ...runtime.streams import Streams
from ..demand import Demand
from ..demand.trips import DRIVER, RIDER, Trips
from ..trip_cost import trip_cost
from .calibration import calibrate, shares_in_data, with_carpools
from .modes import CAR, CARPOOL
from .prices import Prices
from .settings import ChoiceSettings
from .stated import UNSTATED, stated_modes
from .tastes import Tastes
from .travellers import Travellers, best_of, picked

_FIRST_BELIEF = 0.5
_HEARSAY = 0.1  # what other people's luck counts for, beside one's own


@dataclass(frozen=True, slots=True)
class Scheme:
    """What people know of the scheme before they ask."""

    members: Flags
    """By person."""
    typical_price: Callable[[Floats, Floats], Floats]
    """What a rider pays, from the distance and the car's money."""
    rider_reward: float
    driver_reward: float
    commission: float
    has_drivers: bool


@dataclass(frozen=True, slots=True)
class Chosen:
    """Everybody's trips of one day, and what was chosen for each. A mode is a place in `ModeChoice.names`."""

    travellers: Travellers
    prices: Prices
    mode: Ints
    base_mode: Ints
    """With the same tastes at base prices."""
    surplus: Floats
    """The taste less the true cost of the usual mode, less the same in base."""
    hassle: Floats
    role: Ints
    belief: Floats
    expected_gain: Floats
    """The mean over the traveller's trips; NaN if they are no member."""
    asks: Flags


class ModeChoice:
    """It remembers, by person, the prices last noted, the belief that asking leads to a ride, and the habit."""

    def __init__(
        self, settings: ChoiceSettings, demand: Demand, days: Iterable[Trips], written: Prices, streams: Streams
    ) -> None:
        """`days` are the trips of every different day, with their personal costs."""
        self._settings, self._streams, self._timing = settings, streams, demand.city.timing
        self.base, count = written.at_base(settings.base), len(demand.people)
        self.unit = settings.scale * written.costs.per_hour / 60
        """What one unit of utility is worth in money."""
        self.has_car = np.ones(count, np.bool_) if (cars := demand.people.car_available) is None else cars != 0
        shares, stated = self._shares(demand)
        self.names: Texts = np.array([name for name, share in shares.items() if share], dtype=object)
        """The modes that anybody takes."""
        if not shares[settings.like]:
            remedy = "give it a share" if (stated == UNSTATED).all() else "state it for somebody in the data"
            raise InputError(f"choice.like = {settings.like!r}: nobody goes that way; {remedy}, or name another mode")
        modes = self.names.tolist()
        place = [modes.index(name) if share else 0 for name, share in shares.items()]
        self._stated = np.where(stated == UNSTATED, UNSTATED, np.array(place)[stated])
        self._like, self._tastes = modes.index(settings.like), Tastes(modes, count, settings.persistence, streams)
        taken = {name: shares[name] for name in modes}
        self._constants = calibrate(
            map(self._travellers, days), taken, self.base, self.unit, self._stated, self._tastes
        )
        self._stranger = settings.stranger + settings.stranger_sd * streams.of("strangers").standard_normal(count)
        self.noted = np.zeros(count, np.int64)
        """A place in the run's list of prices, of which base is the first."""
        self.belief, self.habit = np.full(count, _FIRST_BELIEF), np.zeros(count)

    def choose(self, day: int, trips: Trips, prices: Sequence[Prices], today: int, scheme: Scheme | None) -> Chosen:
        """Return a day's choices. `prices` are all those of the run, base first, and `today` is a place in them."""
        settings, person, travellers = self._settings, trips.person, self._travellers(trips)
        if len(prices) > 1:
            self.noted[self._streams.of("reconsidering", day).random(len(self.noted)) < settings.reconsider] = today
        taste = self._tastes.on(day).take(person, axis=1)
        taste += self._constants[:, None]
        taste *= self.unit
        at_base = travellers.cost(self.base)
        cost = travellers.cost(prices[today]) if today else at_base
        mode = base_mode = best_of(taste - travellers.weighed(at_base))
        noted = self.noted[person]
        for each in (np.flatnonzero(np.bincount(noted)[1:]) + 1).tolist():
            then = cost if each == today else travellers.cost(prices[each])
            mode = np.where(noted == each, best_of(taste - travellers.weighed(then)), mode)
        usual_taste, usual_cost = picked(taste, mode), picked(cost, mode)
        surplus = (usual_taste - picked(taste, base_mode)) - (usual_cost - picked(at_base, base_mode))
        dislike = (self._stranger - settings.habit * self.habit)[person]
        hassle = travellers.costs.own["hassle"] + usual_taste - taste[self._like] + self.unit * dislike
        role, gain, belief = trips.role, np.full(len(trips), np.nan), self.belief[person]
        if scheme:
            role = role if scheme.has_drivers else np.full(len(trips), RIDER)
            gain = travellers.mean(usual_cost - hassle - self._cost_of_ride(travellers, role, prices[today], scheme))
            gain = np.where(scheme.members[person], gain, np.nan)
        asks = belief * gain > self.unit * settings.asking
        return Chosen(travellers, prices[today], mode, base_mode, surplus, hassle, role, belief, gain, asks)

    def requests(self, chosen: Chosen) -> Trips:
        """Return the trips of those who ask, each with today's usual mode and hassle."""
        rows = np.flatnonzero(chosen.asks)
        trips = chosen.travellers.trips.take(rows)
        values = trips.values | {"hassle": chosen.hassle[rows]}
        return replace(trips, role=chosen.role[rows], usual_mode=self.names[chosen.mode[rows]], values=values)

    def now_and_in_base(self, chosen: Chosen, amount: Callable[[str, Prices], Floats]) -> list[Floats]:
        """Return each trip's amount by its usual mode at today's prices, and by its base mode at those of base."""
        worlds = (chosen.prices, chosen.mode), (self.base, chosen.base_mode)
        return [picked(np.array([amount(name, prices) for name in self.names]), mode) for prices, mode in worlds]

    def learn(self, person: Ints, served: Flags) -> None:
        """Change beliefs and habits by what became of the trips that were asked for."""
        settings, count = self._settings, len(self.belief)
        asked = np.bincount(person, minlength=count)
        luck = np.bincount(person, served, count) / np.maximum(asked, 1)
        if len(person):
            weight = settings.belief_weight * np.where(asked, 1.0, _HEARSAY)
            self.belief += weight * (np.where(asked, luck, served.mean()) - self.belief)
        self.habit += (luck - self.habit) / settings.habit_days

    def forget(self, newcomers: Ints) -> None:
        self.belief[newcomers], self.habit[newcomers] = _FIRST_BELIEF, 0.0

    def _travellers(self, trips: Trips) -> Travellers:
        return Travellers(trips, self.names.tolist(), self.base, self._timing, self._stated, self.has_car)

    def _shares(self, demand: Demand) -> tuple[dict[str, float], Ints]:
        """Return every mode's observed share, and each person's stated mode as a place among them."""
        settings, names = self._settings, list(self.base.modes)
        shares, stated = settings.observed_shares(self.base.modes), stated_modes(demand, names)
        if (stated == UNSTATED).all():
            return shares, stated
        overruled = dict(
            settings.shares or {name: share for name, share in shares.items() if name not in (CAR, CARPOOL)}
        )
        if settings.like == CARPOOL and not (stated == names.index(CARPOOL)).any():
            stated = with_carpools(stated, names, shares[CARPOOL], self._streams)
            overruled.pop(CARPOOL, None)
        if any(overruled.values()):
            keys = "choice.shares" if settings.shares else "the modes' own shares"
            warn(
                f"{keys} had no effect on {', '.join(filter(overruled.get, overruled))}: the data state people's modes"
            )
        days = map(demand.trips, range(1, demand.days + 1))
        trips_made = np.sum([np.bincount(trips.person, minlength=len(stated)) for trips in days], axis=0)
        return shares_in_data(stated, trips_made, names), stated

    def _cost_of_ride(self, travellers: Travellers, role: Ints, prices: Prices, scheme: Scheme) -> Floats:
        """Return what a direct ride is expected to cost, after its price and reward and before the hassle."""
        costs, leaves = travellers.costs, travellers.trips.preferred
        arrives = leaves + costs.minutes + getattr(prices.modes[self._settings.like], "wait", 0.0)
        none, car_money = np.zeros(len(role)), costs.car_money(prices)
        time = trip_cost(costs.own, 0.0, leaves, leaves, arrives, none, none)
        price = scheme.typical_price(costs.distance, car_money)
        riding = price - scheme.rider_reward
        at_wheel = costs.own["driving_per_hour"] * costs.minutes / 60
        driving = car_money + at_wheel - (1 - scheme.commission) * price - scheme.driver_reward
        either = travellers.mean(driving) < travellers.mean(riding)
        return time + np.where((role == DRIVER) | ((role != RIDER) & either), driving, riding)
