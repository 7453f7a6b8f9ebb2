"""A fleet that takes decisions back: insertion, and then a search by ruin and recreate."""

from .mechanism import Replan, ReplanSettings

__all__ = ["Replan", "ReplanSettings"]
