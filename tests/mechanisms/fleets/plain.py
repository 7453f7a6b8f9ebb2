"""Both fleet mechanisms written the plain way: every position is tried, and every route is driven from its start."""

import math
from dataclasses import dataclass, field
from itertools import combinations_with_replacement, count

import numpy as np

import ridelab

EPS = 1e-9


@dataclass
class Car:
    place: complex
    since: float
    stops: list = field(default_factory=list)  # of (trip, boards)
    cost: float = 0.0
    direct: float = 0.0


class PlainFleet:
    def __init__(self, scenario):
        model = ridelab.RideModel(scenario)
        self.city, self.trips, self.scenario = model.city, model.today.trips, model.scenario
        self.start = model.today.now
        self.cars = [Car(vehicle.journey.place, self.start) for vehicle in model.population.vehicles]
        self.vehicle, self.pickup, self.dropoff, self.quote, self.payment = {}, {}, {}, {}, {}

    def run(self):
        trips, rule, waiting = self.trips, self.scenario.mechanism, []
        unheard = sorted(np.flatnonzero(np.isfinite(trips.distance)), key=lambda trip: trips.announce[trip])
        for tick in count():
            now = self.start + tick * self.scenario.interval
            for car in self.cars:
                self.drive(car, now)
            while unheard and trips.announce[unheard[0]] <= now + EPS:
                waiting.append(unheard.pop(0))
            waiting = [trip for trip in waiting if trips.latest_departure[trip] >= max(now, trips.earliest[trip]) - EPS]
            waiting = self.in_turn(waiting, now) if rule.kind == "insertion" else self.by_rate(waiting, now)
            if not (unheard or waiting or any(car.stops for car in self.cars)):
                break
        return self

    def in_turn(self, waiting, now):
        for trip in waiting:
            best = math.inf, None, None
            for number, car in enumerate(self.cars):
                added, route = self.cheapest(car, trip, now)
                if added < best[0] - EPS:
                    best = added, number, route
            if best[2]:
                self.assign(trip, *best[1:])
        return []

    def by_rate(self, waiting, now):
        trips, repaired, pairs, left = self.trips, self.scenario.mechanism.variant == "repaired", [], []
        for turn, trip in enumerate(waiting):
            length, eligible = trips.distance[trip], []
            for number, car in enumerate(self.cars):
                added, route = self.cheapest(car, trip, now)
                if route and car.direct + length > 0:
                    rate = max(car.cost + added, 0) / (car.direct + length)
                    if not car.direct or rate < car.cost / car.direct - EPS:
                        eligible.append((round(rate, 9), -length, number, turn, rate, added, trip, route))
            if trip not in self.quote and eligible:
                self.quote[trip] = max(pair[4] for pair in eligible)
                if length * self.quote[trip] > trips.values["value"][trip] + EPS:
                    continue
            if trip in self.quote or repaired:
                left.append(trip)
                pairs += [pair for pair in eligible if not repaired or pair[4] <= self.quote[trip] + EPS]
        busy = set()
        for _, _, number, _, _, added, trip, route in sorted(pairs):
            if number not in busy and trip in left:
                busy.add(number)
                left.remove(trip)
                self.assign(trip, number, route)
                car = self.cars[number]
                car.cost, car.direct = max(car.cost + added, 0), car.direct + trips.distance[trip]
        return left

    def assign(self, trip, number, route):
        car = self.cars[number]
        self.vehicle[trip], (car.place, car.since, car.stops) = number, route

    def cheapest(self, car, trip, now):
        best, so_far = (math.inf, None), self.length(car.place, car.since, car.stops)
        for before, after in combinations_with_replacement(range(len(car.stops) + 1), 2):
            stops = [*car.stops[:before], (trip, True), *car.stops[before:after], (trip, False), *car.stops[after:]]
            place, gone, since = (car.place, 0, car.since) if before else self.turn(car, now)
            added = gone + self.length(place, since, stops) - so_far
            if added < best[0] - EPS:
                best = added, (place, since, stops)
        return best

    def turn(self, car, now):
        if not car.stops or now <= car.since + EPS:
            return car.place, 0, max(car.since, now)
        place, gone, minutes = self.city.turning_point(car.place, self.where(*car.stops[0]), now - car.since)
        return place, gone, max(car.since + minutes, now)

    def where(self, trip, boards):
        return complex(self.trips.origin[trip] if boards else self.trips.destination[trip])

    def length(self, place, time, stops):
        """Of a route; infinite if it breaks a promise."""
        trips, fleet, total = self.trips, self.scenario.fleet, 0.0
        aboard = {trip: self.pickup[trip] for trip, _ in stops if trip in self.pickup}
        for trip, boards in stops:
            distance, minutes = self.city.travel(place, place := self.where(trip, boards))
            time, total = time + minutes, total + distance
            if boards and aboard and trips.earliest[trip] - time > fleet.max_hold + EPS:
                return math.inf
            if boards:
                aboard[trip] = time = max(time, trips.earliest[trip])
                limit = trips.latest_departure[trip]
            else:
                longest = math.inf if fleet.max_detour is None else (1 + fleet.max_detour) * trips.duration[trip]
                stated = trips.latest_arrival[trip] if trips.arrival_stated[trip] else math.inf
                limit = min(aboard.pop(trip) + longest, stated)
            if time > limit + EPS or len(aboard) > fleet.seats:
                return math.inf
        return total

    def drive(self, car, until):
        while car.stops:
            trip, boards = car.stops[0]
            done = car.since + self.city.travel(car.place, self.where(trip, boards))[1]
            done = max(done, self.trips.earliest[trip]) if boards else done
            if done > until + EPS:
                return
            car.place, car.since, car.stops = self.where(trip, boards), done, car.stops[1:]
            (self.pickup if boards else self.dropoff)[trip] = done
            if not boards:
                self.pay(car, trip)

    def pay(self, car, trip):
        length, rule = self.trips.distance[trip], self.scenario.mechanism
        if rule.kind == "insertion":
            self.payment[trip] = 2 * length
            return
        self.payment[trip] = share = length * car.cost / car.direct if length else 0.0
        if rule.variant == "repaired":
            car.cost, car.direct = (car.cost - share, car.direct - length) if car.direct > length + EPS else (0, 0)
