"""A pattern in the residuals that no single mistake explains."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import _
from meridiana.reduction.adjustment.solver import Fit
from meridiana.sphere.angles import sin

# These limits are empirical: lower ones would see groups in the residuals of sound books.
_FEWEST = 8  # pointings
_LEAST_SHARE = 0.25  # of the pointings, in the smaller group
_LEAST_APART = 6  # times the angle accuracy, between the groups' means
# Normal errors cut in two stand 2.7 of their scatters apart, and by chance up to about 10/√n more.
_NORMAL_APART, _CHANCE_APART = 2.7, 10


def two_groups(fit: Fit) -> Iterator[str]:
    """A remark for each circle whose residuals fall in two groups, as if two wires were used.

    The sorted residuals are cut where the sum of squares between the groups is greatest.
    """
    pointings = fit.session.pointings
    messages = (
        _(
            "the horizontal residuals fall in two groups {size:.0f}″ apart, as if two "
            "wires were used: compare {lines} with the rest"
        ),
        _(
            "the vertical residuals fall in two groups {size:.0f}″ apart, as if two "
            "wires were used: compare {lines} with the rest"
        ),
    )
    for circle, message in enumerate(messages):
        rows = np.flatnonzero(fit.used & pointings.in_sky & pointings.read[:, circle])
        if (count := len(rows)) < _FEWEST:
            continue
        rows = rows[np.argsort(fit.prediction.residual[rows, circle])]
        residuals, below = fit.prediction.residual[rows, circle], np.arange(1, count)
        sums = np.cumsum(residuals - residuals.mean())[:-1]
        apart = -sums * count / (below * (count - below))
        between = -sums * apart * (np.minimum(below, count - below) >= _LEAST_SHARE * count)
        k = int(between.argmax())
        within = np.sqrt(max(residuals.var() * count - between[k], 0) / (count - 2))
        clear = apart[k] > (_NORMAL_APART + _CHANCE_APART / np.sqrt(count)) * within
        if clear and apart[k] > _LEAST_APART * max(fit.session.accuracies_arcsec):
            sin_z = 1.0 if circle else float(sin(fit.prediction.zenith_distance[rows]).mean())
            lines = fit.session.place(np.sort(rows[: k + 1]))
            yield message.format(size=apart[k] / sin_z, lines=lines)
