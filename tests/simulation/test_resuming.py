"""A stopped run goes on to the very result of an unbroken one."""

import errno
import os
import random
import shutil
from contextlib import contextmanager
from typing import ClassVar

import numpy as np
import pandas as pd
import pytest

import ridelab
from ridelab.agents.adoption.rule import AdoptionRule, AdoptionSettings
from ridelab.agents.behaviours.behaviour import Behaviour
from ridelab.agents.behaviours.settings import BehaviourSettings
from ridelab.cli import main
from ridelab.mechanisms.greedy import Greedy, GreedySettings
from ridelab.mechanisms.messages import Reject
from ridelab.reports.reporting import report
from ridelab.runtime.errors import noting
from ridelab.simulation import keeping_days
from ridelab.simulation.model import RideModel
from ridelab.simulation.scenario.tables import REGISTRIES

SMALL = {"days": 6, "demand.people": 100, "demand.zones": 30, "centre.horizon": "static"}
ADOPTION = {"adoption.innovation": 0.4, "adoption.goodwill": 2, "adoption.turnover": 0.1, "adoption.comeback": 0.5}
BUDGET = {"incentives.rider": 1, "incentives.budget": 100, "behaviour.refuse_losses": True}
CHOICE = {"days": 6, "demand.people": 300, "demand.zones": 20, "choice.stranger": 0, "choice.reconsider": 0.3}
CHOICE |= {"modes.car.fare": 1, "adoption.turnover": 0.02, "record.choices": True}
CASES = {
    "adoption": ("commuters", SMALL | ADOPTION | {"record.messages": True}),
    "no trips kept": ("commuters", SMALL | ADOPTION | {"record.trips": False}),
    "acquaintances": ("commuters", SMALL | ADOPTION | {"behaviour.backup": "met"}),
    "ratings": ("auction", {"days": 6, "demand.people": 40, "behaviour.star_liking": 1}),
    "budget": ("commuters", SMALL | BUDGET),
    "fleet": ("city", {"days": 6, "demand.people": 60}),
    "launch": ("launch", {"days": 6, "demand.people": 100, "launch": [{"to_day": 2, "set": {"incentives.rider": 1}}]}),
    "choice": ("town", CHOICE),
    "nobody, with choice": ("town", CHOICE | {"demand.people": 0}),
    "nobody": ("commuters", SMALL | {"demand.people": 0}),
}


@pytest.fixture(autouse=True)
def _every_day_is_saved(monkeypatch):
    monkeypatch.setattr(keeping_days, "_WORK_PER_SAVE", 0)
    for registry in REGISTRIES.values():
        monkeypatch.setattr(registry, "registered", dict(registry.registered))


@contextmanager
def watching(stop_on=None, error=KeyboardInterrupt):
    """Yield the days that are run. The run breaks at the end of `stop_on`, before that day is entered."""
    days, end_day = [], RideModel._end_day

    def end(model):
        if model.today.number == stop_on:
            raise error
        days.append(model.today.number)
        end_day(model)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(RideModel, "_end_day", end)
        yield days


def stop(out, on, name="commuters", changes=SMALL, **options):
    with watching(on), noting() as notes, pytest.raises(KeyboardInterrupt):
        ridelab.run(name, set=changes, out=out, **options)
    return notes


def finish(out, name="commuters", changes=SMALL, **options):
    """Return the days that had to be run, and the notes."""
    with watching() as days, noting() as notes:
        ridelab.run(name, set=changes, out=out, **options)
    return days, " ".join(notes)


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_as_unbroken(out, name="commuters", changes=SMALL):
    with noting():
        unbroken = ridelab.run(name, set=changes).save(out.with_name("unbroken"))
    assert files(out) == files(unbroken)


def kept(out):
    with pytest.warns(ridelab.InputWarning, match="has not ended"):
        return ridelab.load(out)


@pytest.mark.parametrize("case", CASES)
def test_a_run_stopped_twice_ends_as_an_unbroken_one(tmp_path, case):
    for day in (3, 5):
        stop(tmp_path / "out", day, *CASES[case])
    assert finish(tmp_path / "out", *CASES[case])[0] == [5, 6]
    assert_as_unbroken(tmp_path / "out", *CASES[case])


def test_a_stopped_run_loads_as_a_shorter_one_and_has_a_report(tmp_path):
    name, changes = CASES["adoption"]
    assert "3 days kept" in stop(tmp_path, 4, name, changes)[-1]
    result, shorter = kept(tmp_path), ridelab.run(name, set=changes | {"days": 3})
    result.verify()
    assert (result.summary, result.scenario) == (shorter.summary, shorter.scenario)
    for table in shorter.tables.keys() - {"people"}:
        pd.testing.assert_frame_equal(result.tables[table], shorter.tables[table], check_exact=True)
    with noting():
        assert "3 of its 6 days" in report(tmp_path).read_text("utf-8")
    finish(tmp_path, name, changes)
    assert not (tmp_path / "report.html").exists()


def test_short_days_are_saved_together_and_none_is_lost_at_a_limit(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(keeping_days, "_WORK_PER_SAVE", 1e9)
    words = ["run", "commuters", "--out", str(tmp_path / "out"), *(f"--set={k}={v}" for k, v in SMALL.items())]
    with watching(5, ridelab.InputError("too large")), pytest.raises(SystemExit, match="2"):
        main(words)
    assert "4 days kept" in capsys.readouterr().err
    assert len(list(tmp_path.glob("out/unfinished/trips-*"))) == 2
    assert kept(tmp_path / "out").trips["day"].unique().tolist() == [1, 2, 3, 4]
    stop(tmp_path / "out", 3)  # while it runs those days again, they stay
    assert len(kept(tmp_path / "out").days) == 4
    with pytest.raises(SystemExit, match="0"):
        main(words)
    assert_as_unbroken(tmp_path / "out")


def test_a_kill_at_any_write_leaves_a_run_that_goes_on(tmp_path, monkeypatch):
    changes, copies, replace = SMALL | {"days": 3}, [], os.replace

    def copy_first(source, target):
        copies.append(shutil.copytree(tmp_path / "out", tmp_path / f"killed {len(copies)}"))
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", copy_first)
        finish(tmp_path / "out", changes=changes)
    assert len(copies) > 10
    for copy in copies:
        finish(copy, changes=changes, overwrite=(copy / "incoming").exists())
        assert files(copy) == files(tmp_path / "out")


class Tired(Behaviour):
    """Refuses every third day, by each person's count and its own."""

    class Settings(BehaviourSettings):
        kind: str = "tired"

    mornings = 0

    def on_day_start(self, person):
        self.mornings += 1
        person.memory.setdefault("days", []).append((self.mornings, np.float64(0.1)))

    def on_questions(self, person, questions):
        if sum(count for count, _ in person.memory["days"]) % 3:
            return questions
        for question in questions:
            person.send(Reject(question.trip, "tired"))
        return []


class Patient(AdoptionRule):
    class Settings(AdoptionSettings):
        kind: str = "patient"

    def joining(self, people):
        return people.luck < 0.5

    def quitting(self, people):
        self.memory["failures"] = self.memory.get("failures", 0) + people.unserved
        return self.memory["failures"] > 4


class Shrinking(Greedy):
    """Makes fewer pairs at each clearing of the run."""

    class Settings(GreedySettings):
        kind: str = "shrinking"

    def plan(self, market, choices):
        return super().plan(market, choices)[: max(30 - 4 * self.count(), 0)]

    def count(self):
        self.terms.memory["plans"] = self.terms.memory.get("plans", 0) + 1
        return self.terms.memory["plans"]


class InASet(Shrinking):
    def count(self):
        (plans := self.terms.memory.setdefault("plans", set())).add(len(plans))
        return len(plans)


class InItsClass(Shrinking):
    plans: ClassVar = []

    def count(self):
        self.plans.append(1)
        return len(self.plans)


class InTheGlobalGenerator(Shrinking):
    def count(self):
        return random.randrange(7)


OWN = SMALL | {"mechanism.kind": "shrinking", "mechanism.round_trips": "separate"}


def test_what_plug_ins_remember_is_restored(tmp_path):
    for plug_in in (Tired, Patient, Shrinking):
        ridelab.register(plug_in)
    changes = OWN | {"behaviours.tired": True, "adoption.kind": "patient", "adoption.turnover": 0.1}
    stop(tmp_path / "out", 3, changes=changes)
    assert finish(tmp_path / "out", changes=changes)[0] == [3, 4, 5, 6]
    assert_as_unbroken(tmp_path / "out", changes=changes)


@pytest.mark.parametrize("plug_in", [InASet, InItsClass, InTheGlobalGenerator])
def test_a_plug_in_that_cannot_be_saved_is_replayed(tmp_path, plug_in):
    def as_in_a_new_process():
        InItsClass.plans.clear()
        random.seed(1)

    ridelab.register(plug_in)
    as_in_a_new_process()
    assert "replayed from day 1" in " ".join(stop(tmp_path / "out", 4, changes=OWN))
    assert len(kept(tmp_path / "out").days) == 3
    as_in_a_new_process()
    assert finish(tmp_path / "out", changes=OWN)[0] == [1, 2, 3, 4, 5, 6]
    as_in_a_new_process()
    assert_as_unbroken(tmp_path / "out", changes=OWN)


def test_other_settings_never_replace_the_days_unasked(tmp_path):
    stop(tmp_path, 3)
    with pytest.raises(ridelab.InputError, match=r"2 days of a stopped run with other settings.*--overwrite"):
        finish(tmp_path, seed=9)
    with pytest.raises(ridelab.InputError, match="stopped run"):
        kept(tmp_path).save(tmp_path)
    with pytest.raises(ridelab.InputError, match="stopped run"):
        ridelab.sweep("commuters", out=tmp_path)
    stop(tmp_path, 1, seed=9, overwrite=True)
    assert len(kept(tmp_path).days) == 2
    assert finish(tmp_path, seed=9, overwrite=True)[0] == [1, 2, 3, 4, 5, 6]


def test_an_earlier_result_stays_until_the_new_one_is_whole(tmp_path):
    finish(tmp_path, seed=9)
    stop(tmp_path, 3, overwrite=True)
    assert kept(tmp_path).scenario["seed"] == 9
    assert finish(tmp_path, overwrite=True)[0] == [3, 4, 5, 6]


def test_an_edited_input_starts_the_run_again(tmp_path):
    trips = "role,origin_x,origin_y,destination_x,destination_y,earliest\ndriver,0,0,9,0,420\nrider,{},0,8,0,425\n"
    scenario = {"days": 3, "demand": {"kind": "file", "path": str(tmp_path / "trips.csv")}}
    (tmp_path / "trips.csv").write_text(trips.format(2))
    stop(tmp_path / "out", 3, scenario, {})
    (tmp_path / "trips.csv").write_text(trips.format(3))
    assert "starts again" in finish(tmp_path / "out", scenario, {})[1]
    assert ridelab.load(tmp_path / "out").days["distance_saved"].tolist() == [5, 5, 5]


def test_damaged_days_are_never_used(tmp_path):
    stop(out := tmp_path / "out", 3)
    whole = (manifest := out / "unfinished/days.json").read_text()
    manifest.write_text(whole.replace('"state_day":2', '"state_day":1'))
    for use in (ridelab.load, finish):
        with pytest.raises(ridelab.InputError, match=r"days\.json is not as it was saved"):
            use(out)
    manifest.write_text(whole)
    next(out.glob("unfinished/legs-*")).write_text("x")
    assert finish(out)[0] == [1, 2, 3, 4, 5, 6]
    assert_as_unbroken(out)


def test_a_disk_that_is_full_for_a_while_stops_nothing(tmp_path, monkeypatch):
    faults, replace = [OSError(errno.ENOSPC, "No space left on device")], os.replace

    def fail_once(source, target):
        if faults and "trips-2" in str(target):
            raise faults.pop()
        replace(source, target)

    monkeypatch.setattr(os, "replace", fail_once)
    assert "No space left" in " ".join(stop(tmp_path / "out", 5))
    finish(tmp_path / "out")
    assert_as_unbroken(tmp_path / "out")


def test_a_run_that_fails_on_its_first_day_leaves_no_folder(tmp_path):
    stop(tmp_path / "new/out", 1)
    assert not list(tmp_path.iterdir())
