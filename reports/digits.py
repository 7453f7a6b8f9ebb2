"""Numbers as a reader wants them: few digits, and money with its currency."""

import math
from collections.abc import Iterable

from ..experiments.sweeps.intervals import Estimate

_MOST_DECIMALS = 4


def rounded(value: float, digits: int = 3) -> str:
    """Return a number with so many significant digits, and no exponent."""
    if not math.isfinite(value):
        return "–"
    value = float(f"{value:.{digits}g}")
    places = min(digits - 1 - math.floor(math.log10(abs(value))), _MOST_DECIMALS) if value else 0
    text = f"{round(value, places) + 0.0:,.{max(places, 0)}f}"
    return _with_minus(text.rstrip("0").rstrip(".") if "." in text else text)


def percent(value: float) -> str:
    """Return a percentage without its sign. One that is not quite 0 or 100 is never shown as that."""
    if abs(value) < 10:
        return rounded(value, 2)
    places = next((places for places in range(_MOST_DECIMALS) if round(value, places) != 100), 0)
    return _with_minus(f"{value:,.{places}f}")


def money(value: float, currency: str = "") -> str:
    amount = rounded(round(abs(value))) if abs(value) >= 19.995 or not value else f"{abs(value):.2f}"
    sign = "−" * (value <= -0.005)
    is_symbol = len(currency) == 1 and not currency.isalnum()
    return f"{sign}{currency}{amount}" if is_symbol else f"{sign}{amount} {currency}".strip()


def decimals(values: Iterable[Estimate]) -> int:
    """Return the decimals that give the largest mean three digits, or fewer if the intervals are wider than that."""
    known = [each for each in values if math.isfinite(each.mean)]
    largest = max((abs(each.mean) for each in known), default=0.0)
    if largest < 1e-9 or all(each.mean == round(each.mean) and not each.margin > 0 for each in known):
        return 0
    places = 2 - math.floor(math.log10(largest))
    if margins := sorted(each.margin for each in known if each.margin > 1e-9):
        typical = math.floor(math.log10(margins[len(margins) // 2]))
        places = max(min(places, 1 - typical), -typical)  # the margin keeps one or two digits
    return min(max(places, 0), _MOST_DECIMALS)


def _with_minus(text: str) -> str:
    return text.replace("-", "−")
