"""The one way to say which of a paper's claims a run bears out."""

import math
import statistics
from collections.abc import Iterable, Mapping

from ..reports.parts import Value, as_estimate

Figures = Iterable[tuple[float | None, Value]]
"""Each of a paper's figures, with ours."""


def what_agrees(claims: Mapping[str, bool | Figures], within: float = 5) -> str:
    """Return which claims hold and which do not. Figures hold if their mean gap is `within` per cent of the paper's."""
    sides: dict[bool, list[str]] = {True: [], False: []}
    rule = ""
    for subject, claim in claims.items():
        if not isinstance(claim, Iterable):
            sides[bool(claim)].append(subject)
            continue
        gaps = [100 * abs(as_estimate(ours).mean / paper - 1) for paper, ours in claim if paper]
        if known := list(filter(math.isfinite, gaps)):
            gap, rule = statistics.fmean(known), f", to a mean gap of at most {within:g}% of its figures"
            sides[gap <= within].append(f"{subject} (gap {gap:.1f}%)")
    lines = {f"Agrees with the paper{rule}": sides[True] or ["nothing"] * bool(rule), "Does not agree": sides[False]}
    return " ".join(f"{words}: {'; '.join(found)}." for words, found in lines.items() if found)
