"""The state of one day. The stages hold it; agents and behaviours get only their own part."""

from dataclasses import dataclass, field

from ..environment.choice.usual_way import UsualWay
from ..environment.demand.trips import Trips
from ..mechanisms.messages import Proposal
from ..mechanisms.terms import Terms
from ..runtime.streams import Streams
from .agenda import Agenda
from .cars import Cars
from .changed_plans import ChangedPlans
from .channel import Channel
from .ledger import Ledger
from .person import Person
from .traveller import Traveller


@dataclass(slots=True)
class Day:
    number: int
    trips: Trips
    """The trips of those who take part today, with their private values. Mechanisms never see this."""
    usual: UsualWay
    traveller: list[Traveller]
    """By trip."""
    terms: Terms
    streams: Streams
    ledger: Ledger
    agenda: Agenda
    now: float = 0.0
    proposals: dict[int, Proposal] = field(default_factory=dict)
    """By trip: the proposal that its traveller holds."""
    objections: dict[int, list[tuple[float, str]]] = field(default_factory=dict)
    """By trip: when its traveller refused an offer, and why, in words that the centre never hears."""
    set_off: dict[int, float] = field(default_factory=dict)
    """By trip: when a driver left alone while still open to riders."""
    events: set[str] = field(default_factory=set)
    """The kinds of question that have been put, by which unused keys are found."""
    bus: Channel = field(init=False)
    cars: Cars = field(init=False)
    changes: ChangedPlans | None = None
    """With `demand.change_share`."""
    _by_person: dict[int, list[int]] = field(default_factory=dict)

    def person(self, trip: int) -> Person:
        """Return the day as the traveller of this trip sees it."""
        return Person(self.traveller[trip], self)

    def trips_of(self, person: int) -> list[int]:
        if not self._by_person:
            for trip, each in enumerate(self.trips.person.tolist()):
                self._by_person.setdefault(each, []).append(trip)
        return self._by_person.get(person, [])
