"""The figures that every run has, worked out from its tables alone."""

from collections.abc import Sequence

import numpy as np

from ...agents.operators.account import REWARD
from ...environment.choice.modes import CAR
from ...mechanisms.figures import Figures, Ratio, Total
from ...runtime.arrays import TOLERANCE, Flags
from .tables.rows import Rows, Table


def figures_of(tables: Sequence[Table], per_distance: float, co2: float, has_fleet: bool) -> Figures:
    """Return the figures of the trips, legs, payments and, where the result has them, vehicles."""
    trips, legs, payments, *vehicles = (Rows(table, "day") for table in tables)

    served, direct = trips["served"], np.nan_to_num(trips["direct_distance"])
    riders = served & (trips["role"] == "rider")
    distance, by_fleet = legs["distance"], legs["fleet"]
    solo = direct[~served].sum() + trips["driven_alone"].sum()
    alone, driven = direct.sum(), distance.sum() + solo
    fleet_distance = distance[by_fleet].sum()
    fleet_cost = per_distance * fleet_distance + sum(each["cost_per_day"].sum() for each in vehicles)
    amount = payments["amount"]
    takings = amount[(payments["payee"] == "centre")].sum()
    outlay = amount[(payments["payer"] == "centre")].sum()
    waits = trips["pickup"] - np.maximum(trips["earliest"], trips["announce"])
    detours = trips["detour"] if trips.has("detour") else trips["dropoff"] - trips["pickup"] - trips["direct_time"]
    heads = trips["passengers"] if trips.has("passengers") else np.ones(len(trips))
    # Every leg has its riders, and the rest of the distance is people in their own cars.
    own_way = np.where(served, np.where(riders, 0.0, trips["distance"]), direct) + trips["driven_alone"]
    usual = trips["usual_cost" if trips.has("usual_cost") else "cost_alone"]  # release 0.1.0 knew only the car
    saved, priced = usual - trips["cost"], served & (usual > 0)

    figures: Figures = {
        "trips": Total(len(trips)),
        "served": Total(int(served.sum())),
        "success_pct": Ratio(100 * int(served.sum()), len(trips)),
        "distance_alone": Total(alone),
        "distance_driven": Total(driven),
        "distance_saved": Total(alone - driven),
        "distance_saved_pct": Ratio(100 * (alone - driven), alone),
        "centre_balance": Total(takings - outlay - fleet_cost),
        "mean_wait": Ratio(np.maximum(waits[riders], 0.0).sum(), int(riders.sum())),
        "mean_detour": Ratio(detours[served].sum(), int(served.sum())),
        "mean_fare": Ratio(trips["payment"][riders].sum(), int(riders.sum())),
        "occupancy": Ratio((distance * legs["riders"]).sum() + (heads * own_way).sum(), driven),
        "cost_saved": Total(np.nansum(saved) - fleet_cost),
        "own_saving_pct": Ratio(100 * ((saved - trips["payment"])[priced] / usual[priced]).sum(), int(priced.sum())),
        "co2_saved": Total(co2 * (alone - driven)),
        **_stranded(trips, riders),
    }
    if trips.has("gain"):
        gain, usual_distance = trips["gain"], np.nan_to_num(trips["usual_car_distance"])
        net = usual_distance[served].sum() - distance.sum() - trips["driven_alone"].sum()
        from_car = riders & (trips["usual_mode"] == CAR)
        figures |= {
            "total_gain": Total(gain.sum()),
            "worse_off_pct": Ratio(100 * int((gain < -TOLERANCE).sum()), int(served.sum())),
            "net_distance_saved": Total(net),
            "net_co2_saved": Total(co2 * net),
            "from_car_pct": Ratio(100 * int(from_car.sum()), int(riders.sum())),
            "rewards": Total(amount[(payments["purpose"] == REWARD)].sum()),
        }
    if has_fleet:
        carried = trips["fleet"]
        figures |= {
            "fleet_served": Total(int(carried.sum())),
            "fleet_distance": Total(fleet_distance),
            "fleet_cost": Total(fleet_cost),
            "welfare": Ratio(direct[carried].sum(), fleet_cost),
        }
        if vehicles:
            empty = distance[by_fleet & (legs["riders"] == 0)].sum()
            to_depots, occupied, in_service = (
                np.nansum(vehicles[0][name]) for name in ("distance_to_depot", "occupied_time", "service_time")
            )
            figures |= {
                "fleet_cost_per_trip": Ratio(fleet_cost, int(carried.sum())),
                "fleet_utilisation_pct": Ratio(100 * occupied, in_service),
                "fleet_empty_distance": Total(empty),
                "fleet_empty_pct": Ratio(100 * empty, fleet_distance),
                "distance_to_depots": Total(to_depots),
            }
    return figures


def _stranded(trips: Rows, riders: Flags) -> Figures:
    """Those who rode out and then got no ride home."""
    rode_out, left = riders & (trips["way"] == "out"), (trips["way"] == "home") & ~trips["served"]
    stranded = 0
    if rode_out.any() and left.any():
        person = trips.keys("person")
        stranded = int(np.bincount(person[left], minlength=person.max() + 1)[person[rode_out]].sum())
    return {"stranded": Total(stranded), "stranded_pct": Ratio(100 * stranded, int(rode_out.sum()))}
