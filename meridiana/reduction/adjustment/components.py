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
# which one kind of reading can have a variance of its own. A lower one follows the data sooner,
# and makes the standard errors themselves less sure.
_ENOUGH, _ENOUGH_UNSTATED, _ENOUGH_FOR_ONE_KIND = 9.5, 2.5, 1.5
_ENOUGH_FOR_A_FACTOR = 0.5  # below this there is no scatter to speak of

# Critical values of twice the log of a likelihood ratio, which chance passes once in 20, 200 and
# 100. They test that the scatter is wider than stated, that it is clearly not as stated, and that
# the kinds of reading differ.
_WIDER, _CLEARLY_OTHER, _UNLIKE = 2.7, 6.6, 9.2

_LEAST_SCALE = 0.005  # of the stated errors; it keeps the weights finite for exact readings
_ROUNDING_SCALE = 12**-0.5  # the standard error of rounding, as a share of the step
_MOST_IMPROVEMENT = 10  # times better than the whole book that one kind of reading may turn out

# The ratio of two kinds' variance factors that makes it worth weighing them separately. It is low,
# because no iteration has yet drawn them apart.
_UNLIKE_FACTOR = 1.3

# The iteration ends when no component changes by this share, which is small beside its own error.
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
    """The estimated errors over those that the fit's weights assume: 1 or less."""


def weigh(session: Session, state: State) -> Weighing:
    """The fit, weighted by the scatter where that can be judged, else by stated accuracies.

    The variance factor is s₀² = vᵀPv / r, for the residuals v and the redundancy r. Where the kinds
    of reading differ, each kind's standard error is multiplied by √(vᵢᵀPᵢvᵢ / rᵢ) and the book is
    adjusted again, until the components settle.
    """
    session = replace(session, components=Components())
    trial = adjust(session, state, np.zeros_like)
    degrees_of_freedom = float(_sums(trial)[1].sum())
    stated = all(book.angle_accuracy_arcsec for book in session.books)
    # Readings in coarse steps may agree exactly, and are no better than their rounding for that.
    coarse = not stated and min(session.accuracies_arcsec) > FINEST_ARCSEC
    scale, least_misfit = trial.normals.best_scale(
        np.zeros_like, _ROUNDING_SCALE if coarse else _LEAST_SCALE
    )
    log_ratio = float(trial.normals.misfit(np.ones(1))[0]) - least_misfit
    variance_factor = scale**2 if degrees_of_freedom > _ENOUGH_FOR_A_FACTOR else None

    wider = scale > 1 and log_ratio > _WIDER
    by_scatter = wider or degrees_of_freedom >= (_ENOUGH if stated else _ENOUGH_UNSTATED)
    weighting_scale = max(scale, model.LEAST_CREDIBLE_SCALE) if by_scatter else 1.0
    state = trial.state
    del trial  # it is as large as the book
    fit = adjust(replace(session, components=Components(*[weighting_scale] * 4)), state)
    if scale < weighting_scale and log_ratio > _CLEARLY_OTHER:
        # Readings that agree so well are not bent toward the priors; but they may be too few to
        # vouch for a smaller standard error, and no model is so exact as to need no priors.
        with suppress(DivergedError):
            exact = adjust(replace(session, components=Components(*[scale] * 4)), fit.state)
            fit = replace(fit, state=exact.state, prediction=exact.prediction)
    if not by_scatter:
        return Weighing(fit, "stated" if stated else "assumed", variance_factor, _sums(fit)[1])
    if scale < weighting_scale:
        return Weighing(
            fit, "scatter", variance_factor, _sums(fit)[1], shrink=scale / weighting_scale
        )

    squares, redundancy = _sums(fit)
    estimable = redundancy > _ENOUGH_FOR_ONE_KIND
    ratio = np.maximum(squares[estimable] / redundancy[estimable], 1e-9)
    unlike = (redundancy[estimable] * (ratio - 1 - np.log(ratio))).sum() > _UNLIKE
    separate = estimable.sum() > 1 and (unlike or (wider and log_ratio > _CLEARLY_OTHER))
    # A few readings that happen to agree do not show that their kind is better than stated.
    floor = np.where(redundancy < _ENOUGH, min(1.0, scale), min(1.0, scale) / _MOST_IMPROVEMENT)
    for _step in range(_MOST_STEPS if separate else 0):
        before = floats(fit.session.components)
        after = before * np.sqrt(np.where(estimable, squares / np.maximum(redundancy, 1e-9), 1.0))
        after = np.maximum(after, floor)
        if np.abs(after / before - 1).max() < _SETTLED:
            break
        fit = adjust(replace(session, components=Components(*after.tolist())), fit.state)
        squares, redundancy = _sums(fit)
    return Weighing(fit, "scatter", variance_factor, redundancy, bool(separate))


def seem_unlike(fit: Fit) -> bool:
    """Whether the kinds of reading scatter so differently that weighing them is worth the work."""
    squares, redundancy = _sums(fit)
    factors = (squares / np.maximum(redundancy, 1))[redundancy > _ENOUGH]
    return len(factors) > 1 and bool(factors.max() > _UNLIKE_FACTOR * factors.min())


def errors(fit: Fit) -> list[Floats]:
    """The effect of one standard error of each of `Components`, and last of a rough time.

    Each is in arcseconds (horizontal, vertical), of shape (pointings, 2).
    """
    pointings, equations = fit.session.pointings, fit.equations
    angle, time = model.sigmas(pointings, fit.prediction, fit.session.components)
    in_sky = pointings.in_sky[:, None]
    along_track = fit.prediction.path * pointings.read * time[:, None]
    angle = angle * pointings.read * fit.scale
    timed = equations.counted[:, 1:] & ~pointings.rough[:, None]
    by_circle = [angle * ~in_sky, angle * in_sky * [1, 0], angle * in_sky * [0, 1]]
    return [*by_circle, along_track * timed * fit.scale, along_track * ~timed]


def _sums(fit: Fit) -> tuple[Floats, Floats]:
    """The weighted sum of squares and the redundancy of each of `Components`."""
    shown = [fit.test_terms(error) for error in errors(fit)[:-1]]
    sums = floats([(product @ product, weight.sum()) for weight, product in shown]).T
    if (shared := fit.equations.shared).any:  # each circle's kind has its part of the visits' error
        weighted = shared.decorrelated(shared.decorrelated(shared.axes))
        sums[0, 1:3] += (shared.sums(fit.residuals[:, :, None]) ** 2).sum(axis=(0, 2))
        sums[1, 1:3] += shared.sums(weighted).sum(axis=0).diagonal()
        sums[1, 1:3] -= (fit.visit_normals * fit.covariance).sum(axis=(1, 2))
    return sums[0], sums[1]
