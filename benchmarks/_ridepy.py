# mypy: ignore-errors
"""Run by `fleets.py` in RidePy's own environment: read a task, say so, wait for the word, and simulate."""

import json
import time


def main():
    from ridepy.data_structures_cython import TransportationRequest
    from ridepy.fleet_state import SlowSimpleFleetState
    from ridepy.util.dispatchers_cython import BruteForceTotalTravelTimeMinimizingDispatcher
    from ridepy.util.spaces_cython import Manhattan2D
    from ridepy.vehicle_state_cython import VehicleState

    task = json.loads(input())
    space = Manhattan2D(task["speed"])
    print("ready", flush=True)
    input()
    began = time.process_time()
    fleet = SlowSimpleFleetState(
        initial_locations=dict(enumerate(map(tuple, task["starts"]))),
        vehicle_state_class=VehicleState,
        space=space,
        dispatcher=BruteForceTotalTravelTimeMinimizingDispatcher(space.loc_type),
        seat_capacities=task["seats"],
    )
    requests = (
        TransportationRequest(number, made, (x, y), (to_x, to_y), made, latest_departure, made, latest_arrival)
        for number, (x, y, to_x, to_y, made, latest_departure, latest_arrival) in enumerate(task["requests"])
    )
    served = sum(event["event_type"] == "DeliveryEvent" for event in fleet.simulate(requests))
    cpu = time.process_time() - began
    print(f"{100 * served / len(task['requests']):.1f}% served; in its own process, {cpu:.2f} s of processor time")


if __name__ == "__main__":
    main()
