"""The limits of every statistical test. They all follow from one risk and one power.

The two are Baarda's (1968): a sound reading fails once in a thousand, and a mistake is called
detectable if it would be found four times in five.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

ALPHA = 0.001
"""The risk that a sound reading fails its test."""

NOTABLE = 3.2905
"""Standard errors that chance exceeds with the risk ALPHA, either way."""

CRITICAL = NOTABLE**2
"""The same limit for a sum of squares: χ² with one degree of freedom, 10.83."""

DETECTABLE = NOTABLE + 0.8416
"""Standard errors, 4.13, at which a mistake fails its test with a probability of 80 %."""

KNOWN = 1e7
"""The degrees of freedom of a variance that is known, and not estimated."""

STATED_FREEDOM = 10
"""What a stated accuracy is worth in degrees of freedom: it is good to a fifth, 1 / √20."""

STEADYING = 2
"""What an assumed one is worth: the fewest that keep a few shots that agree from ruling out all."""

# Past so many places to test, the risk is shared among them, as in Bonferroni's correction. A sound
# book of any length then fails somewhere at most once in fifty.
FEW_PLACES = 20


@dataclass(frozen=True)
class GlobalTest:
    """The weighted sum of the squared residuals, its degrees of freedom, and its limit."""

    statistic: float
    freedom: int
    limit: float
    passed: bool


def alpha_among(places: float) -> float:
    """The risk for each of so many tests of one book."""
    return ALPHA / max(1.0, places / FEW_PLACES)


@lru_cache(maxsize=4096)
def f_limit(freedom: float, scatter_freedom: float = KNOWN, alpha: float = ALPHA) -> float:
    """The ratio of two variances that chance exceeds with the risk `alpha`: Fisher's F.

    The density of ln F is summed numerically, since scipy takes longer to load than a reduction.
    """
    spread = (2 / freedom + 2 / scatter_freedom) ** 0.5
    log_f, step = np.linspace(35 * spread, -15 * spread, 5001, retstep=True)
    widened = np.logaddexp(0, log_f + np.log(freedom / scatter_freedom))
    log_density = (freedom * log_f - (freedom + scatter_freedom) * widened) / 2
    beyond = np.cumsum(np.exp(log_density - log_density.max()) + 1e-300)
    return float(np.exp(np.interp(np.log(alpha * beyond[-1]), np.log(beyond), log_f + step / 2)))


def chi_square_limit(freedom: float, alpha: float = ALPHA) -> float:
    """The sum of so many squares that chance exceeds with the risk `alpha`."""
    return freedom * f_limit(freedom, KNOWN, alpha)


def student(freedom: float) -> float:
    """Student's t, which turns a standard error into half a 95 % interval."""
    return float(f_limit(1, round(min(freedom, KNOWN), 3), 0.05) ** 0.5)
