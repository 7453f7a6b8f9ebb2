"""The dashboard's page, for `solara run server.py`. RIDELAB_SCENARIO names the scenario to open."""

import os

from ridelab.dashboard.page import LivePage, WholeWindow
from ridelab.dashboard.serving import SCENARIO_VARIABLE, keep_offline
from ridelab.dashboard.tiles import CREDIT_VARIABLE, TILES_VARIABLE

keep_offline()
Layout = WholeWindow
_tiles = [os.environ.get(name, "") for name in (TILES_VARIABLE, CREDIT_VARIABLE)]
page = LivePage(os.environ.get(SCENARIO_VARIABLE, "town"), *_tiles)  # type: ignore[no-untyped-call]
