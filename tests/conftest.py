import gc
import os

import pytest
from hypothesis import HealthCheck, settings

# Set before NumPy loads. With a test on each core, its threads only spin: one test took seven times as long.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# The same examples every time, and no deadline, since a kernel compiles on its first call.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Files and folders in the order of their start; the rest follow. While one worker compiles nearly all kernels in the
# first file, the other has tests that need few, so little is compiled twice. Then come the long files.
FIRST = (
    "test_every_combination.py",
    *(
        "test_layers.py",
        "runtime/",
        "importing/",
        "environment/",
        "cli/",
        "experiments/sweeps/",
        "experiments/decisions/",
    ),
    *("dashboard/test_browser.py", "dashboard/test_planner.py", "experiments/audit/", "test_tutorials_of_decisions.py"),
    *("test_own_mechanism.py", "mechanisms/", "dashboard/", "studies/", "agents/", "simulation/"),
)


def pytest_collection_modifyitems(items):
    def rank(item):
        if item.nodeid.startswith("tests/environment/choice/test_asking.py"):  # it runs every mechanism
            return len(FIRST)
        return next((at for at, name in enumerate(FIRST) if item.nodeid.startswith(f"tests/{name}")), len(FIRST))

    items.sort(key=rank)


@pytest.fixture(scope="module", autouse=True)
def _earlier_objects_frozen():
    """Spare the garbage collector the millions of objects that the libraries and the compiler keep."""
    gc.collect()
    gc.freeze()


def pytest_make_parametrize_id(val, argname):
    """Packed files hold the time, and parallel workers must collect tests of the same names."""
    return argname if isinstance(val, bytes) else None
