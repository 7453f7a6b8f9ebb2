"""The figures that every run has, worked out from its tables alone."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...agents.cashier import REWARD
from ...environment.arrays import TOLERANCE, Floats
from ...environment.modes import CAR
from ...mechanisms.figures import Figures, Ratio, Total


def figures_of(tables: Sequence[pd.DataFrame], per_distance: float, co2: float, has_fleet: bool) -> Figures:
    """Return the figures of the trips, legs, payments and, where the result has them, vehicles."""
    trips, legs, payments, *vehicles = tables

    def column(name: str) -> Floats:
        return trips[name].to_numpy(np.float64)

    served, direct = trips["served"].to_numpy(np.bool_), np.nan_to_num(column("direct_distance"))
    riders = served & (trips["role"] == "rider").to_numpy()
    distance, by_fleet = legs["distance"].to_numpy(np.float64), legs["fleet"].to_numpy(np.bool_)
    solo = direct[~served].sum() + column("driven_alone").sum()
    alone, driven = direct.sum(), distance.sum() + solo
    fleet_distance = distance[by_fleet].sum()
    fleet_cost = per_distance * fleet_distance + sum(each["cost_per_day"].to_numpy().sum() for each in vehicles)
    amount = payments["amount"].to_numpy(np.float64)
    takings = amount[(payments["payee"] == "centre").to_numpy()].sum()
    outlay = amount[(payments["payer"] == "centre").to_numpy()].sum()
    waits = column("pickup") - np.maximum(column("earliest"), column("announce"))
    detours = column("detour") if "detour" in trips else column("dropoff") - column("pickup") - column("direct_time")
    heads = column("passengers") if "passengers" in trips else np.ones(len(trips))
    # Every leg has its riders, and the rest of the distance is people in their own cars.
    own_way = np.where(served, np.where(riders, 0.0, column("distance")), direct) + column("driven_alone")
    usual = column("usual_cost" if "usual_cost" in trips else "cost_alone")  # release 0.1.0 knew only the car
    saved, priced = usual - column("cost"), served & (usual > 0)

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
        "mean_fare": Ratio(column("payment")[riders].sum(), int(riders.sum())),
        "occupancy": Ratio((distance * legs["riders"].to_numpy()).sum() + (heads * own_way).sum(), driven),
        "cost_saved": Total(np.nansum(saved) - fleet_cost),
        "own_saving_pct": Ratio(100 * ((saved - column("payment"))[priced] / usual[priced]).sum(), int(priced.sum())),
        "co2_saved": Total(co2 * (alone - driven)),
        **_stranded(trips, riders),
    }
    if "gain" in trips:
        gain, usual_distance = column("gain"), np.nan_to_num(column("usual_car_distance"))
        net = usual_distance[served].sum() - distance.sum() - column("driven_alone").sum()
        from_car = riders & (trips["usual_mode"] == CAR).to_numpy()
        figures |= {
            "total_gain": Total(gain.sum()),
            "worse_off_pct": Ratio(100 * int((gain < -TOLERANCE).sum()), int(served.sum())),
            "net_distance_saved": Total(net),
            "net_co2_saved": Total(co2 * net),
            "from_car_pct": Ratio(100 * int(from_car.sum()), int(riders.sum())),
            "rewards": Total(amount[(payments["purpose"] == REWARD).to_numpy()].sum()),
        }
    if has_fleet:
        carried = trips["fleet"].to_numpy(np.bool_)
        figures |= {
            "fleet_served": Total(int(carried.sum())),
            "fleet_distance": Total(fleet_distance),
            "fleet_cost": Total(fleet_cost),
            "welfare": Ratio(direct[carried].sum(), fleet_cost),
        }
        if vehicles:
            empty = distance[by_fleet & (legs["riders"].to_numpy() == 0)].sum()
            to_depots, occupied, in_service = (
                np.nansum(vehicles[0][name].to_numpy())
                for name in ("distance_to_depot", "occupied_time", "service_time")
            )
            figures |= {
                "fleet_cost_per_trip": Ratio(fleet_cost, int(carried.sum())),
                "fleet_utilisation_pct": Ratio(100 * occupied, in_service),
                "fleet_empty_distance": Total(empty),
                "fleet_empty_pct": Ratio(100 * empty, fleet_distance),
                "distance_to_depots": Total(to_depots),
            }
    return figures


def _stranded(trips: pd.DataFrame, riders: np.typing.NDArray[np.bool_]) -> Figures:
    """Those who rode out and then got no ride home."""
    rode_out = riders & (trips["way"] == "out").to_numpy()
    stranded = 0
    if rode_out.any():
        left = (trips["way"] == "home").to_numpy() & ~trips["served"].to_numpy(np.bool_)
        keys = ["day", "person"]
        stranded = len(trips.loc[rode_out, keys].merge(trips.loc[left, keys]))
    return {"stranded": Total(stranded), "stranded_pct": Ratio(100 * stranded, int(rode_out.sum()))}
