"""Set partitioning: the cheapest groups of riders, one to a taxi, out of very many.

The linear relaxation is solved by bringing in columns as they are needed. Its prices then show that few groups can be
in a best solution, and the integer program is solved over those alone. Nothing is lost: the answer is optimal.
A search that meets its limit stops the run, since a lesser answer would lose the guarantee of truthfulness.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from ortools.linear_solver.python import model_builder_helper as optimiser
from scipy import sparse

from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from .batch import Choice
from .symmetry import Classes, classes_of

_NEGLIGIBLE = 1e-8
"""Of the greatest cost of a group, to which all are scaled."""
_ENTERING, _FIRST_TRIED = 150, 150
_NODES_BEFORE_CLASSES = 50
_MOST_WORK = 5_000_000
"""Nodes of the search tree times columns."""
_MOST_SECONDS = 120  # a last resort, which stops the run and so shapes no result
_GLOP = "use_preprocessing:false primal_feasibility_tolerance:1e-9 dual_feasibility_tolerance:1e-9"
_SCIP = """
misc/catchctrlc = FALSE
limits/gap = 0
numerics/feastol = 1e-9
presolving/maxrounds = 0
heuristics/alns/freq = -1
heuristics/rens/freq = -1
"""
_SOLVED = optimiser.SolveStatus.OPTIMAL, optimiser.SolveStatus.INFEASIBLE


@dataclass(frozen=True, slots=True)
class Partition:
    """A row for each rider, then the number of riders, the number of taxis of each kind, and the total loss."""

    groups: Ints
    cost: Floats
    totals: Floats
    """Each group's entries in the rows after the riders'."""
    lower: Floats
    upper: Floats

    @classmethod
    def of(
        cls, groups: Ints, kind: Ints, cost: Floats, choice: Choice, taxis: Ints, loss: Floats | None = None
    ) -> "Partition":
        """Each group is for a `kind` of the `taxis`. With `loss`, the chosen groups' may not add up to more than 0."""
        kinds, counts = np.unique(taxis, return_counts=True)
        loss = np.zeros(len(groups)) if loss is None else _scaled(loss)
        totals = np.column_stack([(groups >= 0).sum(axis=1), kind[:, None] == kinds, loss])
        lower = np.concatenate(
            [np.where(choice.required, 1.0, -np.inf), [choice.fewest], np.full(len(kinds) + 1, -np.inf)]
        )
        upper = np.concatenate([choice.allowed, [choice.most, *counts, 0.0]])
        return cls(groups, _scaled(cost), totals, lower, upper)

    @property
    def riders(self) -> int:
        return len(self.lower) - int(self.totals.shape[1])

    @property
    def taxis(self) -> float:
        return float(self.upper[self.riders + 1 : -1].sum())

    def solve(self, known: Ints | None = None, any_better: bool = False, below: float = np.inf) -> Ints | None:
        """The rows of the best groups, or None if none cost less than `below`. `known` is kept unless beaten."""
        best, least = known, below if known is None else self.cost[known].sum()
        bound, reduced, columns, shares = self._relax(np.empty(0, np.int64) if known is None else known)
        if bound > min(least - _NEGLIGIBLE, self.taxis + 1):  # no solution costs more than 1 a taxi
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
        penalty = np.full(rows, 100.0 * (self.taxis + 1))
        while True:
            matrix = np.hstack([stand_ins, self._matrix(columns)])
            solver = _run(matrix, np.concatenate([penalty, self.cost[columns]]), self.lower, self.upper)
            if solver.status() != optimiser.SolveStatus.OPTIMAL:
                raise self._too_hard()
            prices = solver.dual_values()
            of_riders, of_totals = np.split(prices, [self.riders])
            reduced = self.cost - np.append(of_riders, 0.0)[self.groups].sum(axis=1) - self.totals @ of_totals
            wanted = reduced < -_NEGLIGIBLE / 10
            wanted[columns] = False
            if not len(entering := np.flatnonzero(wanted)):
                return solver.objective_value(), reduced, columns, solver.variable_values()[rows:]
            if len(entering) > _ENTERING:
                entering = entering[np.argsort(reduced[entering], kind="stable")[:_ENTERING]]
            columns = np.concatenate([columns, entering])

    def _integer(self, columns: Ints) -> Ints | None:
        """Return the best solution among these groups, or among all that are like them."""
        program = self._matrix(columns), self.cost[columns], self.lower, self.upper
        solver = _run(*program, nodes=_NODES_BEFORE_CLASSES)
        if solver.status() not in _SOLVED:
            amounts, bounds = np.column_stack([self.cost, self.totals]), np.column_stack([self.lower, self.upper])
            if classes := classes_of(self.groups, amounts, bounds[: self.riders]):
                return self._by_class(columns, classes)
            solver = _run(*program, nodes=_MOST_WORK // len(columns))
        return self._chosen(solver, columns)

    def _by_class(self, columns: Ints, classes: Classes) -> Ints | None:
        examples, summing = classes.examples[np.unique(classes.pattern[columns])], classes.summing(self.totals.shape[1])
        lower = np.where(summing @ np.isinf(self.lower), -np.inf, summing @ np.nan_to_num(self.lower, neginf=0.0))
        program = summing @ self._matrix(examples), self.cost[examples], lower, summing @ self.upper
        chosen = self._chosen(_run(*program, nodes=_MOST_WORK // len(examples), most=self.taxis), examples)
        return None if chosen is None else classes.seated(self.groups, chosen)

    def _chosen(self, solver: Any, columns: Ints) -> Ints | None:
        if solver.status() not in _SOLVED:
            raise self._too_hard()
        if solver.status() == optimiser.SolveStatus.INFEASIBLE:
            return None
        return np.repeat(columns, solver.variable_values().round().astype(np.int64))

    def _too_hard(self) -> InputError:
        return InputError(
            f"last-mile: the exact solver met its limit on a batch of {self.riders} riders, so the run stops "
            'here; set solver = "local-search", or clear more often'
        )

    def _matrix(self, columns: Ints) -> Floats:
        riders = np.zeros((self.riders + 1, len(columns)))  # the spare last row takes the empty seats
        riders[self.groups[columns].T, np.arange(len(columns))] = 1.0
        return np.vstack([riders[:-1], self.totals[columns].T])

    def _is_solution(self, columns: Ints) -> bool:
        sums = self._matrix(columns).sum(axis=1)
        return bool((self.lower <= sums).all() and (sums <= self.upper).all())


def _run(matrix: Floats, cost: Floats, lower: Floats, upper: Floats, nodes: int | None = None, most: float = 1) -> Any:
    """Solve a linear program or, with a limit on `nodes`, one in whole numbers up to `most`."""
    model: Any = optimiser.ModelBuilderHelper()  # its stubs give arrays a type that none can have
    highest = np.full(len(cost), np.inf if nodes is None else most, np.float64)
    model.fill_model_from_sparse_data(np.zeros(len(cost)), highest, cost, lower, upper, sparse.csr_matrix(matrix))
    for column in range(0 if nodes is None else len(cost)):
        model.set_var_integrality(column, True)
    solver = optimiser.ModelSolverHelper("glop" if nodes is None else "scip")
    solver.set_solver_specific_parameters(_GLOP if nodes is None else f"{_SCIP}limits/totalnodes = {nodes}")
    solver.set_time_limit_in_seconds(_MOST_SECONDS)
    solver.solve(model)
    return solver


def _scaled(amounts: Floats) -> Floats:
    return amounts / (np.abs(amounts).max(initial=0.0) or 1.0)
