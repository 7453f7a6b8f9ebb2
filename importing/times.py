"""Which columns give a trip's times."""

import numpy as np

from ..environment.demand.columns import TIME_COLUMNS
from ..environment.tables.headers import header_key
from ..environment.tables.times import DAY
from ..runtime.arrays import Floats
from .columns import Column, first
from .draft import Draft

_OTHER = (
    r"\bupdat|modif|cancel|\bpaid|payment|submit|scene|accept|assign|dispatch|duration|elapsed|wait|birth|respon"
    r"|how long|\bid\b|number|phone"
)
_DURATION = r"(travel|trip|ride|journey|commute|driving) ?(time|sec|min)"
_WORK = r"(work|shift|office|site|school|class)"
_MAY_BE_A_NUMBER = (
    r"time|^t$|\bat$|earliest|latest|^(depart|arriv)\w*$|^announce$|^preferred$|(start|pickup|depart\w*).*(hour|min|sec)"
    rf"|^{_WORK} (start|end|finish)$|^(start|end|finish)\w* {_WORK}$"
)
_RETURN = (
    rf"return|{_WORK}.*(\bend|finish|\bout\b)|(finish|\bend|\bleav|depart).*\b(?<!for )(?<!to ){_WORK}"
    r"|(go|way|trip|back) home|clock ?(out|off)|home ?time"
)
_DEADLINE = (
    rf"latest|arriv\w* by|\bby$|deadline|appointment|\bappt|\bdue\b|{_WORK}.*(start|begin)|(start|begin|arriv).*{_WORK}"
)
_WISHED = r"request|desired|wanted|prefer|schedul|promis|plan|booked"
_PICKUP = r"pick ?up|\bpu\b|depart|\bleav|\bstart|\bbegin|orig|\bready|collect|\bboard"
_DROPOFF = r"\bdrop|\bdo\b(?! you)|\bend|complet|arriv|dest|finish|\bstop|alight"
_BOOKING = r"announce|request|\brq\b|\breq\b|book|creat|order|\bcall|reserv|hail|\bpost"
_AT_ONCE = 20.0  # A request that the pick-up follows within these minutes was no advance booking.


def guess_times(draft: Draft, columns: list[Column], is_survey: bool) -> tuple[dict[str, Column], Floats | None]:
    """Return the columns of times by ridelab's names, and each sampled trip's minutes if its drop-off is recorded."""
    own = {name: each for name in (*TIME_COLUMNS, "return_earliest") for each in columns if _is(each, name)}
    rest = [each for each in columns if not each.is_date and not each.says(_OTHER) and each not in own.values()]
    rest = [each for each in rest if not _is_duration(each)]
    clocks = [each for each in rest if each.times is not None]
    rest = clocks or [each for each in rest if each.is_numeric and each.says(_MAY_BE_A_NUMBER)]
    if is_survey and (undated := [each for each in clocks if not _is_dated(each)]):
        rest = undated  # A form's timestamp says when it was filled in.

    def take(*patterns: str, unless: str = "$^") -> Column | None:
        if found := first(rest, *patterns, unless=unless):
            rest.remove(found)
        return found

    back = take(_RETURN, *[r"finish|\bend"] * is_survey, unless="latest")
    last_departure = take(rf"latest.*({_PICKUP})|({_PICKUP}).*(latest|\bby$)", unless=_WORK)
    first_arrival = take(rf"earliest.*({_DROPOFF})")
    wished_arrival = rf"({_WISHED}).*({_DROPOFF})|({_DROPOFF}).*({_WISHED})"
    deadline = take(_DEADLINE, wished_arrival, *[r"arriv|^start( time)?$|^starts"] * is_survey)
    wished = take(
        r"earliest|\bready", rf"({_WISHED}).*({_PICKUP})|({_PICKUP}).*({_WISHED})|(schedul|desired|prefer|booked for)"
    )
    pickup = take(r"pick ?up", _PICKUP, unless=_DROPOFF)
    dropoff = take(r"\bdrop", _DROPOFF)
    booking = take(_BOOKING)
    pickup = pickup or take(r"^(trip |travel |journey |ride )?(time|date ?time|when)$")
    departure = own.get("earliest") or wished or pickup
    date = None if is_survey else _date(columns)
    if booking and departure and "announce" not in own:
        lead = _typical(minutes_between(booking, departure))
        if _is_dated(booking) != _is_dated(departure):
            booking = booking if date and _is_dated(booking) else None
        elif not lead >= 0 or (not _is_dated(booking) and sum(each.is_date for each in columns) > 1):
            booking = None  # it is no booking, or its date is in a column that cannot be joined to it
        elif lead <= _AT_ONCE and departure is pickup:
            departure, booking = booking, None
    elif booking and not departure:
        departure, booking = (None, None) if deadline else (booking, None)
    if not (departure or deadline or own):
        departure = take("") if rest else None
        deadline = None if departure else dropoff
        if deadline:
            draft.set("demand.columns.latest_arrival", "", "no departure was found, so people arrive by this", "open")
        if departure and (rest or not departure.says(r"time|date|when")):
            draft.set("demand.columns.earliest", "", "the header does not say that this is the departure", "open")
    found = {
        "announce": booking,
        "earliest": departure,
        "latest_departure": last_departure,
        "latest_arrival": deadline,
        "earliest_arrival": first_arrival,
        "return_earliest": back,
    }
    times = {name: column for name, column in found.items() if column} | own
    if date and not all(map(_is_dated, times.values())) and not (departure and _is_dated(departure)):
        times["day"] = date
    start = pickup or departure
    return times, minutes_between(start, dropoff) if start and dropoff else None


def _date(columns: list[Column]) -> Column | None:
    dates = [each for each in columns if each.is_date and not each.says(r"birth|\bdob\b|\bupdat|modif")]
    return first(dates, r"trip|travel|service|journey|ride|^da(y|te)$", _PICKUP) or first(dates, "", unless=_BOOKING)


def minutes_between(earlier: Column, later: Column) -> Floats:
    if earlier.times is None or later.times is None:
        return later.numbers - earlier.numbers
    minutes = later.times.minutes - earlier.times.minutes
    # The order of day and month is not known yet, but dates that differ are at least a day apart.
    return np.asarray(minutes + DAY * np.sign(np.nan_to_num(later.times.date - earlier.times.date)))


def _typical(figures: Floats) -> float:
    return float(np.median(known)) if len(known := figures[~np.isnan(figures)]) else np.nan


def _is(column: Column, name: str) -> bool:
    return header_key(column.header) == header_key(name) and (column.times is not None or column.is_numeric)


def _is_duration(column: Column) -> bool:
    """`Trip time` may be how long a trip takes, or when it is made."""
    is_a_moment = column.times is not None and (_is_dated(column) or _typical(column.times.minutes) > 4 * 60)
    return column.says(_DURATION) and not is_a_moment


def _is_dated(column: Column) -> bool:
    return column.times is not None and not np.isnan(column.times.date).all()
