"""The sentences that a study's report opens with."""

import math
from collections.abc import Mapping

from ..reports.digits import percent, rounded
from ..reports.parts import Finding, Value, as_estimate
from .lab import Lab

QUICK = "This is a quick run, too small to quote or to compare with published figures."


def finding(lab: Lab) -> list[Finding]:
    sentences = list(filter(None, lab.opening or [lab.findings.get("why", "")]))
    caveat = "Brackets, bands and ± are 95% intervals, which cover chance only."
    if lab.chosen_reps == 1:
        caveat = "Each setting was run once, so there are no error bars, and any difference may be chance."
    if lab.quick:
        return [Finding(sentences, f"{caveat} {QUICK}") if sentences else Finding([QUICK], caveat)]
    return [Finding(sentences, caveat)] if sentences else []


def spread(what: str, values: Mapping[str, Value], unit: str = "") -> list[str]:
    """Return a sentence that names the least and the greatest of some values, if any is known."""
    means = {name: mean for name, each in values.items() if math.isfinite(mean := as_estimate(each).mean)}
    if not means:
        return []
    least, most = (pick(means, key=means.__getitem__) for pick in (min, max))
    low, high = ((percent if unit == "%" else rounded)(means[name]) + unit for name in (least, most))
    return [
        f"{what} is {low} in every case." if low == high else f"{what} runs from {low} ({least}) to {high} ({most})."
    ]
