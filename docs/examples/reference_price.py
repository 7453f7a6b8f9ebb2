"""A behaviour: riders get used to what they last paid, and refuse a much higher price."""

from pydantic import Field

import ridelab
from ridelab.agents import Behaviour, BehaviourSettings
from ridelab.mechanisms import Quote, Reject


class ReferencePriceSettings(BehaviourSettings):
    """Riders refuse a price far above the one that they last paid."""

    kind: str = "reference-price"
    rise: float = Field(0.2, ge=0, description="The rise that a rider still accepts, as a share of the last price.")


@ridelab.register
class ReferencePrice(Behaviour):
    Settings = ReferencePriceSettings

    def on_questions(self, person, questions):
        limit = person.memory.get("last price", float("inf")) * (1 + self.settings.rise)
        for question in questions:
            if isinstance(question, Quote) and question.price > limit:
                person.send(Reject(question.trip, "the price had risen too much"))
            else:
                yield question

    def on_day_end(self, person, outcomes):
        for outcome in outcomes:
            if outcome.served and not outcome.drove:
                person.memory["last price"] = outcome.payment


def run(rise):
    """Return two days of a fleet whose fare goes up by half on the second."""
    scenario = {
        "days": 2,
        "demand": {"kind": "commuters", "people": 60, "driver_share": 0},
        "costs": {"per_distance": 1, "per_hour": 8},
        "mechanism": {"kind": "insertion", "fare_per_distance": 0.2},
        "fleet": {"vehicles": 40, "depot": "random"},
        "behaviour": {"refuse_losses": True},  # insertion then quotes its fare
        "behaviours": {"reference-price": {"rise": rise}},
        "launch": [{"from_day": 2, "set": {"mechanism.fare_per_distance": 0.3}}],
    }
    return ridelab.run(scenario)


if __name__ == "__main__":
    for rise in (0.2, 0.6):
        print(f"rise {rise}: served on each day", run(rise).days["served"].tolist())
