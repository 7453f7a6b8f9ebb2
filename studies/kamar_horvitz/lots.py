"""Where should park-and-ride lots go (Kamar and Horvitz, 2009, section 5.4)? For any scenario."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from pydantic import Field

from ...experiments.sweeps.intervals import Estimate, estimate
from ...reports.digits import rounded
from ...reports.parts import Bars, Part, Table, as_estimate
from ...runtime.arrays import Floats
from ...runtime.errors import InputError
from ...runtime.settings import Settings
from ...simulation.results.labels import counted, times
from ...simulation.scenario.demand import build_demand
from ...simulation.scenario.files import load_scenario
from ...simulation.scenario.scenario import Scenario
from ..lab import Lab
from .carpools import LAST, prices, town

ANY_SCENARIO = True
GAIN = "cost_saved"
_MOST_HOMES = 500
# Figure 10: the total cost with no lot, and with each of eight.
_PAPER_NONE, _PAPER_LOTS = 923.17, (919.27, 922.35, 923.27, 923.17, 922.44, 921.07, 921.75, 922.93)

Site = tuple[float, float] | str


class Options(Settings):
    lots: int = Field(2, ge=1, le=20, description="The most lots to add.")
    sites: tuple[Site, ...] = Field((), description="The candidates, as in mechanism.lots. Unset: places among homes.")
    candidates: int = Field(8, ge=1, le=100, description="Without sites: how many places to try.")


def study(lab: Lab) -> Iterator[Part]:
    scenario = lab.scenario(one_town(lab.quick))
    if (built := getattr(scenario.mechanism, "lots", None)) is None:
        raise InputError(f"{scenario.mechanism.kind!r} has no lots; add --set mechanism.kind=carpool")
    sites = lab.options.sites or sites_among_homes(scenario, lab.options.candidates)
    sites, reps = [site for site in dict.fromkeys(sites) if site not in built], lab.reps(3)
    if not sites:
        raise InputError("there is no site to try; name some that have no lot yet with --option sites=...")

    def samples(sets: Sequence[list[Site]], figure: str, fresh: bool = False) -> list[Floats]:
        """Return a figure with no further lot, and then with each set of them, on the same people."""
        vary = [{"mechanism.lots": [*built, *lots]} for lots in ([], *sets)]
        # The first seeds of a longer sweep are those of a shorter one, and their runs are stored.
        sweep = lab.sweep(scenario, vary, reps=reps * (1 + fresh), set={"record.trips": False})
        return [sweep.samples(figure, at)[-reps:] for at in range(len(vary))]

    def gains(sets: Sequence[list[Site]], figure: str = GAIN, fresh: bool = False) -> list[Estimate]:
        none, *others = samples(sets, figure, fresh)
        return [estimate(each - none) for each in others]

    yield (
        f"The study has {counted(len(sites), 'site')}. Each is tried {times(reps)}, against no new lot on the same "
        "people. Lots are then added one at a time, each where it saves most cost. What a lot costs to build is not "
        "counted."
    )
    alone = [[site] for site in sites]
    saved, served = gains(alone), gains(alone, "car_trips_saved_pct")
    yield Bars(
        "Each site alone", "Further cost saved", dict(zip(map(_label, sites), saved, strict=True)), zero_line=True
    )
    rows = zip(map(_label, sites), saved, served, strict=True)
    names = "Site", "Further cost saved", "Further car trips saved (points)"
    yield Table("Each site alone, in figures", [dict(zip(names, row, strict=True)) for row in rows])
    if lab.chosen_scenario is None and not lab.changes:
        yield (chart := beside_the_paper(*samples(alone, "total_value_pct")))
        ours, theirs = (as_estimate(each["rank 1"]).mean for each in (chart.values, chart.paper))
        lab.opening.append(f"The best single lot saves {ours:.2f}% of the cost, against {theirs:.2f}% in the paper.")

    chosen: list[Site] = []
    found: list[Estimate] = []
    while len(chosen) < lab.options.lots and (left := [site for site in sites if site not in chosen]):
        site, gain = max(zip(left, gains([[*chosen, site] for site in left]), strict=True), key=lambda x: x[1].mean)
        if gain.mean <= (found[-1].mean if found else 0.0) + 1e-6:
            break
        chosen.append(site)
        found.append(gain)
    lab.findings["lots"] = chosen
    if not chosen:
        lab.opening += ["No site that was tried saves any cost."]
        return
    again = gains([chosen[:count] for count in range(1, len(chosen) + 1)], fresh=True)
    names = "Lot added", "Further cost saved so far", "The same on fresh seeds"
    steps = [dict(zip(names, row, strict=True)) for row in zip(map(_label, chosen), found, again, strict=True)]
    yield Table("The lots, in the order chosen", steps, "The best of many flatters itself, so trust the fresh seeds.")
    lab.opening += [
        f"The best that was found is {counted(len(chosen), 'lot')}, at {' and '.join(map(_label, chosen))}.",
        f"On fresh seeds that changes the cost saved in a run by {rounded(again[-1].mean)}"
        + ("." if again[-1].low > 0 else ", which is not clearly a gain."),
    ]


def one_town(quick: bool) -> Scenario:
    """Return one morning of the study kamar-horvitz. Its trips are fixed, or each seed would move the workplace."""
    drawn = load_scenario("carpool", town(quick) | prices() | LAST | {"demand.returns": False})
    demand = build_demand(drawn)
    trips = demand.trips(1)
    columns = {name: getattr(trips, name) for name in ("earliest", "preferred", "latest_departure")}
    for end in ("origin", "destination"):
        points = demand.city.points(getattr(trips, end))
        columns |= {f"{end}_x": points.real, f"{end}_y": points.imag}
    costs = {key: getattr(drawn.demand, key) for key in ("cost_spread", "driving_per_hour")}
    fixed = {"kind": "file", "path": pd.DataFrame(columns).assign(role="either"), **costs}
    return load_scenario(drawn.tables() | {"demand": fixed})


def beside_the_paper(none: Floats, *with_a_lot: Floats) -> Bars:
    """Rank the sites by the share of the remaining cost that they save. Each argument is `total_value_pct` by seed."""
    ours = sorted((estimate(100 * (each - none) / (100 - none)) for each in with_a_lot), key=lambda x: -x.mean)
    theirs = [100 * (1 - cost / _PAPER_NONE) for cost in sorted(_PAPER_LOTS)]
    return Bars(
        "What one lot saves, best site first",
        "Share of the total cost (%)",
        {f"rank {rank}": value for rank, value in enumerate(ours, 1)},
        paper={f"rank {rank}": value for rank, value in enumerate(theirs, 1)},
        zero_line=True,
    )


def sites_among_homes(scenario: Scenario, count: int) -> list[Site]:
    """Return homes, each in turn the one that most shortens people's ways to their nearest: greedy k-medians."""
    demand = build_demand(scenario)
    city, homes = demand.city, demand.people.home[~np.isnan(demand.people.home)]
    if not len(homes):
        return []
    homes = homes[:: -(-len(homes) // _MOST_HOMES)]
    places = np.unique(homes)
    way = city.travel_many(homes[:, None], places)[0]
    way = np.minimum(way, 2 * way.max(where=np.isfinite(way), initial=1.0))
    nearest, taken = np.full(len(homes), np.inf), list[int]()
    for _ in range(min(count, len(places))):
        totals = np.minimum(way, nearest[:, None]).sum(axis=0)
        totals[taken] = np.inf
        taken.append(int(totals.argmin()))
        nearest = np.minimum(nearest, way[:, taken[-1]])
    if (names := city.names(places[taken])) is not None:
        return list(map(str, names))
    digits = 5 if city.lonlat else 2
    return [(round(point.real, digits), round(point.imag, digits)) for point in city.points(places[taken]).tolist()]


def _label(site: Site) -> str:
    return site if isinstance(site, str) else f"[{site[0]:.10g}, {site[1]:.10g}]"
