"""ridelab: a laboratory for ride-sharing markets. These names are the public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ridelab.simulation.results import presenting as _presenting

if TYPE_CHECKING:
    from ridelab.agents import AutonomousVehicle, Driver, InformationCentre, Rider
    from ridelab.experiments.audit.auditing import Audit, audit
    from ridelab.experiments.decisions.deciding import fit, optimise, sensitivity
    from ridelab.experiments.decisions.result import Fit, Optimum, Sensitivity
    from ridelab.experiments.decisions.runner import Stopped
    from ridelab.experiments.loading import load
    from ridelab.experiments.sweeps.result import SweepResult
    from ridelab.experiments.sweeps.sweeping import sweep
    from ridelab.runtime.errors import InputError, InputWarning, VerificationError
    from ridelab.runtime.settings import UsedWith
    from ridelab.simulation.model import RideModel
    from ridelab.simulation.results.result import Result
    from ridelab.simulation.running import run
    from ridelab.simulation.scenario.plug_ins import register
    from ridelab.simulation.scenario.scenario import Scenario

__all__ = [
    "Audit",
    "AutonomousVehicle",
    "Driver",
    "Fit",
    "InformationCentre",
    "InputError",
    "InputWarning",
    "Optimum",
    "Result",
    "RideModel",
    "Rider",
    "Scenario",
    "Sensitivity",
    "Stopped",
    "SweepResult",
    "UsedWith",
    "VerificationError",
    "audit",
    "fit",
    "load",
    "optimise",
    "register",
    "run",
    "sensitivity",
    "sweep",
]

# Importing Mesa takes seconds, so each name is fetched when it is first used.
_HOMES = {
    "Audit": "experiments.audit.auditing",
    "AutonomousVehicle": "agents",
    "Driver": "agents",
    "Fit": "experiments.decisions.result",
    "InformationCentre": "agents",
    "InputError": "runtime.errors",
    "InputWarning": "runtime.errors",
    "Optimum": "experiments.decisions.result",
    "Result": "simulation.results.result",
    "RideModel": "simulation.model",
    "Rider": "agents",
    "Scenario": "simulation.scenario.scenario",
    "Sensitivity": "experiments.decisions.result",
    "Stopped": "experiments.decisions.runner",
    "SweepResult": "experiments.sweeps.result",
    "UsedWith": "runtime.settings",
    "VerificationError": "runtime.errors",
    "audit": "experiments.audit.auditing",
    "fit": "experiments.decisions.deciding",
    "load": "experiments.loading",
    "optimise": "experiments.decisions.deciding",
    "register": "simulation.scenario.plug_ins",
    "run": "simulation.running",
    "sensitivity": "experiments.decisions.deciding",
    "sweep": "experiments.sweeps.sweeping",
}


def _presenter() -> _presenting.Presenter:
    from ridelab.reports import presenting

    return presenting


_presenting.Presentable._presenter = _presenter


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ridelab' has no attribute {name!r}")
    return getattr(import_module(f"ridelab.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
