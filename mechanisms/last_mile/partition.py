"""Set partitioning: the cheapest groups of riders, one to a taxi, out of very many.

The linear relaxation is solved by bringing in columns as they are needed. Its prices then show that few groups can be
in a best solution, and the integer program is solved over those alone. Nothing is lost: the answer is optimal.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from ortools.linear_solver.python import model_builder_helper as optimiser
from scipy import sparse

from ...environment.arrays import Floats, Ints
from .batch import Choice

_NEGLIGIBLE = 1e-8
"""Of the greatest cost of a group, to which all are scaled."""
_ENTERING, _FIRST_TRIED = 150, 150
_GLOP = "use_preprocessing:false primal_feasibility_tolerance:1e-9 dual_feasibility_tolerance:1e-9"
_SCIP = """
limits/gap = 0
numerics/feastol = 1e-9
presolving/maxrounds = 0
heuristics/alns/freq = -1
heuristics/rens/freq = -1
"""


@dataclass(frozen=True, slots=True)
class Partition:
    """A row for each rider, then the number of riders, the number of taxis and the total loss."""

    groups: Ints
    cost: Floats
    totals: Floats
    """Each group's entries in the last three rows."""
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, groups: Ints, cost: Floats, choice: Choice, taxis: int, loss: Floats | None = None) -> "Partition":
        """With `loss`, the chosen groups' losses may not add up to more than 0."""
        loss = np.zeros(len(groups)) if loss is None else _scaled(loss)
        totals = np.column_stack([(groups >= 0).sum(axis=1), np.ones(len(groups)), loss])
        lower = np.concatenate([np.where(choice.required, 1.0, -np.inf), [choice.fewest, -np.inf, -np.inf]])
        upper = np.concatenate([choice.allowed, [choice.most, taxis, 0.0]])
        return cls(groups, _scaled(cost), totals, lower, upper)

    def solve(self, known: Ints | None = None, any_better: bool = False, below: float = np.inf) -> Ints | None:
        """The rows of the best groups, or None if none cost less than `below`. `known` is kept unless beaten."""
        best, least = known, below if known is None else self.cost[known].sum()
        bound, reduced, columns, shares = self._relax(np.empty(0, np.int64) if known is None else known)
        if bound > min(least - _NEGLIGIBLE, self.upper[-2] + 1):  # no solution costs more than 1 a taxi
            return best
        if self._is_solution(whole := columns[shares > 0.5]) and self.cost[whole].sum() <= bound + _NEGLIGIBLE:
            return whole
        promising, tried = np.argsort(reduced, kind="stable"), _FIRST_TRIED
        while True:
            tried = min(tried, int((reduced < least - bound).sum()))
            found = self._integer(np.union1d(promising[:tried], columns[shares > 0]))
            if found is not None and self.cost[found].sum() < least - _NEGLIGIBLE:
                if any_better:
                    return found
                best, least = found, self.cost[found].sum()
            if tried == len(promising) or bound + reduced[promising[tried]] >= least - _NEGLIGIBLE:
                return best
            tried *= 4

    def may_break_even(self) -> bool:
        """False only if every solution costs more than 0."""
        return self.solve(any_better=True, below=100 * _NEGLIGIBLE) is not None

    def _relax(self, columns: Ints) -> tuple[float, Floats, Ints, Floats]:
        """A bound on the cost, what each group would add to it at least, and the groups in use with their shares."""
        # A costly stand-in for each row keeps the program feasible before the right columns have come in.
        rows = len(self.lower)
        stand_ins = np.diag(np.where(np.isfinite(self.lower), 1.0, -1.0))
        penalty = np.full(rows, 100.0 * (self.upper[-2] + 1))
        while True:
            matrix = np.hstack([stand_ins, self._matrix(columns)])
            solver = self._run("glop", _GLOP, matrix, np.concatenate([penalty, self.cost[columns]]))
            if solver.status() != optimiser.SolveStatus.OPTIMAL:
                raise RuntimeError(f"the last mile's linear program ended as {solver.status()}")
            prices = solver.dual_values()
            reduced = self.cost - np.append(prices[:-3], 0.0)[self.groups].sum(axis=1) - self.totals @ prices[-3:]
            wanted = reduced < -_NEGLIGIBLE / 10
            wanted[columns] = False
            if not len(entering := np.flatnonzero(wanted)):
                return solver.objective_value(), reduced, columns, solver.variable_values()[rows:]
            if len(entering) > _ENTERING:
                entering = entering[np.argsort(reduced[entering], kind="stable")[:_ENTERING]]
            columns = np.concatenate([columns, entering])

    def _integer(self, columns: Ints) -> Ints | None:
        solver = self._run("scip", _SCIP, self._matrix(columns), self.cost[columns])
        if solver.status() == optimiser.SolveStatus.INFEASIBLE:
            return None
        if solver.status() != optimiser.SolveStatus.OPTIMAL:
            raise RuntimeError(f"the last mile's integer program ended as {solver.status()}")
        return np.asarray(columns[solver.variable_values() > 0.5])

    def _run(self, name: str, options: str, matrix: Floats, cost: Floats) -> Any:
        model: Any = optimiser.ModelBuilderHelper()  # its stubs give arrays a type that none can have
        integer = name == "scip"
        most = np.full(len(cost), 1.0 if integer else np.inf)
        model.fill_model_from_sparse_data(
            np.zeros(len(cost)), most, cost, self.lower, self.upper, sparse.csr_matrix(matrix)
        )
        for column in range(len(cost) if integer else 0):
            model.set_var_integrality(column, True)
        solver = optimiser.ModelSolverHelper(name)
        solver.set_solver_specific_parameters(options)
        solver.solve(model)
        return solver

    def _matrix(self, columns: Ints) -> Floats:
        riders = np.zeros((len(self.lower) - 2, len(columns)))  # the spare last row takes the empty seats
        riders[self.groups[columns].T, np.arange(len(columns))] = 1.0
        return np.vstack([riders[:-1], self.totals[columns].T])

    def _is_solution(self, columns: Ints) -> bool:
        sums = self._matrix(columns).sum(axis=1)
        return bool((self.lower <= sums).all() and (sums <= self.upper).all())


def _scaled(amounts: Floats) -> Floats:
    return amounts / (np.abs(amounts).max(initial=0.0) or 1.0)
