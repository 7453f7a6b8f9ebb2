"""ridelab: a laboratory for ride-sharing markets. These names are the public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ridelab.environment.errors import InputError, InputWarning
    from ridelab.simulation.audits.auditing import Audit, audit
    from ridelab.simulation.loading import load
    from ridelab.simulation.model import RideModel
    from ridelab.simulation.result import Result
    from ridelab.simulation.running import run
    from ridelab.simulation.scenario import Scenario
    from ridelab.simulation.sweeps.result import SweepResult
    from ridelab.simulation.sweeps.sweeping import sweep
    from ridelab.simulation.verification import VerificationError

__all__ = [
    "Audit",
    "InputError",
    "InputWarning",
    "Result",
    "RideModel",
    "Scenario",
    "SweepResult",
    "VerificationError",
    "audit",
    "load",
    "run",
    "sweep",
]

# Importing Mesa takes seconds, so each name is fetched when it is first used.
_HOMES = {
    "Audit": "simulation.audits.auditing",
    "InputError": "environment.errors",
    "InputWarning": "environment.errors",
    "Result": "simulation.result",
    "RideModel": "simulation.model",
    "Scenario": "simulation.scenario",
    "SweepResult": "simulation.sweeps.result",
    "VerificationError": "simulation.verification",
    "audit": "simulation.audits.auditing",
    "load": "simulation.loading",
    "run": "simulation.running",
    "sweep": "simulation.sweeps.sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ridelab' has no attribute {name!r}")
    return getattr(import_module(f"ridelab.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
