"""A pattern in the residuals that no single mistake explains."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import _
from meridiana.reduction.adjustment.solver import Fit
from meridiana.sphere.angles import sin

_FEWEST = 8
_LEAST_SHARE = 0.25  # of the pointings, in the smaller group
_LEAST_APART = 6  # times the angle accuracy


def two_groups(fit: Fit) -> Iterator[str]:
    """Residuals of one circle in two clusters, as where two wires or two edges were used."""
    p, messages = (
        fit.session.pointings,
        (
            _(
                "the horizontal residuals fall in two groups {size:.0f}″ apart, as if two "
                "wires were used: compare {lines} with the rest"
            ),
            _(
                "the vertical residuals fall in two groups {size:.0f}″ apart, as if two "
                "wires were used: compare {lines} with the rest"
            ),
        ),
    )
    for circle, message in enumerate(messages):
        rows = np.flatnonzero(fit.used & p.in_sky & p.read[:, circle])
        if (count := len(rows)) < _FEWEST:
            continue
        rows = rows[np.argsort(fit.prediction.residual[rows, circle])]
        residuals, below = fit.prediction.residual[rows, circle], np.arange(1, count)
        sums = np.cumsum(residuals - residuals.mean())[:-1]
        apart = -sums * count / (below * (count - below))
        between = -sums * apart * (np.minimum(below, count - below) >= _LEAST_SHARE * count)
        k = int(between.argmax())
        within = np.sqrt(max(residuals.var() * count - between[k], 0) / (count - 2))
        # Normal errors cut in two stand 2.7 of their scatters apart, and more by chance when few.
        clear = apart[k] > (2.7 + 10 / np.sqrt(count)) * within
        if clear and apart[k] > _LEAST_APART * max(fit.session.accuracies_arcsec):
            lever = 1.0 if circle else float(sin(fit.prediction.zenith_distance[rows]).mean())
            lines = fit.session.place(np.sort(rows[: k + 1]))
            yield message.format(size=apart[k] / lever, lines=lines)
