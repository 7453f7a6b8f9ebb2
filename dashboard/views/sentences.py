"""Messages in plain words. Each sentence follows the name of its sender."""

import math

from ...agents.day import Day
from ...environment.demand.trips import DRIVER, EITHER, RIDER
from ...environment.demand.values import TIME_SUBJECTS
from ...mechanisms import messages as m
from ...runtime.clock import clock
from ...simulation.results.labels import listed, number, plural_unit
from ...simulation.results.tables.messages import party
from .projection import Projection

_WISHES = {DRIVER: "offers a seat", RIDER: "asks for a ride", EITHER: "will drive or ride"}
_SUBJECTS = {
    "value": "value of the trip",
    "rate": "highest rate",
    "detour_discount": "least discount for a detour",
    "per_hour": "cost of an hour's travel",
    "delay_per_hour": "cost of an hour's delay",
    "driving_per_hour": "cost of an hour at the wheel",
    "missed_per_hour": "cost of an hour missed",
    "hassle": "bother of a shared trip",
    "busy_until": "time busy until",
    "busy_from": "time busy from",
}
_MOST_LISTED, _MOST_STOPS = 4, 8


def subject_words(subject: str) -> str:
    return _SUBJECTS.get(subject, subject.replace("_", " "))


def amount_words(subject: str, amount: float) -> str:
    is_time = subject in (*TIME_SUBJECTS, *m.DEADLINES)
    if not math.isfinite(amount):
        return "none" if is_time else "no limit"
    return clock(amount) if is_time else number(float(amount))


class Phrasebook:
    def __init__(self, day: Day, projection: Projection) -> None:
        self._day, self._place = day, projection.name
        self._unit = plural_unit(projection.city.unit)

    def name(self, agent: int) -> str:
        return party(self._day, agent) or "nobody"

    def sentence(self, sender: int, message: m.Message) -> str:
        name = self.name
        match message:
            case m.Announcement():
                return (
                    f"{_WISHES[message.role]} from {self._place(message.origin)} to {self._place(message.destination)}"
                    f", leaving between {clock(message.earliest)} and {clock(message.latest_departure)}"
                )
            case m.Bid(_, "value", amount, m.NOBODY):
                return f"bids {amount_words('value', amount)} for the trip"
            case m.Bid(_, subject, amount, about):
                whom = "" if about == m.NOBODY else f" for {name(about)}"
                return f"states its {subject_words(subject)}{whom}: {amount_words(subject, amount)}"
            case m.Accept(_, choice):
                return "accepts" if choice == m.NOBODY else f"agrees to travel with {name(choice)}"
            case m.Reject(_, reason):
                return f"says no: {reason}"
            case m.Withdrawal(_, reason):
                return f"withdraws: {reason}"
            case m.Status(_, _, _, m.OFF_DUTY):
                return "is withdrawn, and takes no more riders"
            case m.Status(_, place, _, action, trip):
                deed = {m.PICKUP: f"has picked up {name(trip)}", m.DROPOFF: f"has dropped off {name(trip)}"}
                return f"{deed.get(action, 'is')} at {self._place(place)}"
            case m.CallForBids(_, subjects, about):
                whom = f" for {_listed([name(each) for each in about])}" if about else ""
                return f"asks for the {_listed([subject_words(each) for each in subjects])}{whom}"
            case m.Quote(_, price, ride):
                return f"offers a ride: {_terms(ride)}" if ride else f"quotes a fare of {number(float(price))}"
            case m.Proposal(_, m.NOBODY):
                return "has no partner in view any more"
            case m.Proposal(_, partner, saving, final):
                opening = f"proposes {name(partner)} for good" if final else f"has {name(partner)} in mind, for now"
                terms = f": {_terms(message.ride)}" if message.ride else ""
                return f"{opening}{terms}; sharing saves {saving:.1f} {self._unit}"
            case m.Menu(_, options):
                partners = _listed(
                    [name(each.partner) + (f" ({_terms(each.ride)})" if each.ride else "") for each in options]
                )
                if message.several:
                    return f"asks which of these drivers may have the bid: {partners}"
                return f"offers a choice of {'riders' if message.to_drive else 'drivers'}: {partners}"
            case m.Offer(_, _, saving):
                return f"suggests riding together, past the centre; it saves {saving:.1f} {self._unit}"
            case m.Directions(_, departure):
                return f"sends the direct route: leave alone at {clock(departure)}, and bids may follow on the way"
            case m.Itinerary(trip, departure, stops):
                verb = "turn off" if trip in self._day.set_off else "leave"
                return f"sends the route: {verb} at {clock(departure)}; {self._stops(stops)}"
            case m.Dispatch(_, stops):
                return f"sends new stops: {self._stops(stops)}" if stops else "cancels all stops"
            case m.Confirmation(_, driver, vehicle):
                where = f"with {name(driver)}" if driver >= 0 else f"in {name(len(self._day.trips) + vehicle)}"
                return f"confirms a seat {where}"
            case m.Charge(payer, payee, amount, time, purpose):
                payer, payee = (payer, payee) if amount >= 0 else (payee, payer)
                when = f" at {clock(time)}" if math.isfinite(time) else ""
                return f"sets the {purpose}: {name(payer)} pays {name(payee)} {number(abs(float(amount)))}{when}"
            case m.Refusal(_, reason):
                return f"cannot serve the trip: {reason}"
        return f"sends {type(message).__name__}"

    def _stops(self, stops: tuple[m.Stop, ...]) -> str:
        verbs = {m.PICKUP: "pick up", m.DROPOFF: "drop off"}
        deeds = [f"{verbs[stop.action]} {self.name(stop.trip)}" for stop in stops if stop.action in verbs]
        if not deeds and stops and stops[-1].place is not None:
            return f"drive to {self._place(stops[-1].place)}"
        more = [f"{len(deeds) - _MOST_STOPS} more"] * (len(deeds) > _MOST_STOPS)
        return ", then ".join(deeds[:_MOST_STOPS] + more) or "wait"


def _terms(ride: m.Ride) -> str:
    money = f"{'pay' if ride.price >= 0 else 'get'} {number(abs(float(ride.price)))}"
    reward = f", with a reward of {number(float(ride.reward))}" * bool(ride.reward)
    both = ", both ways or neither" * (ride.together != m.NOBODY)
    journey = f"{'drive' if ride.drives else 'ride'} from {clock(ride.leave)} to {clock(ride.arrive)}"
    return f"{journey} and {money}{reward}{both}"


def _listed(items: list[str]) -> str:
    if len(items) > _MOST_LISTED + 1:
        items = [*items[:_MOST_LISTED], f"{len(items) - _MOST_LISTED} more"]
    return listed(items)
