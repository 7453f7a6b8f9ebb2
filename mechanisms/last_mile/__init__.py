"""Shared taxis from a hub, allocated by bids (Nguyen 2013)."""

from .mechanism import LastMile, LastMileSettings

__all__ = ["LastMile", "LastMileSettings"]
