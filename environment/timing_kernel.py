"""The rules that time a leg and a stop, for a plug-in's own Numba kernels. They take `city.timing.speeds`."""

from .traffic.timing_kernel import DAY, Speeds, arrive, base_minutes, leave_by, next_period, next_stop, shares_stop

__all__ = ["DAY", "Speeds", "arrive", "base_minutes", "leave_by", "next_period", "next_stop", "shares_stop"]
