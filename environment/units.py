"""Units of distance."""

KILOMETRES = {"m": 0.001, "km": 1.0, "ft": 0.0003048, "mi": 1.609344}


def rough_kilometres(unit: str) -> float:
    """A block has no set length. Where some length is needed all the same, it is 100 m."""
    return 0.1 if unit == "block" else KILOMETRES[unit]
