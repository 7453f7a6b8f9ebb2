"""The live view of a run: one widget, which draws what `simulation.live` gives it, and the Solara page that holds it."""

# A notebook shows the widget itself, because Solara reports to its makers whenever it draws in one.
from .widget import Dashboard

__all__ = ["Dashboard"]
