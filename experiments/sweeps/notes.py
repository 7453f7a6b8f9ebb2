"""What a sweep has to say of its runs, and of the keys that it varied."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...runtime.arrays import Flags, Floats
from ...simulation.usage import Causes, unused_in_words
from .design import Design, describe

_MOST_NOTES = 5


def merge(causes: Causes, more: Mapping[str, str | None]) -> None:
    """Add the verdicts of further runs. A key is unused only if no run that states it used it."""
    for key, cause in more.items():
        causes[key] = causes.get(key, cause) and cause


def ordinary_notes(record: Mapping[str, Any]) -> list[str]:
    """Return a run's notes but for those on unused keys, which other runs may use."""
    on_unused = unused_in_words(record.get("causes", {}))
    return [note for note in record.get("notes", ()) if note not in on_unused]


class SweepNotes:
    def __init__(self, design: Design) -> None:
        self._varied = [setting.varied for setting in design.settings]
        self._causes: list[Causes] = [{} for _ in self._varied]
        self._runs: defaultdict[str, Counter[int]] = defaultdict(Counter)
        """By note and then by setting: how many runs made it."""
        self._finished = 0

    def add(self, setting: int, record: Mapping[str, Any]) -> None:
        self._finished += "summary" in record
        merge(self._causes[setting], record.get("causes", {}))
        for note in ordinary_notes(record):
            self._runs[note][setting] += 1

    def causes(self) -> Causes:
        """Return the verdict of all runs on each key that was not varied."""
        causes, varied = Causes(), {key for setting in self._varied for key in setting}
        for own in self._causes:
            merge(causes, {key: cause for key, cause in own.items() if key not in varied})
        return causes

    def notes(self, samples: Mapping[str, Floats], with_unused: bool) -> Iterator[str]:
        """Yield the notes, given each figure by setting and replication."""
        for note, runs in list(self._runs.items())[:_MOST_NOTES]:
            which = f", with {describe(self._varied[min(runs)])}" if len(runs) == 1 < len(self._varied) else ""
            some = f" (in {runs.total():,} of {self._finished:,} runs{which})"
            yield note + some * (runs.total() < self._finished)
        if (more := len(self._runs) - _MOST_NOTES) > 0:
            yield f"runs made {more:,} more notes, which are with their records in the store"
        if with_unused:
            yield from unused_in_words(self.causes())
        if samples:
            # A figure that only some runs have counts as 0 in the others.
            figures, finished = np.nan_to_num(np.stack(list(samples.values()), axis=1)), ~np.isnan(samples["trips"])
            yield from self._idle_keys(figures, finished)
            yield from self._alike_replications(figures, finished)

    def _idle_keys(self, figures: Floats, finished: Flags) -> Iterator[str]:
        """Compare the settings that differ in one key alone."""
        keys = list(dict.fromkeys(key for setting in self._varied for key in setting))
        for key in keys:
            by_others: defaultdict[str, list[int]] = defaultdict(list)
            for at in np.flatnonzero(finished.any(axis=1)).tolist():
                by_others[repr([self._varied[at].get(other) for other in keys if other != key])].append(at)
            groups = [group for group in by_others.values() if len(group) > 1]
            flat = [group for group in groups if (figures[group] == figures[group[0]]).all()]
            unused = [group for group in flat if self._cause(key, group)]
            if flat and len(flat) == len(groups):
                because = f": {self._cause(key, flat[0])}" * (len(unused) == len(flat))
                yield f"varying {key} changed no figure{because}"
            elif unused:
                yield f"varying {key} changed no figure {self._where(unused)}: {self._cause(key, unused[0])}"

    def _cause(self, key: str, settings: list[int]) -> str | None:
        causes = Causes()
        for at in settings:
            merge(causes, self._causes[at])
        return causes.get(key) or causes.get(key.rpartition(".")[0])

    def _where(self, groups: list[list[int]]) -> str:
        first, *others = (self._varied[at] for group in groups for at in group)
        shared = {key: value for key, value in first.items() if all(each.get(key) == value for each in others)}
        if sum(shared.items() <= each.items() for each in self._varied) == 1 + len(others):
            return f"where {describe(shared)}"
        return f"in {1 + len(others):,} of {len(self._varied):,} settings, such as {describe(first)}"

    def _alike_replications(self, figures: Floats, finished: Flags) -> Iterator[str]:
        alike = [
            varied
            for varied, own, done in zip(self._varied, figures, finished, strict=True)
            if done.sum() > 1 and (own[:, done] == own[:, done][:, :1]).all()
        ]
        if alike:
            which = describe(alike[0]) if len(alike) == 1 else f"{len(alike):,} settings"
            yield f"the replications of {which} all gave the same figures; where nothing is random, one is enough"
