"""How good the pointings were: one variance factor, or one for each kind of reading.

Helmert's variance components, in Förstner's iteration: each kind's weighted sum of squares over
its share of the redundancy.
"""

from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from meridiana.reduction.adjustment.equations import linearise
from meridiana.reduction.adjustment.fit import Fit, tied
from meridiana.reduction.adjustment.normals import Normals
from meridiana.reduction.adjustment.solver import DivergedError, adjust
from meridiana.reduction.model.prediction import LEAST_CREDIBLE_SCALE, sigmas, whitener
from meridiana.reduction.model.priors import Priors
from meridiana.reduction.model.state import State
from meridiana.reduction.observations.circles import FINEST_ARCSEC
from meridiana.reduction.observations.pointings import Components, Session
from meridiana.sphere.angles import Floats, floats
from meridiana.sphere.significance import (
    KNOWN,
    STATED_FREEDOM,
    STEADYING,
    GlobalTest,
    chi_square_limit,
    f_limit,
)

OWN_FREEDOM = 1.5
"""A kind of reading has a variance of its own from two degrees of freedom, rounded."""

# Of widening the errors for nothing, which does less harm than striking a reading.
WIDENING_RISK = 0.05
_CLEAR_RISK = 0.01  # stricter, for changes of the weights that also move the results
_ROUNDING_SCALE = 12**-0.5  # the standard error of rounding, as a share of the step

# The iteration ends when no component changes by 2 %, which is its own error at 1,250 readings.
_MOST_STEPS, _SETTLED = 12, 0.02


@dataclass(frozen=True)
class Weighing:
    """The fit with the weights that its standard errors rest on."""

    fit: Fit
    by_scatter: bool
    """The weights come from the scatter, and not from the accuracies."""
    variance_factor: float | None
    global_test: GlobalTest
    freedom: float
    redundancy: Floats
    """The part of those degrees of freedom that each of `Components` has."""
    separate: bool = False
    """Each kind has a variance of its own."""
    close_scale: float | None = None
    """The scale of readings that agree far better than their weights say."""

    def refitted(self, session: Session) -> "Weighing":
        """The same weights, for other unknowns.

        Readings that agree very well are not bent toward the priors. They may be too few to vouch
        for a smaller standard error, so only the values are taken at their own scale.
        """
        fit = copy(self.fit) if session is self.fit.session else adjust(session, self.fit.state)
        if self.close_scale:
            with suppress(DivergedError):
                close = replace(session, components=Components(*[self.close_scale] * 4))
                fit.state = adjust(close, fit.state).state
        return replace(self, fit=fit)


def trust_in_accuracy(session: Session) -> int:
    """The degrees of freedom that the books' accuracies are worth."""
    return STATED_FREEDOM if session.accuracy_is_stated else STEADYING


def widest_credible(session: Session, freedom: float = KNOWN) -> float:
    """The scatter, over the accuracy, that Fisher's F allows: at least 2.6 times a stated one."""
    return float(f_limit(max(round(freedom), 1), trust_in_accuracy(session)) ** 0.5)


def weigh(session: Session, state: State) -> Weighing:
    """The fit, weighted by the scatter where that can be judged, else by the accuracies.

    `state` is near the solution. The variance factor is s₀² = vᵀPv / r, for the residuals v and the
    redundancy r.
    """
    session = replace(session, components=Components())
    priors = Priors.of(session)
    state = priors.held(state)
    normals = Normals(linearise(session, state, tied(session)), priors, steadying=0)
    scale = normals.scale
    if not session.accuracy_is_stated and min(session.accuracies_arcsec) > FINEST_ARCSEC:
        scale = max(scale, _ROUNDING_SCALE)  # readings in coarse steps may agree exactly
    freedom, test = normals.system.freedom(max(scale, 1.0)), normals.global_test
    at_one, at_scale = normals.system.widening(floats([1.0, scale]), 0)
    gain = normals.squares() + at_one - normals.squares(scale) - at_scale
    del normals  # which is as large as the book

    wider = scale > 1 and gain > chi_square_limit(1, 2 * WIDENING_RISK)  # one-sided
    by_scatter = wider or round(freedom) >= max(trust_in_accuracy(session), STEADYING + 1)
    fit = adjust(replace(session, components=Components(*[scale if by_scatter else 1] * 4)), state)
    squares, redundancy = _sums(fit)
    factor = scale**2 if round(freedom) else None
    weighing = Weighing(fit, by_scatter, factor, test, fit.freedom, redundancy)
    clearly_other = gain > chi_square_limit(1, _CLEAR_RISK)
    if not by_scatter:
        return replace(weighing, close_scale=scale if scale < 1 and clearly_other else None)
    much_wider = scale > 1 and clearly_other
    if (redundancy > OWN_FREEDOM).sum() > 1 and (_unlike(squares, redundancy) or much_wider):
        return _by_kind(weighing, squares)
    if scale > (widest := widest_credible(session)) and not round(redundancy[0]):
        # So wide a scatter is a mistake's, and says nothing of a mark that was read once.
        components = fit.session.components._replace(mark=widest)
        return replace(weighing, fit=adjust(replace(session, components=components), fit.state))
    return weighing


def _unlike(squares: Floats, redundancy: Floats) -> bool:
    """Whether the kinds of reading differ in their variance factors, by Bartlett's test."""
    own = redundancy > OWN_FREEDOM
    ratio = np.maximum(squares[own] / redundancy[own], 1e-9)
    statistic = (redundancy[own] * (ratio - 1 - np.log(ratio))).sum()
    return bool(statistic > chi_square_limit(int(own.sum()), _CLEAR_RISK))


def _by_kind(weighing: Weighing, squares: Floats) -> Weighing:
    """The fit with each kind's standard error multiplied by √(vᵢᵀPᵢvᵢ / rᵢ), until it settles."""
    fit, redundancy = weighing.fit, weighing.redundancy
    own, least = redundancy > OWN_FREEDOM, min(1.0, fit.session.components.mark)
    # A few readings that happen to agree do not show that their kind is better than stated.
    floor = least * np.where(redundancy < STATED_FREEDOM, 1.0, LEAST_CREDIBLE_SCALE)
    session, state = fit.session, fit.state
    for _step in range(_MOST_STEPS):
        before = floats(fit.session.components)
        after = before * np.sqrt(np.where(own, squares / np.maximum(redundancy, 1e-9), 1.0))
        after = np.maximum(after, floor)
        if np.abs(after / before - 1).max() < _SETTLED:
            break
        session = replace(session, components=Components(*after.tolist()))
        # The weights move the solution too little to change the slopes.
        weights = whitener(session.pointings, fit.prediction, session.components)
        fit = Fit(replace(fit.equations, session=session, whitener=weights), fit.priors, 1.0)
        squares, redundancy = _sums(fit)
    fit = adjust(session, state)
    return replace(weighing, fit=fit, freedom=fit.freedom, redundancy=redundancy, separate=True)


def errors(fit: Fit) -> list[Floats]:
    """The effect of one standard error of each of `Components`, and last of a rough time.

    Each is in arcseconds (horizontal, vertical), of shape (pointings, 2).
    """
    pointings, equations = fit.session.pointings, fit.equations
    angle, time = sigmas(pointings, fit.prediction, fit.session.components)
    in_sky = pointings.in_sky[:, None]
    along_track = fit.prediction.path * pointings.read * time[:, None]
    angle = angle * pointings.read * ~pointings.implied[:, None]
    timed = equations.counted[:, 1:] & ~pointings.rough[:, None]
    by_circle = [angle * ~in_sky, angle * in_sky * [1, 0], angle * in_sky * [0, 1]]
    return [*by_circle, along_track * timed, along_track * ~timed]


def _sums(fit: Fit) -> Floats:
    """The weighted sum of squares and the redundancy of each of `Components`."""
    shown = [fit.test_terms(error) for error in errors(fit)[:-1]]
    return floats([(product @ product, weight.sum()) for weight, product in shown]).T
