"""Each person's history under adoption."""

import numpy as np
import pandas as pd

from ....agents.adoption.membership import Membership
from ....agents.population import Population
from .columns import frame, text
from .trips import place_columns


def people_table(population: Population, adoption: Membership) -> pd.DataFrame:
    """Those whom newcomers replaced come first, in the order that they left."""
    present = zip(population.people, adoption.arrived_on.tolist(), strict=True)
    rows = [*adoption.departed, *((number, agent, first, None) for number, (agent, first) in enumerate(present))]
    numbers, agents = np.array([row[0] for row in rows], np.int64), [row[1] for row in rows]
    people = population.demand.people
    return frame(
        {
            "person": text([agent.name for agent in agents]),
            "has_car": people.has_car[numbers],
            **place_columns(population.demand.city, "home", people.home[numbers]),
            "joined": pd.array([agent.joined_on for agent in agents], dtype="Int64"),
            "quit": pd.array([agent.quit_on for agent in agents], dtype="Int64"),
            "goodwill": np.array([agent.goodwill for agent in agents], np.float64),
            "arrived": np.array([row[2] for row in rows], np.int64),
            "left": pd.array([row[3] for row in rows], dtype="Int64"),
        }
    )
