"""The columns that a trips file, an origin-destination table and a table of GPS traces may have."""

from ...runtime.errors import suggest
from .values import SUBJECTS

TIME_COLUMNS = ("announce", "earliest", "preferred", "latest_departure", "latest_arrival")
PLACE_COLUMNS = tuple(end + part for end in ("origin", "destination") for part in ("", "_x", "_y", "_lon", "_lat"))
PARTY_COLUMNS = ("passengers", "seats", "stop_time", "earliest_arrival")
COLUMNS = (
    *("id", "person", "day", "role", "usual_mode", "car_available"),
    *(*PLACE_COLUMNS, *TIME_COLUMNS, "return_earliest", *PARTY_COLUMNS, *SUBJECTS),
)
OF_A_MODE = ("_time", "_fare")
"""After a mode's name, these are further columns of a trips file."""
OD_COLUMNS = ("origin", "destination", "trips")
GPS_COLUMNS = ("person", "time", "lon", "lat")

COLUMNS_HELP = "Other headers, as ridelab's column name = the name in your file."


def check_columns(columns: dict[str, str], known: tuple[str, ...]) -> dict[str, str]:
    for name in columns:
        if name not in known and not (known is COLUMNS and name.endswith(OF_A_MODE)):
            raise ValueError(
                f"{name!r} is not one of ridelab's column names, which go on the left; {suggest(name, known)}"
            )
    return columns
