"""Riders who pick the drivers that get their bid, and rate them afterwards (Kleiner et al., 2011, section 2)."""

from collections.abc import Iterator
from statistics import fmean
from types import MappingProxyType

from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import Accept, Menu, Question, Reject, Reply
from ...runtime.arrays import TOLERANCE, Floats
from ..crowd import Crowd
from .acquaintances import steps_between
from .behaviour import BuiltIn
from .ratings import MOST_STARS, earned


class RiderChoice(BuiltIn):
    """A rider picks every driver who is rated well enough, or not yet rated, and near enough in the social graph."""

    known = MappingProxyType({"rider_choice": True})

    def on_day_start_many(self, crowd: Crowd) -> None:
        self._friends = crowd.friends if self.settings.friends_within else None

    def on_questions_many(self, crowd: Crowd, questions: list[Question]) -> Iterator[Question]:
        for question in questions:
            if isinstance(question, Menu) and question.several:
                picks: list[Reply] = [Accept(question.trip, driver) for driver in self._picks(crowd, question)]
                for reply in picks or [Reject(question.trip, "none of these drivers will do")]:
                    crowd.send(reply)
            else:
                yield question

    def on_day_end_many(self, crowd: Crowd, outcome: Outcome, gain: Floats) -> None:
        for driver, stars in earned(crowd, outcome.drove, "drivers' "):
            driver.driver_stars += (stars,)

    def _picks(self, crowd: Crowd, menu: Menu) -> list[int]:
        drivers, person = [option.partner for option in menu.options], crowd.trips.person.item
        if self._friends is not None:
            circle = steps_between(self._friends, person(menu.trip), self.settings.friends_within or 0)
            drivers = [driver for driver in drivers if person(driver) in circle]
        least = self.settings.least_stars - TOLERANCE
        return [each for each in drivers if fmean(crowd.agent(person(each)).driver_stars or [MOST_STARS]) >= least]
