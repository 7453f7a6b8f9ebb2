"""Who lives in each zone at the end of a run, and how many of them are members."""

from typing import Any

import numpy as np
import pandas as pd

from ....environment.cities.crs import LONLAT, transform
from ....environment.cities.zones import ZonesSettings
from ....environment.cities.zones.positions import read_positions
from ....runtime.arrays import Ints, Points, Texts
from ....runtime.errors import InputError, warn


def residents(people: pd.DataFrame) -> pd.DataFrame:
    return people[people["left"].isna()].reset_index(drop=True)


def counts_by_zone(people: pd.DataFrame, zone: Ints, names: Texts) -> pd.DataFrame:
    """Return a row for each of `names`. `zone` is each person's position among them, or -1."""
    joined, quit = (people[day].notna().to_numpy() for day in ("joined", "quit"))
    groups = {"residents": np.ones(len(zone), bool), "members": joined & ~quit, "quit": quit, "never_joined": ~joined}
    table = pd.DataFrame(
        {"zone": names}
        | {name: np.bincount(zone[who & (zone >= 0)], minlength=len(names)) for name, who in groups.items()}
    )
    return table.assign(members_pct=100 * table["members"] / table["residents"].where(table["residents"] > 0))


def own_zones(path: str, field: str | None, homes: Points) -> tuple[Texts, Any, str, Ints]:
    """Return a GIS file's zones, their polygons, its coordinate system, and the zone of each of these homes."""
    from ....environment.cities.zones.polygons import Polygons

    zones = read_positions(ZonesSettings(zones=path, columns={"zone": field} if field else {}))
    if zones.shapes is None or (crs := LONLAT if zones.lonlat else zones.crs) is None:
        raise InputError(f"{path}: adoption is counted in polygons, of a file that names its coordinate system")
    zone = Polygons(zones.shapes, zones.lonlat, reach=1e-12).holding(transform(homes, LONLAT, crs))
    if outside := int((zone < 0).sum()):
        warn(f"{path}: {outside:,} of the {len(zone):,} residents live in none of these zones, and are not counted")
    return zones.zones, zones.shapes, crs, zone
