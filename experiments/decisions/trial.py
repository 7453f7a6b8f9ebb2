"""Which figures a scenario has. A Dask scheduler imports this file too, so the simulator is imported late."""

from ...runtime.errors import noting
from ..sweeps.jobs import Cargo, Done, Job
from ..sweeps.tasks import recorded, scenario_of


def figure_names(job: Job, cargo: Cargo) -> Done:
    """Try one day under each of the scenario's rules, and return the names in the summary and in the days table."""
    from ...simulation.running import run_to_end

    def work() -> Done:
        scenario = scenario_of(job, cargo)
        names: dict[str, list[str]] = {"summary": [], "days": []}
        for day in scenario.rule_changes():
            if day <= (scenario.days or day):
                in_force = [each.model_dump() | {"from_day": 1} for each in scenario.launch if each.holds_on(day)]
                with noting():  # what holds of one day need not hold of the run
                    result = run_to_end(scenario.with_settings({"days": 1} | ({"launch": in_force} if day > 1 else {})))
                names = {"summary": [*names["summary"], *result.summary], "days": [*names["days"], *result.days]}
        return Done({"names": names})

    return recorded(work, job, cargo)
