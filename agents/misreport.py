"""What stands between a person's values and their messages. Everybody is truthful unless the scenario says not."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field, field_validator

from ..environment.demand.values import CAR_DISTANCE, SUBJECTS
from ..mechanisms.messages import Announcement
from ..runtime.errors import suggest
from ..runtime.limits import MOST_MINUTES
from ..runtime.settings import Settings, UsedWith

_IF_ASKED = UsedWith("false bid", otherwise="the liar was not asked for any of them")


class Misreport(Settings):
    """One person's lie, as the audit finds and replays it."""

    person: str = Field(description="Who lies.")
    trip: str | None = Field(None, description="The id of the one trip that they lie about. Unset: all of theirs.")
    bids: Annotated[dict[str, float], _IF_ASKED] = Field(
        {}, description="What they report in place of the truth, such as {value = 7}."
    )
    delay: float = Field(0.0, ge=0, le=MOST_MINUTES, description="Minutes by which they announce later.")
    tighten: float = Field(
        0.0, ge=0, le=MOST_MINUTES, description="Minutes by which they bring their deadline forward."
    )

    @field_validator("bids")
    @classmethod
    def _known_subjects(cls, bids: dict[str, float]) -> dict[str, float]:
        for subject in sorted(bids.keys() - {*SUBJECTS, CAR_DISTANCE}):
            raise ValueError(f"nobody is asked for {subject!r}; {suggest(subject, SUBJECTS)}")
        return bids

    def covers(self, trip_id: str) -> bool:
        return self.trip in (None, trip_id)

    def tightened(self, truth: Announcement) -> Announcement:
        return replace(
            truth,
            latest_departure=truth.latest_departure - self.tighten,
            latest_arrival=truth.latest_arrival - self.tighten,
        )
