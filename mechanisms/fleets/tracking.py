"""Kernels that follow the vehicles along their stops."""

import numpy as np

from ...environment.cities.metric import turning_point
from ...environment.traffic.timing_kernel import arrive, base_minutes
from ...runtime.arrays import TOLERANCE, Ints
from ...runtime.compiled import kernel
from ..routes.promises import on_base_clock
from ..routes.records import Records, Setting
from .drafts import bound, find_free_seat


@kernel
def strike_off(vehicles: Records, stops: Records, reporting: Ints) -> None:
    """Remove the first stop of each of these vehicles, which has reported that it has begun."""
    for number in reporting:
        vehicle, plan = vehicles[number], stops[number]
        first = plan[0]
        vehicle.place, vehicle.begins, vehicle.ends = first.place, first.begins, first.ends
        vehicle.aboard, vehicle.turn_ends, vehicle.stale = first.aboard, -np.inf, True
        if vehicle.roaming:
            vehicle.roaming = False
            continue
        vehicle.count -= 1
        for position in range(vehicle.count):
            plan[position] = plan[position + 1]
            stop = plan[position]
            if stop.pickup == 0:
                stop.boarded = vehicle.begins
            stop.pickup -= 1


@kernel
def locate(setting: Setting, vehicles: Records, stops: Records, now: float) -> None:
    """Find where each vehicle can first turn, and where it first has a free seat."""
    metric, speeds, _ = setting
    for number in range(len(vehicles)):
        vehicle, first = vehicles[number], stops[number, 0]
        is_full = vehicle.aboard >= vehicle.seats
        if vehicle.turn_ends < now:
            place, gone, there = vehicle.place, 0.0, vehicle.ends
            if (vehicle.count or vehicle.roaming) and now > there + TOLERANCE and not is_full:
                elapsed = base_minutes(speeds, there, now)
                place, gone, minutes = first.place, first.distance, first.minutes
                if now < arrive(speeds, there, minutes):
                    place, gone, minutes = turning_point(metric, vehicle.place, place, elapsed)
                there = arrive(speeds, there, minutes)
            vehicle.turn_place, vehicle.gone, vehicle.turn_ends = place, gone, max(there, now)
        can_share = now <= vehicle.begins + TOLERANCE and vehicle.ends > vehicle.begins
        vehicle.turn_begins = vehicle.begins if can_share else vehicle.turn_ends
        vehicle.base_ends = on_base_clock(speeds, vehicle.turn_ends)
        vehicle.base_begins = on_base_clock(speeds, vehicle.begins) if can_share else vehicle.base_ends
        if vehicle.stale:
            vehicle.base_shift_end = on_base_clock(speeds, vehicle.shift_end + 2 * TOLERANCE)
            bound(setting, vehicle, stops, number)
        find_free_seat(vehicle, stops, number)
        if now > vehicle.last_call + TOLERANCE:
            vehicle.base_free = np.inf
