"""The benchmark's crowd in Mesa's own `SolaraViz`, as a Solara page."""

import json
import math
import os

import mesa
from mesa.visualization import SolaraViz, make_space_component
from mesa.visualization.components import AgentPortrayalStyle

from ..dashboard.views.playback import Playback
from ..simulation.scenario.files import load_scenario
from .dashboard import RUSH_HOUR

_MINUTES_A_FRAME = 0.1


class Crowd(mesa.Model):
    """The same run, with its agents put in the kind of space that the stock view draws."""

    def __init__(self) -> None:
        super().__init__()
        self.playback, self.minute = Playback([load_scenario(json.loads(os.environ["RIDELAB_CROWD"]))]), RUSH_HOUR
        half = self.playback.projection.size / 2 + 1 + 1j
        self.space = mesa.space.ContinuousSpace(half.real, half.imag, False, -half.real, -half.imag)
        self.step()

    def step(self) -> None:
        now = self.minute = self.minute + _MINUTES_A_FRAME
        self.playback.advance(1, now, math.inf)
        rows = self.playback.frame(now, now)[0]["pieces"]
        rows = rows[(rows[:, 3] <= now) & (now < rows[:, 4])]
        points = rows[:, 5:7] + (now - rows[:, 3:4]) / (rows[:, 4:5] - rows[:, 3:4]) * (rows[:, 7:9] - rows[:, 5:7])
        for _ in range(len(points) - len(self.agents)):
            self.space.place_agent(mesa.Agent(self), (0.0, 0.0))
        for agent, (x, y) in zip(self.agents, points.tolist(), strict=False):
            agent.pos = x, y


page = SolaraViz(Crowd(), components=[make_space_component(lambda _: AgentPortrayalStyle(size=4))], play_interval=1)
