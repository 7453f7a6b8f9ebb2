"""With `[choice]`: the inspector's words on what somebody expected of the scheme, and why they did not ask."""

import math

from ...agents.traveller import Traveller
from ...environment.choice.modes import CAR, CARPOOL
from ...runtime.clock import clock
from ...simulation.results.labels import number
from .town import NO_GAIN, NO_MEMBER, NO_SCHEME, TownDay


def why_not(town: TownDay, row: int, person: Traveller) -> str:
    reason = town.reason[town.trips.person[row]]
    gain, belief = float(town.chosen.expected_gain[row]), float(town.chosen.belief[row])
    if reason == NO_SCHEME:
        why = "there is no scheme"
    elif reason == NO_MEMBER:
        why = f"is not a member, and quit on day {person.quit_on}" if person.quit_on else "is not a member"
    elif reason == NO_GAIN:
        why = f"expects no gain, since a ride seems {number(-gain)} worse than going by {town.mode(row)}"
    else:
        why = (
            f"expects to gain {number(gain)}, with a {belief:.0%} chance of a ride. That is worth "
            f"{number(belief * gain)}, and the trouble of asking is {number(town.trouble)}"
        )
    return f"Did not ask for a ride: {why}."


def going(town: TownDay, row: int, time: float) -> str:
    way = {CAR: "alone by car", CARPOOL: "in a carpool of their own"}.get(town.mode(row), f"by {town.mode(row)}")
    leaves, arrives = town.leaves[row], town.arrives[row]
    if time < leaves or not math.isfinite(arrives):
        return f"Goes {way} at {clock(leaves)}."
    return (
        f"On the way {way} since {clock(leaves)}." if time < arrives else f"Went {way}, arriving at {clock(arrives)}."
    )


def expectations(town: TownDay, row: int) -> list[tuple[str, str]]:
    """Return what this morning's choice rested on."""
    chosen, choice, person = town.chosen, town.choice, town.trips.person[row]
    facts = [("Has a car", "yes" if choice.has_car[person] else "no")]
    if chosen.base_mode[row] != chosen.mode[row]:
        facts.append(("At base prices", f"would go by {choice.names[chosen.base_mode[row]]}"))
    elif chosen.prices is not choice.base and not choice.noted[person]:
        facts.append(("Today's prices", "not yet noticed"))
    if not math.isnan(gain := float(chosen.expected_gain[row])):
        facts += [
            ("Expected gain of a ride", number(gain)),
            ("Belief in getting one", f"{chosen.belief[row]:.0%}"),
            ("Trouble of asking", number(town.trouble)),
        ]
    return facts
