"""A city of zones. Its readers are imported only when it is built."""

from .settings import ZonesSettings
from .zones import Matrix, Zones

__all__ = ["Matrix", "Zones", "ZonesSettings"]
