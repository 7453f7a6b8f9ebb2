"""A Gaussian process, which guesses a figure between the settings that were tried."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular
from scipy.optimize import minimize

from ...runtime.arrays import Flags, Floats

# The prior of the logarithms of each length scale and of the noise's share of the variance: mean, spread and bounds.
_LENGTH, _NOISE = (-0.3, 1.2, (-3.5, 3.0)), (-6.0, 4.0, (-14.0, 1.0))


class Surrogate:
    """It has a Matérn 5/2 kernel. Along a key that is not `ordered`, all values are equally far apart."""

    def __init__(self, units: Floats, values: Floats, ordered: Flags) -> None:
        self._units, self._ordered = units, ordered
        self._mean, self.spread = float(values.mean()), float(values.std()) or 1.0
        self._values, self._gaps = (values - self._mean) / self.spread, self._gaps_to(units)
        usual, doubt, bounds = zip(*[_LENGTH] * units.shape[1], _NOISE, strict=True)

        def badness(logs: Floats) -> float:
            self._condition(logs)
            misfit = len(values) * np.log(self._variance) / 2 + np.log(np.diag(self._factor)).sum()
            return float(misfit + (((logs - usual) / doubt) ** 2).sum() / 2)

        self._condition(minimize(badness, usual, method="L-BFGS-B", bounds=bounds, options={"maxiter": 12}).x)

    def predict(self, units: Floats) -> tuple[Floats, Floats]:
        """Return the guess at each point, and its standard deviation."""
        near = self._kernel(self._gaps_to(units))
        explained = (solve_triangular(self._factor, near.T, lower=True) ** 2).sum(axis=0)
        doubt = np.sqrt(self._variance * np.maximum(1 - explained, 1e-14))
        return self._mean + self.spread * near @ self._weights, self.spread * doubt

    def _condition(self, logs: Floats) -> None:
        self._lengths = np.exp(logs[:-1])
        kernel = self._kernel(self._gaps) + np.exp(logs[-1]) * np.eye(len(self._units))
        self._factor = cho_factor(kernel, lower=True, check_finite=False)[0]
        self._weights = cho_solve((self._factor, True), self._values, check_finite=False)
        self._variance = max(float(self._values @ self._weights) / len(self._units), 1e-6)

    def _gaps_to(self, units: Floats) -> Floats:
        gaps = units[:, None] - self._units
        return np.asarray(np.where(self._ordered, gaps**2, gaps != 0), np.float64)

    def _kernel(self, gaps: Floats) -> Floats:
        distance = np.sqrt(5 * gaps @ self._lengths**-2)
        return np.asarray((1 + distance + distance**2 / 3) * np.exp(-distance))
