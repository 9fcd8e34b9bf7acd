"""How good the pointings were: one variance factor, or one for each kind of reading.

Helmert's variance components, in Förstner's iteration: each kind's weighted sum of squares over
its share of the redundancy.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from meridiana.reduction.adjustment import model
from meridiana.reduction.adjustment.solver import DivergedError, Fit, adjust
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.observations.circles import FINEST_ARCSEC
from meridiana.reduction.observations.pointings import Components, Session
from meridiana.sphere.angles import Floats, floats

# Degrees of freedom from which the scatter replaces a stated accuracy, or an assumed one; and from
# which one kind of reading can have a variance of its own.
_ENOUGH, _ENOUGH_UNSTATED, _ENOUGH_FOR_ONE_KIND = 9.5, 2.5, 1.5
# Twice the log of a likelihood ratio: chance passes these once in 20, 200 and 100.
_WIDER, _CLEARLY_OTHER, _UNLIKE = 2.7, 6.6, 9.2
_LEAST_SCALE = 0.005
_UNLIKE_FACTOR = 1.3  # of the variances, before any iteration has drawn them apart
_MOST_STEPS, _SETTLED = 12, 0.02


@dataclass(frozen=True)
class Weighing:
    """The fit with the weights that its standard errors rest on."""

    fit: Fit
    basis: Literal["scatter", "stated", "assumed"]
    variance_factor: float | None
    redundancy: Floats
    """The degrees of freedom of each of `Components`."""
    separate: bool = False
    """Each kind has a variance of its own."""
    shrink: float = 1.0
    """How much smaller the errors are than the weights of the fit say."""


def weigh(session: Session, state: State) -> Weighing:
    """Adjust with the stated accuracies, and again with the scatter where that can be judged."""
    session = replace(session, components=Components())
    trial = adjust(session, state, np.zeros_like)
    freedom = float(_sums(trial)[1].sum())
    stated = all(book.angle_accuracy_arcsec for book in session.books)
    # Readings in coarse steps may agree exactly, and are no better than their rounding for that.
    coarse = not stated and min(session.accuracies_arcsec) > FINEST_ARCSEC
    scale, least = trial.normals.best_scale(np.zeros_like, 12**-0.5 if coarse else _LEAST_SCALE)
    evidence = float(trial.normals.misfit(np.ones(1))[0]) - least
    factor = scale**2 if freedom > 0.5 else None

    wider = scale > 1 and evidence > _WIDER
    by_scatter = wider or freedom >= (_ENOUGH if stated else _ENOUGH_UNSTATED)
    counted = max(scale, model.BEST_COUNTED) if by_scatter else 1.0
    state = trial.state
    del trial  # it is as large as the book
    fit = adjust(replace(session, components=Components(*[counted] * 4)), state)
    if scale < counted and evidence > _CLEARLY_OTHER:
        # Readings that agree so well are not bent toward the priors; but they may be too few to
        # vouch for a smaller standard error, and no model is so exact as to need no priors.
        with suppress(DivergedError):
            exact = adjust(replace(session, components=Components(*[scale] * 4)), fit.state)
            fit = replace(fit, state=exact.state, prediction=exact.prediction)
    if not by_scatter:
        return Weighing(fit, "stated" if stated else "assumed", factor, _sums(fit)[1])
    if scale < counted:
        return Weighing(fit, "scatter", factor, _sums(fit)[1], shrink=scale / counted)

    squares, redundancy = _sums(fit)
    own = redundancy > _ENOUGH_FOR_ONE_KIND
    ratio = np.maximum(squares[own] / redundancy[own], 1e-9)
    unlike = (redundancy[own] * (ratio - 1 - np.log(ratio))).sum() > _UNLIKE
    separate = own.sum() > 1 and (unlike or (wider and evidence > _CLEARLY_OTHER))
    # A few readings that happen to agree do not show that their kind is better than stated.
    floor = np.where(redundancy < _ENOUGH, min(1.0, scale), min(1.0, scale) / 10)
    for _step in range(_MOST_STEPS if separate else 0):
        before = floats(fit.session.components)
        after = before * np.sqrt(np.where(own, squares / np.maximum(redundancy, 1e-9), 1.0))
        after = np.maximum(after, floor)
        if np.abs(after / before - 1).max() < _SETTLED:
            break
        fit = adjust(replace(session, components=Components(*after.tolist())), fit.state)
        squares, redundancy = _sums(fit)
    return Weighing(fit, "scatter", factor, redundancy, bool(separate))


def seem_unlike(fit: Fit) -> bool:
    """Whether the kinds of reading scatter so differently that weighing them is worth the work."""
    squares, redundancy = _sums(fit)
    factors = (squares / np.maximum(redundancy, 1))[redundancy > _ENOUGH]
    return len(factors) > 1 and bool(factors.max() > _UNLIKE_FACTOR * factors.min())


def errors(fit: Fit) -> list[Floats]:
    """The effect of one standard error of each of `Components`, and last of a rough time."""
    p, equations = fit.session.pointings, fit.equations
    angle, time = model.sigmas(p, fit.prediction, fit.session.components)
    sky, along = p.in_sky[:, None], fit.prediction.path * p.read * time[:, None]
    angle, timed = angle * p.read * fit.scale, equations.counted[:, 1:] & ~p.rough[:, None]
    by_circle = [angle * ~sky, angle * sky * [1, 0], angle * sky * [0, 1]]
    return [*by_circle, along * timed * fit.scale, along * ~timed]


def _sums(fit: Fit) -> tuple[Floats, Floats]:
    """The weighted sum of squares and the redundancy of each of `Components`."""
    shown = [fit.shown(error) for error in errors(fit)[:-1]]
    sums = floats([(pull @ pull, weight.sum()) for weight, pull in shown]).T
    if (shared := fit.equations.shared).any:  # each circle's kind has its part of the visits' error
        weighted = shared.decorrelated(shared.decorrelated(shared.axes))
        sums[0, 1:3] += (shared.sums(fit.residuals[:, :, None]) ** 2).sum(axis=(0, 2))
        sums[1, 1:3] += shared.sums(weighted).sum(axis=0).diagonal()
        sums[1, 1:3] -= (fit.visit_normals * fit.covariance).sum(axis=(1, 2))
    return sums[0], sums[1]
