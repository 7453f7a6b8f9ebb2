"""ridelab: a laboratory for ride-sharing markets. These names are the public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ridelab.simulation.results import presenting as _presenting

if TYPE_CHECKING:  # "as" tells type checkers that a name is exported
    from ridelab.agents import AutonomousVehicle as AutonomousVehicle
    from ridelab.agents import Driver as Driver
    from ridelab.agents import InformationCentre as InformationCentre
    from ridelab.agents import Rider as Rider
    from ridelab.experiments.audit.auditing import Audit as Audit
    from ridelab.experiments.audit.auditing import audit as audit
    from ridelab.experiments.decisions.deciding import fit as fit
    from ridelab.experiments.decisions.deciding import optimise as optimise
    from ridelab.experiments.decisions.deciding import sensitivity as sensitivity
    from ridelab.experiments.decisions.result import Fit as Fit
    from ridelab.experiments.decisions.result import Optimum as Optimum
    from ridelab.experiments.decisions.result import Sensitivity as Sensitivity
    from ridelab.experiments.decisions.runner import Stopped as Stopped
    from ridelab.experiments.loading import load as load
    from ridelab.experiments.sweeps.result import SweepResult as SweepResult
    from ridelab.experiments.sweeps.sweeping import sweep as sweep
    from ridelab.runtime.errors import InputError as InputError
    from ridelab.runtime.errors import InputWarning as InputWarning
    from ridelab.runtime.errors import VerificationError as VerificationError
    from ridelab.runtime.settings import UsedWith as UsedWith
    from ridelab.simulation.model import RideModel as RideModel
    from ridelab.simulation.results.result import Result as Result
    from ridelab.simulation.running import run as run
    from ridelab.simulation.scenario.plug_ins import register as register
    from ridelab.simulation.scenario.scenario import Scenario as Scenario

# Importing Mesa takes seconds, so each name is fetched when it is first used.
_HOMES = {
    "agents": ("AutonomousVehicle", "Driver", "InformationCentre", "Rider"),
    "experiments.audit.auditing": ("Audit", "audit"),
    "experiments.decisions.deciding": ("fit", "optimise", "sensitivity"),
    "experiments.decisions.result": ("Fit", "Optimum", "Sensitivity"),
    "experiments.decisions.runner": ("Stopped",),
    "experiments.loading": ("load",),
    "experiments.sweeps.result": ("SweepResult",),
    "experiments.sweeps.sweeping": ("sweep",),
    "runtime.errors": ("InputError", "InputWarning", "VerificationError"),
    "runtime.settings": ("UsedWith",),
    "simulation.model": ("RideModel",),
    "simulation.results.result": ("Result",),
    "simulation.running": ("run",),
    "simulation.scenario.plug_ins": ("register",),
    "simulation.scenario.scenario": ("Scenario",),
}
if not TYPE_CHECKING:  # a type checker would take a computed list for an empty one
    __all__ = sorted(name for names in _HOMES.values() for name in names)

    def __dir__() -> list[str]:
        return __all__


def _presenter() -> _presenting.Presenter:
    from ridelab.reports import presenting

    return presenting


_presenting.Presentable._presenter = _presenter


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
