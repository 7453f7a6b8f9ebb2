"""Running a study, and writing its report."""

import shlex
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from ..experiments.sweeps.store import STORE, Store
from ..experiments.sweeps.workers import Workers
from ..reports.assumptions import assumptions
from ..reports.page import write_report
from ..reports.parts import Bars, Code, Comparison, Fold, Lines, Notes, Part, Table
from ..reports.recipe import sweep_recipe
from ..runtime.errors import InputError, keeping, suggest, warn
from ..runtime.storage.folders import whole_file
from ..runtime.storage.locks import locked
from ..runtime.storage.manifests import FolderKind
from ..runtime.storage.spreadsheets import write_csv
from ..simulation.scenario.changes import dotted
from ..simulation.scenario.text import as_flags
from ..simulation.scenario.validation import checked
from ..simulation.usage import unused_in_words
from .catalogue import MODULES, studies
from .findings import as_plain
from .lab import Lab, ProgressBar
from .opening import finding

STUDY = FolderKind("study.json", "a study", kept=[STORE, "tables", "runs.csv"])


def conduct(
    name: str,
    folder: Path,
    workers: Workers,
    *,
    quick: bool = False,
    reps: int | None = None,
    scenario: str | None = None,
    changes: Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
    progress_bar: ProgressBar | None = None,
    on_part: Callable[[Part], None] | None = None,
    on_findings: Callable[[dict[str, Any]], None] | None = None,
) -> list[Part]:
    """Run a study, write its report in the folder, and give its parts."""
    known = studies()
    if name not in known:
        raise InputError(f"there is no study named {name!r}; {suggest(name, known)}")
    module = import_module(f".{MODULES[name]}", __package__)
    if (scenario is not None or changes) and not getattr(module, "ANY_SCENARIO", False):
        raise InputError(f"the study {name} has a scenario of its own, and takes no --scenario or --set")
    if options and not hasattr(module, "Options"):
        raise InputError(f"the study {name} has no options")
    if reps is not None and reps < 1:
        raise InputError(f"reps = {reps}: should be 1 or more")
    own = checked(module.Options, "option", options or {}) if hasattr(module, "Options") else None
    mark = partial(STUDY.begin, folder, {"study": name}, replace=True)
    lab = Lab(Store(folder), workers, quick, own, reps, scenario, changes or {}, before_runs=mark)
    lab.progress_bar = progress_bar or lab.progress_bar
    parts, is_paper_hidden = [], False
    with locked(folder):
        if STUDY.check(folder) and (former := STUDY.read(folder).get("study")) != name:
            raise InputError(f"{folder} holds the study {former}; choose another folder")
        with workers:
            for part in module.study(lab):
                if not isinstance(part, Part):
                    raise TypeError(f"{name} yielded a {type(part).__name__}, which is no part of a report")
                parts.append(_without_the_paper(part) if quick else part)
                is_paper_hidden |= parts[-1] is not part
                if on_part:
                    on_part(parts[-1])
        if is_paper_hidden:
            lab.opening.clear()  # it would say what agrees with the paper
        mark()
        _write_runs(folder, lab)
        notes = _notes(lab)
        scenarios = [scenario for each in lab.sweeps for scenario in each.scenarios]
        shown = [
            *finding(lab),
            notes,
            *map(_with_fitting_digits, parts),
            *assumptions(scenarios),
            *_recipe(name, lab, options or {}),
        ]
        title, subtitle = _heading(name, known[name].removesuffix(" For any scenario."), lab)
        sources = [scenarios, lab.chosen_scenario, lab.changes]
        write_report(folder, title, subtitle, shown, sources, with_tables=True)
    if on_findings:
        on_findings(as_plain(name, lab.findings, notes.notes, parts))
    return parts


def _without_the_paper(part: Part) -> Part:
    """Return a part with no published values: a quick run is so small that any gap to them would mislead."""
    if isinstance(part, Comparison):
        rows = [(label, None, ours) for label, _, ours in part.rows]
        return replace(part, rows=rows, note="A quick run is not compared with the paper.")
    if isinstance(part, Lines) and part.paper:
        return replace(part, paper={})
    return replace(part, paper={}) if isinstance(part, Bars) and part.paper else part


def _notes(lab: Lab) -> Notes:
    """Return the sweeps' notes, and warn of the user's own keys that no sweep used."""
    given = dict(dotted(lab.changes))
    causes = {key: cause for key, cause in lab.causes.items() if key in given or lab.chosen_scenario is not None}
    with keeping(notes := list(dict.fromkeys(note for each in lab.sweeps for note in each.notes))):
        for note in unused_in_words(causes):
            warn(note)
    return Notes(notes)


def _with_fitting_digits(part: Part) -> Part:
    """Return a table that states no digits of its own with those that suit each column."""
    return replace(part, digits="by column") if isinstance(part, Table) and part.digits == 2 else part


def _heading(name: str, about: str, lab: Lab) -> tuple[str, str]:
    """Return the title and the subtitle. A study of the user's scenario takes that one's title."""
    is_own = lab.sweeps and (lab.chosen_scenario is not None or "title" in lab.changes)
    title = lab.sweeps[0].scenarios[0].get("title") if is_own else None
    return (title, f"The study “{name}”. {about}") if title else (f"Study: {name}", about)


def _write_runs(folder: Path, lab: Lab) -> None:
    if lab.sweeps:
        runs = pd.concat({at: each.runs for at, each in enumerate(lab.sweeps, 1)}, names=["sweep"]).reset_index(0)
        varied = dict.fromkeys(key for each in lab.sweeps for setting in each.settings for key in setting)
        with whole_file(folder / "runs.csv") as draft:
            write_csv(runs[list(dict.fromkeys(["sweep", *varied, *runs]))].drop(columns="error"), draft)


def _recipe(name: str, lab: Lab, options: Mapping[str, Any]) -> Iterator[Part]:
    words = ["ridelab", "study", name, *["--quick"] * lab.quick]
    for flag, value in (("--reps", lab.chosen_reps), ("--scenario", lab.chosen_scenario)):
        words += [flag, str(value)] if value else []
    words += [*as_flags("--set", lab.changes), *as_flags("--option", options)]
    yield Fold("The command, to repeat this study")
    yield Code("The command", shlex.join(words))
    for at, each in enumerate(lab.sweeps, 1):
        runs = f"{len(each.settings):,} × {len(each.seeds):,} runs"
        yield Code(f"Sweep {at}: {runs}", sweep_recipe(each), folded=True)
