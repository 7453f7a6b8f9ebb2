"""A first scenario, guessed from a user's files. `ridelab init` writes it."""

from .draft import Draft
from .guess import guess_scenario

__all__ = ["Draft", "guess_scenario"]
