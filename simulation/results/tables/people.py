"""Each person's history under adoption, and their totals under `[choice]`."""

import numpy as np
import pandas as pd

from ....agents.adoption.membership import Membership
from ....agents.population import Population
from .columns import Columns, frame, text
from .trips import place_columns


def people_table(population: Population, adoption: Membership | None, totals: Columns) -> pd.DataFrame:
    """Those whom newcomers replaced come first, in the order that they left. `totals` are further columns."""
    departed, people = adoption.departed if adoption else [], population.demand.people
    numbers = np.array([*(row[0] for row in departed), *range(len(people))], np.int64)
    agents = [*(row[1] for row in departed), *population.people]
    columns = {
        "person": text([agent.name for agent in agents]),
        "has_car": people.has_car[numbers],
        **place_columns(population.demand.city, "home", people.home[numbers]),
    }
    if adoption:
        columns |= {
            "joined": pd.array([agent.joined_on for agent in agents], dtype="Int64"),
            "quit": pd.array([agent.quit_on for agent in agents], dtype="Int64"),
            "goodwill": np.array([agent.goodwill for agent in agents], np.float64),
            "arrived": np.array([*(row[2] for row in departed), *adoption.arrived_on], np.int64),
            "left": pd.array([*(row[3] for row in departed), *[None] * len(people)], dtype="Int64"),
        }
    return frame(columns | totals)
