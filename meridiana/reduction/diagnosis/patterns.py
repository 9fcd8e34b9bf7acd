"""Patterns in the residuals, which chance and single blunders do not make."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import _
from meridiana.reduction.adjustment.fit import Fit
from meridiana.sphere.angles import sin
from meridiana.sphere.arrays import members
from meridiana.sphere.significance import NOTABLE, STEADYING, f_limit

_GROUP = 0.25  # of the pointings: the least that counts as a second group, half way to a majority
_MANY = 0.4  # of the pointings at the sky: more than three blunders in eight
_RUN = 3  # blunders in a row, which a rate of one in ten gives once in a thousand

# Normal errors cut in two stand 2.7 of their scatters apart, and by chance up to about 10/√n more.
_NORMAL_APART, _CHANCE_APART = 2.7, 10


class Struck:
    """What the pointings that failed their tests have in common, at the sky and at each mark.

    The `suspicious` are `many`, lie in a run, or follow one another and agree. The last are
    `grouped` if they are too many to be called blunders. With `too_few_left` to measure their own
    scatter, the others must pass the global test.
    """

    def __init__(self, tests: Fit, too_few_left: bool) -> None:
        pointings, struck = tests.session.pointings, tests.outside
        self.suspicious, self.grouped = np.zeros((2, len(struck)), dtype=bool)
        for rows in members(np.where(tests.tested, pointings.mark + 1, -1)) if struck.any() else ():
            places = np.flatnonzero(struck[rows] & (pointings.own_set[rows] < 0))
            out, adjacent = rows[places], np.diff(places) == 1
            apart = (np.diff(tests.residuals[out], axis=0) ** 2).sum(axis=1) / 2
            agree = adjacent & (apart < f_limit(1, round(tests.freedom) + STEADYING))
            in_run = np.convolve(struck[rows], np.ones(_RUN), "valid") == _RUN
            self.suspicious[rows] = np.convolve(in_run, np.ones(_RUN))[: len(rows)] > 0
            together = np.union1d(out[1:][agree], out[:-1][agree])
            self.suspicious[together] = True
            self.grouped[together] = len(together) > _GROUP * len(rows)
        many = struck[pointings.in_sky].sum() > _MANY * tests.tested[pointings.in_sky].sum()
        self.many = bool(many or (too_few_left and not tests.global_test.passed))
        self.suspicious |= struck & self.many


def two_groups(fit: Fit) -> Iterator[str]:
    """A remark for each circle whose residuals fall in two groups, as if two wires were used.

    The sorted residuals are cut where the sum of squares between the groups is greatest.
    """
    pointings = fit.session.pointings
    message = _(
        "the {circle} residuals fall in two groups {size:.0f}″ apart, as if two wires were used: "
        "compare {lines} with the rest"
    )
    for circle, name in enumerate((_("horizontal"), _("vertical"))):
        rows = np.flatnonzero(fit.used & pointings.in_sky & pointings.read[:, circle])
        if (count := len(rows)) < 2 / _GROUP:
            continue
        rows = rows[np.argsort(fit.prediction.residual[rows, circle])]
        residuals, below = fit.prediction.residual[rows, circle], np.arange(1, count)
        sums = np.cumsum(residuals - residuals.mean())[:-1]
        apart = -sums * count / (below * (count - below))
        between = -sums * apart * (np.minimum(below, count - below) >= _GROUP * count)
        k = int(between.argmax())
        within = np.sqrt(max(residuals.var() * count - between[k], 0) / (count - 2))
        clear = apart[k] > (_NORMAL_APART + _CHANCE_APART / np.sqrt(count)) * within
        if clear and apart[k] > 2 * NOTABLE * max(fit.session.accuracies_arcsec):
            sin_z = 1.0 if circle else float(sin(fit.prediction.zenith_distance[rows]).mean())
            lines = fit.session.place(np.sort(rows[: k + 1]))
            yield message.format(circle=name, size=apart[k] / sin_z, lines=lines)
