"""Matchings that no pair would walk away from (Wang, 2013, chapter 4)."""

from .mechanism import Stable, StableSettings

__all__ = ["Stable", "StableSettings"]
