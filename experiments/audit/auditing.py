"""`ridelab.audit`."""

import os
import shlex
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from ...runtime.errors import InputError, warn
from ...runtime.streams import Streams
from ...simulation.results.labels import counted, number
from ...simulation.scenario.demand import build_demand
from ...simulation.scenario.files import ScenarioLike, load_scenario
from ...simulation.scenario.text import as_flags
from .search import LEAST_GAIN, Finding, Search

_EVERYBODY_UP_TO, _FEWEST_AGENTS = 40, 3
_TRIPS_REPLAYED = 8000  # for each lie, over all agents: this keeps a default audit to a minute or two
_MOST_EXAMPLES = 10


@dataclass(frozen=True, slots=True)
class Audit:
    agents_tried: int
    """How many people were tried."""
    manipulable: int
    """How many of them gained by some misreport."""
    largest_gain: float
    """The most that any of them gained."""
    worse_off: int
    """How many people, when all are truthful, pay more than their quote or than their rides are worth to them."""
    centre_balance: float
    """The centre's balance when all are truthful."""
    examples: list[dict[str, Any]]
    """Best first: `person`, `gain`, the `lie` in words, and the keys (`set`) and `command` that replay it."""
    people: int
    """How many people travel."""
    lies_tried: int
    """How many misreports were replayed."""
    won_a_ride: int
    """How many agents won, by some misreport, a ride whose value has no limit and so cannot count as a gain."""

    @property
    def summary(self) -> dict[str, Any]:
        """All of these as a dict."""
        return asdict(self)

    def __str__(self) -> str:
        lines = [f"Tried {counted(self.lies_tried, 'misreport')}, for {self.agents_tried:,} of {self.people:,} people."]
        if self.examples:
            best = self.examples[0]
            lines += [
                f"{self.manipulable:,} of them can gain by lying.",
                f"The best lie found: {best['person']} gains {best['gain']:.4g} by {best['lie']}. To replay it:",
                f"  {best['command']}",
            ]
        else:
            lines.append("None of them gained. That is no proof: other lies, other people or other days might.")
        if self.won_a_ride:
            lines.append(f"{self.won_a_ride:,} of them can win by lying a ride that the truth does not get.")
        too_much = f"{self.worse_off:,} of all {self.people:,} pay{'s' * (self.worse_off == 1)}"
        lines.append(
            f"When all are truthful, {too_much if self.worse_off else 'nobody pays'} more than their value or quote."
        )
        deficit = ", a deficit" * (self.centre_balance < -LEAST_GAIN)
        return "\n".join([*lines, f"The centre's balance is {number(self.centre_balance)}{deficit}."])


def audit(
    scenario: ScenarioLike = "city",
    *,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    agents: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Audit:
    """Replay a run with one person at a time misreporting, and judge each lie by that person's true values.

    Args:
        scenario: A ready scenario's name, a file's path, a dict of tables, or a `Scenario`.
        seed: Replaces the scenario's seed.
        set: Dotted keys to change, such as `{"centre.interval": 5}`. None unsets a key.
        agents: How many people to try. Unset: all in a small scenario, and fewer the larger it is.
        progress: Called from time to time with the share of the work that is done.

    Returns:
        Who can gain by lying, and how.
    """
    settings = load_scenario(scenario, set, seed)
    if settings.misreport is not None:
        raise InputError("misreport: the audit starts from a run in which everybody is truthful, so remove this table")
    if agents is not None and agents < 1:
        raise InputError(f"agents = {agents}: the audit needs at least one")
    demand = build_demand(settings)
    search = as_stated = Search(settings, demand)
    # Who fails to show is fixed by the seed, so a lie could gain by foreseeing it, or by the fare of a taxi.
    reliable = {"behaviour.no_show": 0} if settings.behaviour.no_show else {}
    if reliable:
        warn("behaviour.no_show: lies are judged in runs where everybody shows, since nobody can foresee who will not")
        search = Search(settings.with_settings(reliable), demand)
    trips = search.truthful.trips
    people = trips["person"].unique().tolist()
    count = agents or min(max(_TRIPS_REPLAYED // max(len(trips), 1), _FEWEST_AGENTS), _EVERYBODY_UP_TO)
    # Under turnover, only those who were there from the start can be told to lie.
    founders = frozenset(demand.people.name)
    liars = [person for person in people if person in founders]
    sample = sorted(Streams(settings.seed).of("audit").permutation(len(liars))[:count].tolist())
    findings = []
    for done, at in enumerate(sample, 1):
        findings.append(search.best_lie(liars[at]))
        if progress:
            progress(done / len(sample))
    gainers = sorted((each for each in findings if each.gain > LEAST_GAIN), key=lambda each: -each.gain)
    given = {**(set or {}), **({} if seed is None else {"seed": seed})}
    return Audit(
        agents_tried=len(findings),
        manipulable=len(gainers),
        largest_gain=gainers[0].gain if gainers else 0.0,
        worse_off=as_stated.stakes.paying_too_much(as_stated.truthful, LEAST_GAIN),
        centre_balance=as_stated.truthful.summary["centre_balance"],
        examples=[_example(each, scenario, given, reliable) for each in gainers[:_MOST_EXAMPLES]],
        people=len(people),
        lies_tried=sum(each.tried for each in findings),
        won_a_ride=sum(each.wins_a_ride for each in findings),
    )


def _example(
    finding: Finding, scenario: ScenarioLike, given: Mapping[str, Any], besides: Mapping[str, Any]
) -> dict[str, Any]:
    assert finding.lie is not None
    changes = {**besides, **finding.lie.changes()}
    words = ["ridelab", "run", os.fspath(scenario) if isinstance(scenario, str | os.PathLike) else "SCENARIO"]
    words += as_flags("--set", {**given, **changes})
    return {
        "person": finding.lie.person,
        "gain": finding.gain,
        "lie": finding.lie.in_words(),
        "set": changes,
        "command": shlex.join(words),
    }
