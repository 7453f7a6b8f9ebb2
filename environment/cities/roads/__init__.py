"""A city of real roads. Only the settings are imported here, so that a scenario can be checked without the rest."""

from .settings import RoadsSettings

__all__ = ["RoadsSettings"]
