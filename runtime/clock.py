"""Times of day in words."""

import math


def clock(minutes: float) -> str:
    """Return minutes after midnight as users' files write them: the next night counts on, as in 25:10.

    The evening before is negative, so no two times look alike. `dashboard/browser/dom.js` does the same in the page.
    """
    whole = math.floor(minutes + 1e-6)
    return f"{'−' * (whole < 0)}{abs(whole) // 60:02d}:{abs(whole) % 60:02d}"
