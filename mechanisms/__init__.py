"""The rules of each market: messages in, messages out. These names are what a mechanism of your own is built from."""

from ..environment.demand.trips import DRIVER, EITHER, RIDER
from .figures import Ratio, Total
from .fleets.fleet import Fleet, Insertion, VehicleState
from .fleets.mechanism import FleetMechanism
from .market import Market
from .mechanism import Mechanism, MechanismSettings, Outcome
from .messages import (
    CENTRE,
    DROPOFF,
    HOME,
    NOBODY,
    OFF_DUTY,
    PASS,
    PICKUP,
    Accept,
    Bid,
    CallForBids,
    Charge,
    Confirmation,
    Dispatch,
    Itinerary,
    Menu,
    Option,
    Proposal,
    Quote,
    Refusal,
    Reject,
    Ride,
    Status,
    Stop,
    Withdrawal,
)
from .offers import rides_offered
from .pairs.feasible import Pairs
from .pairs.mechanism import PairMechanism, PairSettings
from .pairs.round_trips import Candidates
from .registry import register
from .terms import Terms

__all__ = [
    "CENTRE",
    "DRIVER",
    "DROPOFF",
    "EITHER",
    "HOME",
    "NOBODY",
    "OFF_DUTY",
    "PASS",
    "PICKUP",
    "RIDER",
    "Accept",
    "Bid",
    "CallForBids",
    "Candidates",
    "Charge",
    "Confirmation",
    "Dispatch",
    "Fleet",
    "FleetMechanism",
    "Insertion",
    "Itinerary",
    "Market",
    "Mechanism",
    "MechanismSettings",
    "Menu",
    "Option",
    "Outcome",
    "PairMechanism",
    "PairSettings",
    "Pairs",
    "Proposal",
    "Quote",
    "Ratio",
    "Refusal",
    "Reject",
    "Ride",
    "Status",
    "Stop",
    "Terms",
    "Total",
    "VehicleState",
    "Withdrawal",
    "register",
    "rides_offered",
]
