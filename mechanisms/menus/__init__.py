"""Menus of drivers for riders to pick from (Wang, 2013, chapter 5)."""

from .mechanism import Menus, MenusSettings

__all__ = ["Menus", "MenusSettings"]
