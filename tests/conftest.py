import os

from hypothesis import HealthCheck, settings

# Set before NumPy loads. With a test on each core, its threads only spin: one test took seven times as long.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# The same examples every time, and no deadline, since a kernel compiles on its first call.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """Packed files hold the time, and parallel workers must collect tests of the same names."""
    return argname if isinstance(val, bytes) else None
