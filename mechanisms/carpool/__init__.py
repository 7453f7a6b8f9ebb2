"""Carpools with personal costs and VCG payments (Kamar and Horvitz, 2009)."""

from .mechanism import Carpool

__all__ = ["Carpool"]
