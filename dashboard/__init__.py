"""Solara components and the map canvas."""
