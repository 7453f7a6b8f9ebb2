"""Scenarios and running models as plain data: all that the dashboard knows of a simulation."""

from ...runtime.errors import InputError, VerificationError
from ...simulation.results.result import Result
from ...simulation.scenario.files import ScenarioLike, load_scenario
from ...simulation.scenario.scenario import Scenario
from .address import address_of, restored
from .conversation import TOPICS
from .downloads import given_keys, report_file, result_archive, scenario_file, uploaded_files
from .editing import Bench, is_ready, is_shared, ready_scenarios, registered
from .form import form, mechanisms
from .importing import from_scenario_file, from_trips
from .notes import notes_so_far
from .playback import Playback
from .questions import Question, choices, question

__all__ = [
    "TOPICS",
    "Bench",
    "InputError",
    "Playback",
    "Question",
    "Result",
    "Scenario",
    "ScenarioLike",
    "VerificationError",
    "address_of",
    "choices",
    "form",
    "from_scenario_file",
    "from_trips",
    "given_keys",
    "is_ready",
    "is_shared",
    "load_scenario",
    "mechanisms",
    "notes_so_far",
    "question",
    "ready_scenarios",
    "registered",
    "report_file",
    "restored",
    "result_archive",
    "scenario_file",
    "uploaded_files",
]
