"""What the user should know before trusting the answers."""

from collections.abc import Iterator

import numpy as np

from meridiana.catalogs.orientation import earth_orientation
from meridiana.messages import InputError, _
from meridiana.reduction.adjustment import answers
from meridiana.reduction.adjustment.uncertainty import Uncertainty
from meridiana.reduction.blunders.search import Outcome
from meridiana.reduction.blunders.whole_book import BELOW_HORIZON, below_horizon
from meridiana.sphere.pointing import usual_sizes
from meridiana.sphere.refraction import TRUSTED_ZENITH_DISTANCE
from meridiana.sphere.sexagesimal import dms, duration

_MANY_REJECTED = 0.25
_WIDE_SCATTER = 9.0  # a variance factor: three times the stated accuracy
_WILD_SCATTER_ARCSEC = 300.0
_FEW_CHECKS = 3  # degrees of freedom
_WILD_ERROR_ARCSEC = 600.0


def cautions(outcome: Outcome, found: Uncertainty, accuracy: float) -> Iterator[str]:
    fit, statistics = found.fit, found.statistics
    session, p, z = fit.session, fit.session.pointings, fit.prediction.zenith_distance
    if (sunk := np.flatnonzero(fit.used & p.in_sky & (z > BELOW_HORIZON))).size:
        raise InputError(below_horizon(session, sunk[0], z))
    if np.any(low := fit.used & p.read[:, 1] & (z > TRUSTED_ZENITH_DISTANCE)):
        yield f"{session.place(low)}: " + _(
            "weak geometry: past 75° from the zenith, refraction is uncertain by arcseconds"
        )
    if missing := [name for k, name in enumerate(session.marks) if not fit.solves("mark", k)]:
        message = _("no direction to a star shares a set-up with {marks}, so it has no azimuth")
        if "azimuth" in session.solve:
            yield message.format(marks=", ".join(missing))
    if "azimuth" in session.solve and not session.marks:
        yield _("the book has no `mark` row, so the azimuth given is that of the circle's zero")
    for kind, book in sorted(outcome.released):
        if kind == "clock" and fit.solves(kind, book):
            message = _(
                "the times fit only with {error} added, as from a clock error or a wrong "
                "longitude, so that was solved too"
            )
            error = duration(float(fit.state.values["clock"][book]))
            yield f"{session.books[book].file}: {message.format(error=error)}"
    for nuisance in answers.nuisances(found):
        usual = usual_sizes(accuracy)["index"] * (3 if statistics.freedom < _FEW_CHECKS else np.inf)
        if nuisance.unit == "″" and abs(nuisance.value) > min(max(usual, 180), _WILD_ERROR_ARCSEC):
            message = _(
                "the readings fit only with {name} of {size}: unless the instrument is so far out, "
                "that hides a blunder"
            )
            yield message.format(name=_(nuisance.name), size=dms(nuisance.value / 3600, 0))
    if outcome.rejected.sum() > max(2, _MANY_REJECTED * len(p)):
        yield _("many pointings were rejected: check the keys, and compare with --keep-all")
    stated = all(book.angle_accuracy_arcsec for book in session.books)
    too_wide = stated and (statistics.variance_factor or 0) > _WIDE_SCATTER
    if too_wide or statistics.angle_accuracy_arcsec > _WILD_SCATTER_ARCSEC:
        message = _(
            "the pointings scatter by {size:.1f}″, far more than they should: look for a blunder"
        )
        yield message.format(size=statistics.angle_accuracy_arcsec)
    if any(book.clock == "civil" for book in session.books):
        yield from earth_orientation().warnings(float(fit.state.epoch.max()))
