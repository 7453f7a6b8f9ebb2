"""Riders bid, and each driver holds a second-price auction (Kleiner, Nebel and Ziparo, 2011)."""

from .mechanism import Auction

__all__ = ["Auction"]
