"""The reason for each rejected pointing."""

import numpy as np

from meridiana.messages import InputError, _
from meridiana.reduction.blunders.causes import likely_cause, size_of_miss
from meridiana.reduction.blunders.identify import Matcher
from meridiana.reduction.blunders.search import Outcome
from meridiana.reduction.blunders.whole_book import below_horizon
from meridiana.reduction.results import Rejection

_MOST_EXPLAINED = 200
_BELOW_HORIZON = 92.0


def rejections(outcome: Outcome, matcher: Matcher) -> tuple[Rejection, ...]:
    """A star below the horizon is an error, unless another star fits its readings."""
    fit = outcome.fit
    session, p, found = fit.session, fit.session.pointings, []
    for count, k in enumerate(np.flatnonzero(outcome.rejected).tolist()):
        reason = _("it does not fit the other pointings")
        if count < _MOST_EXPLAINED:
            cause, reason = likely_cause(fit, k, matcher), size_of_miss(fit, k)
            sunk = p.in_sky[k] and fit.prediction.zenith_distance[k] > _BELOW_HORIZON
            if sunk and not cause:
                message = _("{fault}: check the target, the time and the date")
                fault = below_horizon(session, k, fit.prediction.zenith_distance)
                raise InputError(message.format(fault=fault))
            if sunk:
                reason = _("{target} was below the horizon").format(target=p.row[k].target)
            if cause:
                reason = _("{misfit}. Likely cause: {causes}").format(misfit=reason, causes=cause)
        found.append(Rejection(session.books[p.book[k]].file, p.row[k].line, reason))
    return tuple(found)
