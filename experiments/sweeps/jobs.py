"""One run, described so that it can be sent to a worker and found again in the store."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from ...simulation.scenario.identity import code_digest, digest, product

if TYPE_CHECKING:
    from ...simulation.results.result import Result
    from ...simulation.scenario.scenario import Scenario

Cargo = Mapping[str, Any]
"""What jobs need beside their keys, by its hash: an input's path, DataFrame or graph, or a plug-in's class."""


@dataclass(frozen=True, slots=True)
class Input:
    name: str
    """What the user calls it: a path, or a note that it was given in Python."""
    fingerprint: str

    @property
    def key(self) -> str:
        """Its hash in the cargo. A file's own name counts, since a trace is named after its file."""
        return digest([PurePath(self.name.replace("\\", "/")).name, self.fingerprint])


@dataclass(frozen=True, slots=True)
class Job:
    tables: dict[str, Any]
    """The keys that were given, with no input among them."""
    inputs: dict[str, Input]
    """By dotted key."""
    plug_ins: tuple[str, ...]
    """The hashes of the classes that are not built in."""
    setting: str
    """A hash of all that decides the result, but for the seed."""
    seed: int
    keep_tables: bool = False
    sketch: bool = False
    """Whether to keep a few trips for a map."""
    product: str = field(default_factory=product)

    @property
    def fingerprints(self) -> dict[str, str]:
        return {key: each.fingerprint for key, each in self.inputs.items()}

    @property
    def needs(self) -> list[str]:
        """Its share of the cargo."""
        return [*(each.key for each in self.inputs.values()), *self.plug_ins]

    @property
    def key(self) -> str:
        return digest([self.setting, self.seed])[:24]


@dataclass(frozen=True, slots=True)
class Done:
    """What a worker sends back."""

    record: dict[str, Any]
    """Plain data: `summary`, `days`, `reasons` and `notes`, or else `error`."""
    result: "Result | None" = None
    """The whole `Result`, when tables are kept."""


def job_of(scenario: "Scenario", cargo: dict[str, Any], hashes: dict[Any, str]) -> Job:
    """A scenario's first replication. What it needs is added to `cargo`; `hashes` saves reading an input twice."""
    from ...simulation.scenario.changes import changed
    from ...simulation.scenario.fingerprints import fingerprint
    from ...simulation.scenario.plug_ins import plug_ins_of
    from ...simulation.scenario.tables import unlabelled
    from ...simulation.scenario.text import storable

    inputs, plug_ins = {}, []
    for key, source in scenario.sources():
        if (known := source if isinstance(source, str) else id(source)) not in hashes:
            hashes[known] = fingerprint(key, source)
        inputs[key] = Input(storable(source), hashes[known])
        cargo[inputs[key].key] = source
    for plug_in in plug_ins_of(scenario):
        if plug_in not in hashes:
            hashes[plug_in] = code_digest(plug_in)
        plug_ins.append(hashes[plug_in])
        cargo[hashes[plug_in]] = plug_in
    in_full = changed(scenario.tables(in_full=True), {key: each.key for key, each in inputs.items()} | {"seed": None})
    tables = changed(scenario.tables(), dict.fromkeys(inputs))
    return Job(tables, inputs, tuple(plug_ins), digest([product(), unlabelled(in_full), plug_ins]), scenario.seed)
