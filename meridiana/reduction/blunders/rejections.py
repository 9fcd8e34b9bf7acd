"""The reason for each rejected pointing."""

from dataclasses import replace

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.model import predict
from meridiana.reduction.adjustment.solver import Fit
from meridiana.reduction.blunders.causes import likely_cause, size_of_miss
from meridiana.reduction.blunders.identify import Matcher
from meridiana.reduction.blunders.search import Outcome
from meridiana.reduction.blunders.whole_book import BELOW_HORIZON, below_horizon
from meridiana.reduction.results import Rejection

_MOST_EXPLAINED = 200
_LARGEST_SET_OFFSET_ARCSEC = 120  # from that of the other sets, where the circle was read


def rejections(outcome: Outcome, matcher: Matcher) -> tuple[Rejection, ...]:
    """A star below the horizon is no error of measurement: it is bad input, and raises."""
    fit = outcome.fit
    session, p, found = fit.session, fit.session.pointings, []
    for count, k in enumerate(np.flatnonzero(outcome.rejected).tolist()):
        reason, cause = _("it does not fit the other pointings"), ""
        if count < _MOST_EXPLAINED:
            reason, cause = _explain(fit, k, matcher)
        if sunk := p.in_sky[k] and fit.prediction.zenith_distance[k] > BELOW_HORIZON:
            reason = below_horizon(session, k, fit.prediction.zenith_distance)
        if cause:
            reason = _("{misfit}. Likely cause: {causes}").format(misfit=reason, causes=cause)
        if sunk:
            raise InputError(
                _("{fault}. Check the target, the time and the date").format(fault=reason)
            )
        found.append(Rejection(session.books[p.book[k]].file, p.row[k].line, reason))
    return tuple(found)


def _explain(fit: Fit, k: int, matcher: Matcher) -> tuple[str, str]:
    """How it misses, and why. One of a pair at one altitude is judged against its partner."""
    p, state = fit.session.pointings, fit.state
    fellows = np.flatnonzero(p.set == p.set[k])
    if p.free[k, 1] and len(fellows) == 2:
        (partner,) = fellows[fellows != k]
        seen = predict(
            fit.session.sky, p.take(fellows), replace(state, slip_s=0 * state.slip_s).take(fellows)
        )
        offsets = state.set_offset_arcsec.copy()
        offsets[k] += seen.residual[fellows == partner, 1][0]
        others = state.set_offset_arcsec[fit.used & p.free[:, 1]]
        odd = (
            abs(offsets[k] - (np.median(others) if len(others) else 0)) > _LARGEST_SET_OFFSET_ARCSEC
        )
        if odd and p.row[partner].vertical is not None:
            return _("it is of no use without line {line}").format(line=p.row[partner].line), ""
        fit = replace(fit, state=replace(state, set_offset_arcsec=offsets))
    return size_of_miss(fit, k), likely_cause(fit, k, matcher)
