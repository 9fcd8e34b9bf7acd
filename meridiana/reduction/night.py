"""The whole reduction, from field books to results."""

from collections.abc import Iterator, Sequence

import numpy as np

from meridiana.catalogs.orientation import earth_orientation
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import Book
from meridiana.messages import InputError, _
from meridiana.reduction.adjustment import answers
from meridiana.reduction.adjustment.choice import check_wishes
from meridiana.reduction.adjustment.start import start
from meridiana.reduction.adjustment.uncertainty import Uncertainty, assess
from meridiana.reduction.blunders.identify import Matcher
from meridiana.reduction.blunders.rejections import rejections
from meridiana.reduction.blunders.search import Outcome, search
from meridiana.reduction.blunders.unnamed import name_targets
from meridiana.reduction.blunders.whole_book import below_horizon, check_books
from meridiana.reduction.classical import classical
from meridiana.reduction.geodetic import geodetic
from meridiana.reduction.observations.session import gather
from meridiana.reduction.results import Reduction
from meridiana.reduction.sheet import make_sheet
from meridiana.sphere.refraction import TRUSTED_ZENITH_DISTANCE
from meridiana.sphere.sexagesimal import duration

_MANY_REJECTED = 0.25
_WIDE_SCATTER = 9.0  # a variance factor: three times the stated accuracy
_WILD_SCATTER_ARCSEC = 300.0
_SUNK = 92.0


def reduce_books(
    books: Sequence[Book], catalog: Catalog, *, keep_all: bool = False, crs: str | None = None
) -> Reduction:
    session, warnings = gather(books, catalog)
    check_wishes(session)
    accuracy = float(session.pointings.angle_sigma_arcsec.max())
    matcher = Matcher(catalog)
    session, named = name_targets(session, matcher)
    session, state, guessed = start(session)
    state, mistakes = check_books(session, state)

    outcome = search(session, state, keep_all)
    rejected = rejections(outcome, matcher)
    found = assess(outcome.fit, outcome.doubted)
    fit = found.fit
    result, orientations = answers.answers(found, accuracy)
    sheet = make_sheet(fit)
    methods, weak = classical(fit, sheet, result, bool(result.azimuths or orientations))
    on_ellipsoid, unmet = geodetic(found, result, crs)
    held, unseen = answers.influences(fit, result)
    warnings += [*named, *guessed, *mistakes, *outcome.warnings, *weak, *unmet]
    return Reduction(
        **vars(result),
        station=fit.state.station,
        books=tuple(books),
        orientations=orientations,
        methods=methods,
        rejected=rejected,
        nuisances=answers.nuisances(found),
        held=held,
        unseen=unseen,
        statistics=found.statistics,
        ellipse=answers.ellipse(found),
        geodetic=on_ellipsoid,
        sheet=sheet,
        catalog=catalog.title,
        warnings=tuple(dict.fromkeys([*warnings, *_cautions(outcome, found)])),
    )


def _cautions(outcome: Outcome, found: Uncertainty) -> Iterator[str]:
    """What the user should know before trusting the answers."""
    fit, statistics = found.fit, found.statistics
    session, p, z = fit.session, fit.session.pointings, fit.prediction.zenith_distance
    if (sunk := np.flatnonzero(fit.used & p.in_sky & (z > _SUNK))).size:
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
