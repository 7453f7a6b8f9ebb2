"""Read-only views of a running model, as plain data: all that the dashboard knows of a simulation."""

from ...environment.errors import InputError, VerificationError
from ...simulation.scenario.files import ScenarioLike, load_scenario
from ...simulation.scenario.scenario import Scenario
from .conversation import TOPICS
from .downloads import result_archive, scenario_file
from .editing import Bench, is_shared, ready_scenarios
from .form import form, mechanisms, upload_form
from .notes import notes_so_far
from .playback import Playback

__all__ = [
    "TOPICS",
    "Bench",
    "InputError",
    "Playback",
    "Scenario",
    "ScenarioLike",
    "VerificationError",
    "form",
    "is_shared",
    "load_scenario",
    "mechanisms",
    "notes_so_far",
    "ready_scenarios",
    "result_archive",
    "scenario_file",
    "upload_form",
]
