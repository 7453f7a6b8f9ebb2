"""Trips between random places at random times."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...runtime.arrays import Floats, Ints, Places
from ...runtime.errors import InputError
from ...runtime.limits import MOST_MINUTES, MOST_TRIPS
from ...runtime.streams import Streams
from ..cities import City
from .demand import Demand, DemandSettings, draw_roles
from .trips import RIDER, People, Trips, numbered, timed_trips

_MOST_DRAWS = 200
_PARTIES_OF_2_3_4 = 0.7, 0.2, 0.1


class UniformSettings(DemandSettings):
    """People make one trip a day, between random places at a random time."""

    kind: Literal["uniform"] = "uniform"
    people: int = Field(200, ge=0, le=MOST_TRIPS, description="How many people travel.")
    driver_share: float = Field(0.5, ge=0, le=1, description="The share of those with a fixed role who drive.")
    either_share: float = Field(0.0, ge=0, le=1, description="The share who would drive or ride.")
    start: float = Field(420.0, ge=-MOST_MINUTES, le=MOST_MINUTES, description="The first earliest departure.")
    duration: float = Field(120.0, ge=0, le=MOST_MINUTES, description="The minutes over which departures spread.")
    flexibility_up_to: float | None = Field(
        None, le=MOST_MINUTES, description="If set, each trip's flexibility is uniform from flexibility up to this."
    )
    radius: float | None = Field(None, gt=0, description="If set, trips stay within this distance of the centre.")
    party_share: float = Field(0.0, ge=0, le=1, description="The share of trips made by a party of 2, 3 or 4.")
    arrive_by_share: float = Field(
        0.0, ge=0, le=1, description="The share of trips that state a latest arrival in place of a departure."
    )
    per_minute_spread: float | None = Field(
        None,
        ge=0,
        le=1,
        description="If set, departures fall on whole minutes, and their number in a minute is normal, with this "
        "standard deviation over its mean.",
    )

    @model_validator(mode="after")
    def _flexibility_in_order(self) -> Self:
        if self.flexibility_up_to is not None and self.flexibility_up_to < self.flexibility:
            raise ValueError("flexibility_up_to is below flexibility")
        return self

    def build(self, city: City, streams: Streams) -> Demand:
        rng = streams.of("demand")
        names, role = numbered("p", self.people), draw_roles(rng, self.people, self.driver_share, self.either_share)
        homes = self._places(city, rng, None)

        def trips(day: int) -> Trips:
            today = streams.of("demand", day)
            destination = self._places(city, today, homes)
            earliest = self.start + self.duration * today.random(self.people)
            if self.per_minute_spread is not None:
                earliest = self._by_the_minute(streams.of("departures by the minute", day), self.per_minute_spread)
            flexibility = today.uniform(self.flexibility, self.flexibility_up_to or self.flexibility, self.people)
            direct, latest_arrival = city.travel_many(homes, destination), np.full(self.people, np.nan)
            if self.arrive_by_share:  # the same window for the departure, but the arrival is what is promised
                books = streams.of("arrive-by", day).random(self.people) < self.arrive_by_share
                books &= np.isfinite(direct[1])
                latest_arrival[books] = city.timing.arrive_many(earliest + flexibility, direct[1])[books]
                earliest[books] = np.nan
            return timed_trips(
                city,
                id=names,
                person=np.arange(self.people),
                role=role,
                origin=homes,
                destination=destination,
                earliest=earliest,
                latest_arrival=latest_arrival,
                lead=self.lead,
                flexibility=flexibility,
                direct=direct,
                passengers=self._parties(streams.of("parties", day)) if self.party_share else 1,
            )

        return Demand(city, People(names, homes, role != RIDER), trips)

    def _by_the_minute(self, rng: np.random.Generator, spread: float) -> Floats:
        """Shen et al. (2016, section 5.1), with the counts scaled so that they add up to `people`."""
        minutes = max(math.ceil(self.duration), 1)
        so_far = np.maximum(rng.normal(1.0, spread, minutes), 1e-12).cumsum()
        counts = np.diff(np.rint(self.people * so_far / so_far[-1]).astype(np.int64), prepend=0)
        return np.asarray(self.start + rng.permutation(np.repeat(np.arange(minutes, dtype=np.float64), counts)))

    def _parties(self, rng: np.random.Generator) -> Ints:
        chances = [1 - self.party_share, *(self.party_share * share for share in _PARTIES_OF_2_3_4)]
        return rng.choice([1, 2, 3, 4], self.people, p=chances)

    def _places(self, city: City, rng: np.random.Generator, avoid: Places | None) -> Places:
        places, pending = np.empty(self.people, np.complex128), np.arange(self.people)
        for _ in range(_MOST_DRAWS):
            drawn = city.sample(rng, len(pending)) if self.radius is None else self._within(city, rng, len(pending))
            places[pending] = drawn
            pending = pending[drawn == avoid[pending]] if avoid is not None else pending[:0]
            if not len(pending):
                return places
        raise InputError("demand: trips need two different places, and the city or demand.radius leaves only one")

    def _within(self, city: City, rng: np.random.Generator, count: int) -> Places:
        kept = np.empty(0, np.complex128)
        for _ in range(_MOST_DRAWS):
            drawn = city.sample(rng, max(count, 10_000))
            kept = np.concatenate([kept, drawn[city.travel_many(city.middle, drawn)[0] <= (self.radius or 0.0)]])
            if len(kept) >= count:
                return kept[:count]
        raise InputError(f"demand.radius: hardly any of the city lies within {self.radius:g} of its centre")
