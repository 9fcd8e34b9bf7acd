"""The whole reduction, from field books to results."""

from collections.abc import Sequence

from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import Book
from meridiana.reduction.adjustment import answers
from meridiana.reduction.adjustment.choice import check_wishes
from meridiana.reduction.adjustment.start import start
from meridiana.reduction.adjustment.uncertainty import assess
from meridiana.reduction.blunders.identify import Matcher
from meridiana.reduction.blunders.rejections import rejections
from meridiana.reduction.blunders.search import search
from meridiana.reduction.blunders.unnamed import name_targets
from meridiana.reduction.blunders.whole_book import check_books
from meridiana.reduction.blunders.yearbook import check_places
from meridiana.reduction.cautions import cautions
from meridiana.reduction.classical.determinations import classical
from meridiana.reduction.classical.working import make_working
from meridiana.reduction.observations.session import gather
from meridiana.reduction.results import Reduction
from meridiana.reduction.survey.geodetic import geodetic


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
    sheet = make_working(fit)
    methods, weak = classical(fit, sheet, result, bool(result.azimuths or orientations))
    on_ellipsoid, unmet = geodetic(found, result, crs)
    held, unseen = answers.influences(fit, result)
    warnings += [
        *named,
        *guessed,
        *check_places(session),
        *mistakes,
        *outcome.warnings,
        *weak,
        *unmet,
    ]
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
        warnings=tuple(dict.fromkeys([*warnings, *cautions(outcome, found, accuracy)])),
    )
