"""Invented trips, under the headers and in the notations of files that people have."""

import numpy as np
import pandas as pd

ROWS = 60
_rng = np.random.default_rng(0)
START, END = (-97.74 + 30.27j + _rng.normal(0, 0.025, (ROWS, 2)) @ [1, 1j] for _ in range(2))
A, B, C, D = (np.round(part, 5) for part in (START.real, START.imag, END.real, END.imag))
KM = np.hypot((C - A) * 111.195 * np.cos(np.radians(30.27)), (D - B) * 111.195)
LEAVE = pd.Series(pd.Timestamp("2026-03-04 07:00") + pd.to_timedelta(np.sort(_rng.integers(7200, size=ROWS)), "s"))
ARRIVE = LEAVE + pd.to_timedelta(np.round(1.4 * KM / 24 * 3600), "s")  # 1.4 times the straight line, at 24 km/h
NUMBERS = np.arange(ROWS) + 100


def minutes(count):
    return pd.Timedelta(minutes=count)


def clock(times):
    return times.dt.strftime("%H:%M")


def cycle(*values):
    return np.resize(np.array(values, object), ROWS)


def ends(*headers):
    """Longitude and latitude of the origin, and then of the destination."""
    return dict(zip(headers, (A, B, C, D), strict=True))


def lat_first(*headers):
    return dict(zip(headers, (B, A, D, C), strict=True))


# Each has its columns, and the keys that a person would write for them.
FILES = {
    "taxis": (
        {"tpep_pickup_datetime": LEAVE, "tpep_dropoff_datetime": ARRIVE, "passenger_count": cycle(1, 1, 2)}
        | {"trip_distance": 1.4 * KM / 1.609344, "fare_amount": 3 + 2 * 1.4 * KM / 1.609344, "RateCodeID": 1}
        | ends("pickup_longitude", "pickup_latitude", "dropoff_longitude", "dropoff_latitude"),
        {"demand.columns.earliest": "tpep_pickup_datetime", "demand.columns.passengers": "passenger_count"}
        | {"city.unit": "mi", "city.circuity": 1.4, "city.speed": 15, "modes.taxi.fare_per_distance": 2}
        | {"demand.columns.latest_arrival": None, "demand.bad_rows": None, "mechanism.kind": "insertion"},
    ),
    "portal": (
        {"Trip ID": NUMBERS, "Taxi ID": cycle("a", "b")}
        | {"Trip End Timestamp": ARRIVE.dt.strftime("%m/%d/%Y %I:%M:%S %p"), "Trip Seconds": 600}
        | {"Trip Start Timestamp": (LEAVE + pd.to_timedelta(NUMBERS % 2, "D")).map("{:%m/%d/%Y %I:%M:%S %p}".format)}
        | {"Pickup Community Area": 8, "Dropoff Community Area": 32, "Fare": "$9.25"}
        | ends(*(f"{end} Centroid {axis}" for end in ("Pickup", "Dropoff") for axis in ("Longitude", "Latitude"))),
        {"demand.columns.earliest": "Trip Start Timestamp", "demand.date_order": "mdy", "demand.columns.id": "Trip ID"},
    ),
    "ride-hailing": (
        {"completed_on": ARRIVE.map("{:%Y-%m-%dT%H:%M:%S}-06:00".format), "rider_id": cycle(1, 2, 3), "driver_id": 7}
        | {"started_on": LEAVE.map("{:%Y-%m-%dT%H:%M:%S}-06:00".format), "distance_travelled": 1400 * KM}
        | {"created_date": (LEAVE - minutes(5)).map("{:%Y-%m-%dT%H:%M:%S}-06:00".format), "rate": 1.2}
        | dict(reversed(ends(*(f"{e}_location_{a}" for e in ("start", "end") for a in ("long", "lat"))).items())),
        {"demand.columns.earliest": "created_date", "city.circuity": 1.4, "city.unit": None, "city.speed": 24}
        | {"demand.ignore": ["rate"], "demand.columns.person": None},
    ),
    "milliseconds": (
        {
            "orderId": NUMBERS,
            "requestedAt": LEAVE.astype("datetime64[ms]").astype(int),
            "status": cycle("ok", "cancelled"),
        }
        | lat_first("originLat", "originLng", "destLat", "destLng"),
        {"demand.columns.earliest": "requestedAt", "demand.columns.id": "orderId"},
    ),
    "bookings": (
        {"Booking ref": NUMBERS, "Day": "Wednesday", "Date": "14/03/2026", "Booked at": "12/03/2026 16:20"}
        | {"Actual pickup": clock(LEAVE + minutes(3)), "Requested pick-up time": clock(LEAVE), "Pax": cycle(1, 2)}
        | {"Appointment time": clock(LEAVE + minutes(60)), "From": "1 High St", "To": "Clinic"}
        | lat_first("From lat", "From lon", "To lat", "To lon"),
        {"demand.columns.earliest": "Requested pick-up time", "demand.columns.latest_arrival": "Appointment time"}
        | {"demand.columns.day": "Date", "demand.columns.passengers": "Pax", "demand.columns.announce": "Booked at"},
    ),
    "diary": (
        {"Booking Date": "01/03/2026", "Booking Time": "16:00", "Travel Date": cycle("02/03/2026", "03/03/2026")}
        | {"Time": clock(LEAVE), "Trip time": "0:12"}
        | lat_first("PickupLat", "PickupLong", "DropLat", "DropLong"),
        {"demand.columns.earliest": "Time", "demand.columns.day": "Travel Date", "demand.columns.announce": None}
        | {"demand.date_order": "dmy"},
    ),
    "rounded": (
        {"ORIGINDATETIME": LEAVE.dt.floor("h"), "DESTINATIONDATETIME": ARRIVE.dt.floor("h"), "DURATION": 195 * KM}
        | lat_first("ORIGIN_LATITUDE", "ORIGIN_LONGITUDE", "DESTINATION_LATITUDE", "DESTINATION_LONGITUDE"),
        {"demand.columns.earliest": "ORIGINDATETIME", "city.speed": 24},
    ),
    "form": (
        {"Timestamp": "1/20/2026 10:15:00", "Role": cycle("Nurse", "Porter", "Driver"), "Department": "A&E"}
        | {"How do you usually travel to work?": cycle("Car (alone)", "Car (alone)", "Bus", "Cycle")}
        | {"What time do you arrive at work?": cycle("8:00 AM", "9:00 AM"), "What time do you leave work?": "5:00 PM"}
        | {"Home Lng": A, "Home Lat": B, "Office Lng": -97.6, "Office Lat": 30.4},
        {"demand.columns.latest_arrival": "What time do you arrive at work?", "demand.ignore": ["Role"]}
        | {"demand.columns.return_earliest": "What time do you leave work?", "demand.columns.earliest": None}
        | {
            "demand.drivers": {
                "column": "How do you usually travel to work?",
                "equals": "car (alone)",
                "may_ride": True,
            }
        }
        | {"choice.shares": {"bus": 0.25, "bicycle": 0.25, "carpool": 0.05}, "mechanism.kind": "matching"},
    ),
    "shifts": (
        {"employee_id": NUMBERS, "has_car": cycle("Y", "N"), "spare seats": 2, "mode": cycle("car", "bus")}
        | {"shift_start": cycle("0600", "0830"), "shift_end": cycle("1400", "1700")}
        | {
            "home_x": 431000 + 1e5 * (A + 97.74),
            "home_y": 287000 + 1e5 * (B - 30.27),
            "site_x": 442000,
            "site_y": 29e4,
        },
        {"demand.columns.latest_arrival": "shift_start", "demand.columns.return_earliest": "shift_end"}
        | {"demand.time_unit": "hhmm", "city.length_unit": "m", "demand.columns.seats": "spare seats"}
        | {"demand.columns.usual_mode": "mode", "demand.columns.id": "employee_id"},
    ),
    "own": (
        {"id": NUMBERS, "role": cycle("driver", "rider"), "earliest": clock(LEAVE), "value": 9}
        | {"origin_lon": A, "origin_lat": B, "destination_lon": -97.6, "destination_lat": 30.4},
        {"mechanism.kind": "matching", "demand.ignore": None, "demand.drivers": None},
    ),
    "foreign": (
        {"": NUMBERS, "Abfahrt": LEAVE.dt.strftime("%d.%m.%Y %H:%M")}
        | lat_first("Breite1", "Länge1", "Breite2", "Länge2"),
        {"demand.columns.earliest": "Abfahrt"},
    ),
}
