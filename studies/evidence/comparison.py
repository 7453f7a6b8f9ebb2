"""Our figures beside what has been observed: fares, parking, rewards, growth and pooled rides."""

from collections.abc import Iterator

from ...reports.parts import Bars, Heading, Lines, Part, Table
from ...simulation.scenario.files import load_scenario
from ..lab import Lab
from .checks import MET, MISS, Check
from .pooling import pooling_checks
from .prices import RISE, price_checks
from .schemes import SHARE, growing, growth_checks, size_checks

_NOT_BLIND = (
    "The expected ranges are our own judgement. They were set with a prototype's results in view, so meeting one "
    "shows that a figure is plausible, and is no blind test."
)


def study(lab: Lab) -> Iterator[Part]:
    town = load_scenario("town", {"launch": None, "record.trips": False})
    town = town.with_settings({"demand.people": 1500} if lab.quick else {})
    yield f"The scenario town, without its own reward. Observations are the authors' findings. {_NOT_BLIND}"

    prices = list(price_checks(lab, town))
    sources = (
        f"Elasticities are for a rise of {100 * (RISE - 1):.0f}%. In the first row, and there alone, "
        "not everybody has taken note of the price yet. Observed: bus fares by Schimek; parking in TCRP "
        "Report 95, chapter 13; cash for parking by Shoup (1997), whose shares the town is given for those rows; the "
        "dislike in the simplest logit of Koppelman and Bhat (2006), estimated again, which also gave choice.scale."
    )
    yield from _section(lab, "Prices", prices, sources)

    sizes = list(size_checks(lab, town))
    sources = (
        "Drivers and riders both count. Observed, the first two by our conversion: Wang and Monchambert (2024); "
        "Rouen in January 2023, from press reports; employer surveys of the City of Bellevue, 1993 to 2025."
    )
    yield from _section(lab, "The size of a scheme", sizes, sources)
    yield Bars("Commutes in a scheme that pays 4 a ride", "Commutes (%)", sizes[1].ours, paper={"defaults": 2.3})

    year = growing(lab, town)
    growth = list(growth_checks(year))
    sources = "Observed: France's register of carpool trips, from 2022 to 2023, the first year of a bonus."
    yield from _section(lab, "Growth", growth, sources)
    yield Lines("A lasting reward of 4 a ride", "Day", "Commutes (%)", {"town": year.by_day(SHARE, 0)}, from_zero=True)

    pooling = list(pooling_checks(lab))
    sources = "Observed: Liu, Devunuri, Lehe and Gayah (2023), in Chicago. Our city and its promises are invented."
    yield from _section(lab, "Pooled ride-hailing", pooling, sources)
    if not lab.quick:
        _conclude(lab, [*prices, *sizes, *growth, *pooling])


def _section(lab: Lab, title: str, checks: list[Check], sources: str) -> Iterator[Part]:
    rows = [each.beside_the_observation() for each in checks]
    yield Heading(title)
    if lab.quick:
        yield Table(
            title, [{key: row[key] for key in ("figure", "ours")} for row in rows], "A quick run is not judged."
        )
        return
    yield Table(title, rows, sources, digits="by row")
    if varied := [each.across_settings() for each in checks if len(each.ours) > 1]:
        yield Table(f"{title}, across the range of the inputs", varied, digits="by row")


def _conclude(lab: Lab, checks: list[Check]) -> None:
    met, missed = ([each.what for each in checks if each.verdict == verdict] for verdict in (MET, MISS))
    lab.findings |= {"met": met, "missed": missed}
    lab.opening += [
        f"With the default inputs, {len(met)} of the {len(met) + len(missed)} figures that can be tested are in the "
        "range that we expect.",
        f"Missed: {'; '.join(missed)}." * bool(missed),
        _NOT_BLIND,
    ]
