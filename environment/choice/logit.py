"""The constants at which a logit gives the observed shares."""

import numpy as np

from ...runtime.arrays import Floats


def logit_constants(utility: Floats, shares: Floats, weights: Floats | None = None) -> tuple[Floats, Floats]:
    """Return each mode's constant, and each person's chance of each mode with those.

    The constants minimise a convex function whose slope is the gap between the mean chances and the shares. `utility`
    is by person and mode, and minus infinity where a mode is out of reach.
    """
    from scipy.optimize import minimize
    from scipy.special import logsumexp, softmax

    def loss(constants: Floats) -> tuple[float, Floats]:
        values = utility + constants
        best, chances = logsumexp(values, axis=1), softmax(values, axis=1)
        return float(np.average(best, 0, weights) - shares @ constants), np.average(chances, 0, weights) - shares

    bound = np.ptp(utility[np.isfinite(utility)]) + 30  # where a share is out of reach, its constant has no end
    options = {"ftol": 1e-15, "gtol": 1e-9, "maxiter": 2000}
    found = minimize(  # type: ignore[call-overload]
        loss,
        np.zeros(len(shares)),
        jac=True,
        method="L-BFGS-B",
        bounds=[(-bound, bound)] * len(shares),
        options=options,
    )
    return found.x, np.asarray(softmax(utility + found.x, axis=1))
