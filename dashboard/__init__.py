"""The live view of a run: one widget that draws what `views` gives it, and its Solara page."""

# A notebook shows the widget itself, because Solara reports to its makers whenever it draws in one.
from .widget import Dashboard

__all__ = ["Dashboard"]
