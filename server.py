"""The dashboard's page, for `solara run server.py`. RIDELAB_SCENARIO names the scenario to open."""

import os

from ridelab.dashboard.page import LivePage, WholeWindow
from ridelab.dashboard.serving import SCENARIO_VARIABLE, keep_offline

keep_offline()
Layout = WholeWindow
page = LivePage(os.environ.get(SCENARIO_VARIABLE, "launch"))  # type: ignore[no-untyped-call]
