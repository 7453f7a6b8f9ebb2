"""Posted prices for a fleet: IORS (Shen, Lopes and Crandall, 2016)."""

from .mechanism import PostedPrice

__all__ = ["PostedPrice"]
