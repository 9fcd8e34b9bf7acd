"""What the nights of one station say of each other: the variance between them."""

from collections.abc import Iterable, Sequence

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.results import Reduction, Spread
from meridiana.sphere.angles import ARCSEC, Floats, floats, wrap180
from meridiana.sphere.significance import chi_square_limit

_ALPHA = 0.05  # of the test that the nights agree


def between_nights(nights: Sequence[Reduction], names: Iterable[str]) -> Spread:
    """What the disagreement of the nights adds to the total of each named result."""
    observers = {book.observer.casefold() for night in nights for book in night.books}
    shared = {"position", "personal equation"} if len(observers) == 1 else {"position"}
    sizes = {}
    for name in set(names) - {"clock"}:  # each night has a clock of its own
        each = [night.by_name[name] for night in nights if name in night.by_name]
        if len(each) > 1:
            arcsec = wrap180(floats([e.degrees - each[0].degrees for e in each])) / ARCSEC
            own = [sum(s.sigma**2 for s in e.budget if s.source not in shared) for e in each]
            sizes[name] = added_to_the_mean(arcsec, floats(own))
    return Spread(N_("between nights"), sizes)


def added_to_the_mean(values: Floats, variances: Floats) -> float:
    """The standard error that a variance τ² between the values adds to their weighted mean.

    It is none unless Q = Σ w (x − x̄)² fails its χ² test. Then, after DerSimonian and Laird,

        τ² = (Q − (n − 1)) / (Σ w − Σ w² / Σ w),   w = 1 / σ²
    """
    weights, freedom = 1 / variances, len(values) - 1
    misfit = weights @ (values - np.average(values, weights=weights)) ** 2
    if misfit <= chi_square_limit(freedom, _ALPHA):
        return 0.0
    between = (misfit - freedom) / (weights.sum() - weights @ weights / weights.sum())
    return float(between**0.5 * np.linalg.norm(weights) / weights.sum())
