"""The one kernel that times a route and checks its promises. A new limit or kind of stop is added here.

A search may first prune by bounds of its own, but it takes no route that has not passed `time_route`.
"""

from numba.extending import register_jitable

from ...environment.cities.metric import travel
from ...environment.traffic.timing_kernel import arrive, next_stop
from ...runtime.arrays import TOLERANCE
from .promises import longest_ride
from .records import NEVER, NONE, Order, Record, Records, Setting

_TRIES_A_STOP = 8


@register_jitable(forceinline=True)
def time_route(
    setting: Setting, vehicle: Record, stops: Records, order: Order | None, count: int, turns: bool, puts_off: bool
) -> tuple[bool, int]:
    """Write the times into the stops. Return whether every promise holds, and the work done, in stops timed.

    The route is the first `count` stops of `order`, or with no order, of `stops`. The vehicle `turns` if its first stop
    is another than the one that it is heading for.

    Every stop begins as soon as it can. If it `puts_off`, a pick-up whose ride or wait on board is too long is put off
    by the excess, and the route is timed again from where the vehicle was last empty. With constant speeds and no
    shared stops this finds the earliest timetable that keeps all limits on rides, if there is one.
    """
    metric, speeds, rules = setting
    place, begins, ends, aboard = vehicle.place, vehicle.begins, vehicle.ends, vehicle.aboard
    if turns:
        if aboard >= vehicle.seats:  # where a full vehicle could turn is not tracked
            return False, 0
        place, begins, ends = vehicle.turn_place, vehicle.turn_begins, vehicle.turn_ends
    for position in range(count if puts_off else 0):
        stop = stops[_at(order, position)]
        stop.not_before = stop.ready
    sharing_from = -1  # the first position in the stop being made; -1 for the one where the vehicle stands
    standing_since, standing_until = begins, ends
    position, work, waited, last_pickup, tries = 0, 0, 0.0, NONE, _TRIES_A_STOP * count
    when_empty = position, place, begins, ends
    while position < count:
        if not aboard:
            when_empty = position, place, begins, ends
        here, began, left, work = _at(order, position), begins, ends, work + 1
        stop = stops[here]
        distance, minutes = (stop.distance, stop.minutes) if stop.has_leg else travel(metric, place, stop.place)
        begins, ends = next_stop(speeds, begins, ends, distance, minutes, stop.not_before, stop.stop_time)
        if begins > min(stop.deadline, NEVER) + TOLERANCE:
            return False, work
        too_soon, excess = NONE, 0.0  # a pick-up, and by how much
        if distance or minutes or begins > began + TOLERANCE:
            sharing_from = position
            if aboard and stop.not_before > left:
                wait = begins - arrive(speeds, left, minutes)
                if wait > rules.max_hold + TOLERANCE:
                    if not puts_off:
                        return False, work
                    too_soon, excess = last_pickup, wait - rules.max_hold + waited - stops[last_pickup].waited
                waited += wait
        elif ends > left:  # the rides of all who get in at this stop start when it ends
            standing_until = ends if sharing_from < 0 else standing_until
            for earlier in range(max(sharing_from, 0), position):
                if stops[_at(order, earlier)].heads > 0:
                    stops[_at(order, earlier)].leaves = ends
        heads = stop.heads
        place, aboard, position = stop.place, aboard + heads, position + 1
        stop.distance, stop.minutes, stop.aboard = distance, minutes, aboard
        stop.begins, stop.ends, stop.waited = begins, ends, waited
        if heads > 0:
            stop.leaves, last_pickup = ends, here
            if aboard > vehicle.seats:
                return False, work
        elif too_soon == NONE:
            if stop.pickup >= 0:
                stop.leaves = stops[stop.pickup].leaves
            else:
                stop.leaves = standing_until if stop.boarded == standing_since else stop.left
            ride, longest = begins - stop.leaves, longest_ride(rules, speeds, stop.leaves, stop.duration)
            if ride > longest + TOLERANCE:
                too_soon, excess = stop.pickup, ride - longest
                if not puts_off or too_soon < 0 or excess > waited - stops[too_soon].waited + TOLERANCE:
                    return False, work
        if too_soon != NONE:
            tries -= 1
            if not tries:
                return False, work
            stops[too_soon].not_before = stops[too_soon].begins + excess
            position, place, begins, ends = when_empty
            aboard, sharing_from = 0, position
    done = arrive(speeds, ends, minutes_home(setting, vehicle, place))
    return done <= min(vehicle.shift_end, NEVER) + TOLERANCE, work


@register_jitable(forceinline=True)
def minutes_home(setting: Setting, vehicle: Record, place: complex) -> float:
    """Return the base minutes of the drive back to the depot; 0 if there is none to make."""
    metric, _, rules = setting
    return travel(metric, place, vehicle.depot)[1] if rules.returns and place != vehicle.depot else 0.0


@register_jitable(forceinline=True)
def _at(order: Order | None, position: int) -> int:
    return position if order is None else order[position]
