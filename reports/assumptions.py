"""What the model assumes and leaves out, as far as a scenario decides it."""

from collections.abc import Iterator, Sequence

from ..environment.costs import Costs
from ..simulation.results.labels import Tables, mechanisms_of, plural_unit
from ..simulation.scenario.changes import changed
from .choice_assumptions import choice_statements
from .digits import money
from .key_figures import has_other_modes
from .parts import Heading, Part, Points
from .willingness import best_case, has_choice, own_demand

_MOST_VARIANTS = 2
_PLACES = {
    "grid": "The city is an idealised grid of streets.",
    "plane": "Distances are worked out from straight lines, with no streets.",
    "zones": "Distances are between zones, not between addresses.",
    "roads": "Cars follow the given road network.",
}
_LEFT_OUT = (
    "Congestion: the scheme's cars do not slow other traffic, and road space that it frees draws no new trips.",
    "Changes in where people live and work, and in whether they own a car.",
    "The cost of setting the scheme up and running it, beyond any rewards, vehicles and campaigns in the scenario.",
    "Breakdowns, accidents and weather.",
)


def assumptions(scenarios: Sequence[Tables]) -> Iterator[Part]:
    """Yield the section for one scenario or several, whose keys may be in full or not."""
    if not scenarios:
        return
    each = [dict(_statements(scenario)) for scenario in scenarios]
    points = []
    for topic in dict.fromkeys(topic for own in each for topic in own):
        variants = list(dict.fromkeys(own.get(topic, "") for own in each))
        if len(variants) == 1:
            points += variants
        elif len(variants) > _MOST_VARIANTS:
            points.append(f"The settings differ in {topic}.")
        else:
            points += [f"In some settings, {text[0].lower()}{text[1:]}" for text in variants if text]
    yield Heading("What the model assumes and leaves out")
    yield Points("It assumes", points)
    yield Points("It leaves out", _LEFT_OUT)


def _statements(scenario: Tables) -> Iterator[tuple[str, str]]:
    city, demand, behaviour, fleet = (scenario.get(name) or {} for name in ("city", "demand", "behaviour", "fleet"))
    if (kind := demand.get("kind", "uniform")) in ("uniform", "hub", "commuters"):
        yield "their trips", "The people and their trips are generated, and not observed."
    elif kind in ("file", "gps"):
        yield "their trips", "The trips are those of the given file."
    if "adoption" in scenario and scenario["adoption"] is not False:
        yield "who takes part", "People join and quit by a rule, which is a guess unless it was fitted to a pilot."
        yield "regulars", "A regular user is a member who was served in the last five days."
    elif has_choice(scenario):
        yield "who takes part", "Everybody knows of the scheme, and asks for a ride on a day when that seems to pay."
    elif not own_demand([scenario]):
        yield "who takes part", "Everybody in the demand takes part. In a real scheme, far fewer may."
    if best_case([scenario]):
        yield (
            "willingness",
            "Everybody is willing to share a car, and nobody changes their usual mode when a price changes.",
        )
    if own_demand([scenario]):
        yield "willingness", "The trips are the demand for this service, whatever its fares and waits."
    if has_choice(scenario):
        yield from choice_statements(scenario)
    elif has_other_modes(scenario):
        modes = ", ".join(name for name in scenario["modes"] if name != "car")
        yield "their modes", f"Without the scheme, people would drive alone or use their usual mode: {modes}."
    else:
        yield (
            "their modes",
            "Without the scheme, every trip would be driven alone. Nobody comes from the bus.",
        )
    if behaviour.get("refuse_losses") or has_choice(scenario):
        yield "what people accept", "People refuse an offer that is worse for them than their usual way."
    elif not scenario.get("behaviours") and behaviour.get("backup", "none") == "none":
        yield "what people accept", "People do not turn an offer down for being worse than their usual way."
    if not behaviour.get("no_show") and not scenario.get("behaviours"):
        yield "no-shows", "Everybody who is booked turns up on time."
    if scenario.get("centre", {}).get("horizon", "rolling") != "rolling":
        yield "what is known ahead", "The operator plans once, knowing all of the day's trips."
    if places := _PLACES.get(city.get("kind", "grid")):
        yield "their city", places
    speeds = "change with the time of day" if city.get("speed_by_time") else "are the same all day"
    yield "their speeds", f"Speeds {speeds}, and journey times are certain."
    yield "their costs", _costs(scenario)
    policies = [changed({}, policy.get("set", {})).get("fleet", {}) for policy in scenario.get("launch", ())]
    if any(mechanism.uses_fleet for mechanism in mechanisms_of(scenario)):
        yield from _fleet([fleet, *policies])


def _costs(scenario: Tables) -> str:
    costs, currency = dict(Costs()) | scenario.get("costs", {}), scenario.get("currency", "")
    unit, hour = plural_unit(scenario.get("city", {}).get("unit", "km")), costs["per_hour"]
    driving = f"Driving costs {money(100 * costs['per_distance'], currency)} for 100 {unit}"
    time = f"an hour of travel is worth {money(hour, currency)}" if hour else "people's time is given no value"
    own = ", unless the trips give values of their own" * (scenario.get("demand", {}).get("kind") == "file")
    return f"{driving}, and {time}{own}." + " Money is in the scenario's own unit." * (not currency)


def _fleet(tables: Sequence[Tables]) -> Iterator[tuple[str, str]]:
    if any(each.get("cost_per_day") for each in tables):
        yield "the fleet's cost", "The fleet costs its driving, and a sum for each vehicle and day."
    elif not any(each.get("path") for each in tables):
        yield "the fleet's cost", "The fleet costs only its driving: nothing is counted for vehicles or wages."
    if not tables[0].get("return_to_depot"):
        yield "the drive to depots", "A vehicle's day ends with its last job. Any drive to base is not counted."
