"""What the inspector shows of one agent at one moment, private values included."""

from typing import Any

import numpy as np

from ...agents.traveller import Traveller
from ...environment.demand.trips import DRIVER, EITHER, RIDER, ROLES, Trips
from ...environment.trip_cost import COST_SUBJECTS
from ...mechanisms.messages import CENTRE, DROPOFF, PICKUP
from ...runtime.arrays import TOLERANCE
from ...runtime.clock import clock
from ...simulation.results.labels import number, plural_unit
from ...simulation.results.tables.trips import costs_and_gains
from .not_asking import expectations, going, why_not
from .sentences import amount_words, subject_words
from .so_far import settled_at
from .town import TownDay
from .watched import Watched

_MOST_MESSAGES = 60
_MOST_NAMES = 12

Facts = list[tuple[str, str]]


def find(run: Watched, name: str) -> int | None:
    """The agent with this name: a trip, a person (their first trip today), a vehicle or the centre."""
    trips, population = run.model.today.trips, run.model.population
    for names in (trips.id, population.names[trips.person]):
        for trip in np.flatnonzero(names == name):
            return int(trip)
    fleet = {vehicle.name: len(trips) + vehicle.number for vehicle in population.vehicles if vehicle.journey}
    return (fleet | {"centre": CENTRE}).get(name)


def name_of(run: Watched, agent: int) -> str:
    if run.town and (row := agent - run.town.first_agent) >= 0:
        return str(run.town.trips.id[row]) if row < len(run.town.trips) else "nobody"
    return run.conversation.words.name(agent)


def inspection(run: Watched, name: str, time: float) -> dict[str, Any]:
    agent = find(run, name)
    if agent is None:
        return {"name": name} | (_outsider(run, run.town, name, time) if run.town else _absent(run, name))
    about = (
        _centre(run, time) if agent == CENTRE else (_trip if agent < run.record.count else _vehicle)(run, agent, time)
    )
    talk = run.conversation.of(agent, time, _MOST_MESSAGES)
    return {"name": run.conversation.words.name(agent), "agent": agent, "messages": talk} | about


def _trip(run: Watched, trip: int, time: float) -> dict[str, Any]:
    record = run.record
    trips, person = record.trips, record.day.traveller[trip]
    facts = [
        *_route(run, trips, trip),
        ("May leave", f"{clock(trips.earliest[trip])} to {clock(trips.latest_departure[trip])}"),
    ]
    if trips.passengers[trip] > 1:
        facts.append(("Passengers", str(trips.passengers[trip])))
    if trips.seats[trip] >= 0 and trips.role[trip] != RIDER:
        facts.append(("Spare seats", str(trips.seats[trip])))
    if record.ledger.quote[trip] >= 0 and record.decided[trip] <= time:
        facts.append(("Quoted", number(float(record.ledger.quote[trip]))))
    paid = record.payments[record.payments["time"] <= time]
    if net := float(paid["amount"][paid["payer"] == trip].sum() - paid["amount"][paid["payee"] == trip].sum()):
        facts.append(("Has paid" if net > 0 else "Has been paid", number(abs(net))))
    private = [("Would rather leave at", clock(trips.preferred[trip]))]
    if np.isfinite(trips.distance[trip]):
        fuel = record.day.terms.costs.per_distance * float(trips.distance[trip])
        private.append(("Running cost if alone", number(fuel)))
        private += _against_usual_way(run, trip, time)
    for subject, values in trips.values.items():
        is_for_riders = subject in ("value", "rate") and trips.role[trip] == DRIVER
        is_no_cost = subject in COST_SUBJECTS and values[trip] in (0, np.inf, -np.inf)
        if not (np.isnan(values[trip]) or is_for_riders or is_no_cost):
            private.append((subject_words(subject).capitalize(), amount_words(subject, values[trip])))
    if run.town:
        private += expectations(run.town, int(run.town.asked[trip]))
    state, status = _status(run, trip, time)
    return {
        "role": ("driver or rider" if trips.role[trip] == EITHER else ROLES[trips.role[trip]]),
        "state": state,
        "status": status,
        "facts": facts,
        "private": private + _memories(run, person),
        "links": _links(person, _other_trips(trips, trip)),
        "ends": _ends(run, trips, trip),
        "carrier": _carrier(run, trip, time),
    }


def _outsider(run: Watched, town: TownDay, name: str, time: float) -> dict[str, Any]:
    """Return what is known of somebody who did not ask for a ride, given their name or that of a trip."""
    population, trips = run.model.population, town.trips
    usual = population.demand.trips(run.model.today.number)  # with those of the people who stay at home
    if not len(found := np.append(usual.person[usual.id == name], np.flatnonzero(population.names == name))):
        return _absent(run, name)
    person = population.people[found[0]]
    about = {"role": "outside the scheme", "state": "open", "private": _memories(run, person)}
    if not len(rows := np.flatnonzero(trips.person == found[0])):
        return about | {"status": "Did not ask for a ride: stays at home today.", "links": _links(person, [])}
    row = int(rows[np.argmax(trips.id[rows] == name)])
    cost = float(town.chosen.travellers.costs.cost(town.mode(row), town.chosen.prices)[row])
    usual_way = ("Usual way", f"by {town.mode(row)}, at a cost of {number(cost)}")
    return about | {
        "name": str(trips.id[row]),
        "agent": town.first_agent + row,
        "status": f"{why_not(town, row, person)} {going(town, row, time)}",
        "facts": _route(run, trips, row),
        "private": [usual_way, *expectations(town, row), *_memories(run, person)],
        "links": _links(person, _other_trips(trips, row)),
        "ends": _ends(run, trips, row),
    }


def _route(run: Watched, trips: Trips, trip: int) -> Facts:
    city, name = run.model.city, run.projection.name
    minutes = city.timing.arrive(trips.preferred[trip], trips.duration[trip]) - trips.preferred[trip]
    direct = f"{trips.distance[trip]:,.1f} {plural_unit(city.unit)}, {minutes:,.0f} min"
    return [
        ("Trip", f"{name(trips.origin.item(trip))} to {name(trips.destination.item(trip))}"),
        ("Direct", direct if np.isfinite(trips.distance[trip]) else "no road"),
    ]


def _ends(run: Watched, trips: Trips, trip: int) -> list[list[float]] | None:
    ends = run.projection.points(np.array([trips.origin[trip], trips.destination[trip]]))
    return None if np.isnan(ends).any() else [[end.real, end.imag] for end in ends.tolist()]


def _other_trips(trips: Trips, trip: int) -> list[str]:
    return [str(trips.id[each]) for each in np.flatnonzero(trips.person == trips.person[trip]) if each != trip]


def _against_usual_way(run: Watched, trip: int, time: float) -> Facts:
    record, usual = run.record, run.record.day.usual
    facts = [("Usual way", f"by {usual.mode[trip]}, at a cost of {number(float(usual.cost[trip]))}")]
    facts += [(f"Said no at {clock(when)}", why) for when, why in _objections(run, trip, time)]
    if settled_at(record)[trip] <= time:
        gain = float(costs_and_gains(record.day, record.outcome)[1][trip])
        facts.append(("Gained by the ride" if gain > -TOLERANCE else "Lost by the ride", number(abs(gain))))
    return facts


def _objections(run: Watched, trip: int, time: float) -> list[tuple[float, str]]:
    return [(when, why) for when, why in run.record.day.objections.get(trip, ()) if when <= time]


def _status(run: Watched, trip: int, time: float) -> tuple[str, str]:
    record, name = run.record, run.conversation.words.name
    objections = _objections(run, trip, time)
    objection = f" Said no because {objections[-1][1]}." if objections else ""
    if record.decided[trip] > time:
        if record.heard[trip] > time:
            return "open", "Has not announced this trip yet."
        if record.set_off[trip] <= time:
            return "open", f"On the way alone since {clock(record.set_off[trip])}, and open to bids.{objection}"
        until = clock(record.trips.latest_departure[trip])
        return "open", f"Waiting to hear from the centre, until {until} at most.{objection}"
    if record.refused[trip]:
        usual = f" Goes by {record.day.usual.mode[trip]} instead." if run.town else ""
        sequel = " Drives alone." if np.isfinite(record.set_off[trip]) or record.would_drive[trip] else usual
        return "refused", f"Not served: {record.ledger.reason[trip]}.{objection}{sequel}"
    if record.drives[trip]:
        if record.end[trip] <= time:
            return "served", f"Shared the car, and arrived at {clock(record.end[trip])}."
        if record.start[trip] > time:
            return "served", f"Matched, and will set off at {clock(record.start[trip])}."
        return "served", _driving(run, trip, time)
    if (car := _car_of(run, trip)) is None or record.start[trip] > time:
        return "served", "Has a seat, and is waiting to be picked up."
    if record.end[trip] > time:
        return "served", f"Riding with {name(car)} since {clock(record.start[trip])}."
    return "served", f"Rode with {name(car)} from {clock(record.start[trip])} to {clock(record.end[trip])}."


def _car_of(run: Watched, trip: int) -> int | None:
    outcome = run.record.outcome
    if outcome.vehicle[trip] >= 0:
        return run.record.count + int(outcome.vehicle[trip])
    return int(outcome.driver[trip]) if outcome.driver[trip] >= 0 else None


def _carrier(run: Watched, trip: int, time: float) -> int | None:
    """The car to ring on the map, while this trip is in it."""
    return _car_of(run, trip) if run.record.start[trip] <= time < run.record.end[trip] else None


def _legs(run: Watched, agent: int) -> Any:
    legs = run.record.every_leg
    return legs[run.record.agents(legs["car"]) == agent]


def _driving(run: Watched, agent: int, time: float) -> str:
    legs, name = _legs(run, agent), run.conversation.words.name
    done, ahead = legs[legs["done"] <= time], legs[legs["done"] > time]
    aboard = sorted(set(done["trip"][done["action"] == PICKUP]) - set(done["trip"][done["action"] == DROPOFF]))
    load = f"Carrying {', '.join(name(int(trip)) for trip in aboard)}." if aboard else "No rider on board."
    if len(done) and done["leaves"][-1] > time:
        return f"{load} At a stop until {clock(done['leaves'][-1])}."
    if not len(ahead) or ahead["start"][0] > time:
        return f"{load} Standing by."
    errand = {PICKUP: "pick up", DROPOFF: "drop off"}.get(int(ahead["action"][0]))
    goal = f"{errand} {name(int(ahead['trip'][0]))}" if errand else run.projection.name(complex(ahead["to"][0]))
    factor = run.model.city.timing.factor(time)
    return f"{load} On the way to {goal}" + (f", at {factor:.0%} of the usual speed." if factor != 1 else ".")


def _vehicle(run: Watched, agent: int, time: float) -> dict[str, Any]:
    legs, unit = _legs(run, agent), plural_unit(run.model.city.unit)
    done = legs[legs["done"] <= time]
    facts = [
        ("Seats", str(run.record.vehicles[agent - run.record.count].seats)),
        ("Riders delivered", str(int((done["action"] == DROPOFF).sum()))),
        ("Driven", f"{done['distance'].sum():,.1f} {unit}"),
        ("Of that, empty", f"{done['distance'][done['riders'] == 0].sum():,.1f} {unit}"),
    ]
    start, end = run.record.day.terms.vehicles.shift_at(agent - run.record.count, time)
    edges = [f"{word} {clock(edge)}" for word, edge in (("from", start), ("until", end)) if np.isfinite(edge)]
    facts[1:1] = [("Shift", " ".join(edges))] if edges else []
    status = _driving(run, agent, time) if start <= time <= end else "Off shift."
    return {"role": "fleet vehicle", "state": "served", "status": status, "facts": facts}


def _centre(run: Watched, time: float) -> dict[str, Any]:
    record = run.record
    decided = record.decided <= time
    facts = [
        ("Trips open", f"{((record.heard <= time) & ~decided).sum():,}"),
        ("Booked", f"{(decided & ~record.refused).sum():,}"),
        ("Refused", f"{(decided & record.refused).sum():,}"),
    ]
    terms = record.day.terms.centre
    plans = f"plans every {terms.interval:g} min" if terms.horizon == "rolling" else "plans once, before the day begins"
    status = f"Hears only messages, and {plans}."
    return {"role": "information centre", "state": "open", "status": status, "facts": facts}


def _absent(run: Watched, name: str) -> dict[str, Any]:
    population = run.model.population
    for found in np.flatnonzero(population.names == name):
        person, status = population.people[found], "Makes no trip today."
        if run.model.adoption and (person.quit_on or not person.joined_on):
            status = f"Quit on day {person.quit_on}." if person.quit_on else "Has not joined the service."
        links = _links(person, [])
        return {"role": "person", "state": "open", "status": status, "private": _memories(run, person), "links": links}
    return {"role": "", "state": "open", "status": "Nobody of this name takes part today."}


def _memories(run: Watched, person: Traveller) -> Facts:
    if person.goodwill is None:
        return []
    when = "this evening" if run.model.day_is_over else "this morning"
    return [(f"Goodwill {when}", f"{round(person.goodwill, 2):g}"), ("Joined on", f"day {person.joined_on}")]


def _links(person: Traveller, other_trips: list[str]) -> list[tuple[str, list[str], int]]:
    """Each list that is not empty: its title, its first names, and how many more it has."""
    lists = {"Also makes": other_trips, "Backup list": list(person.backup_list)}
    return [(title, names[:_MOST_NAMES], max(len(names) - _MOST_NAMES, 0)) for title, names in lists.items() if names]
