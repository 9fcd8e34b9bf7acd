"""The whole reduction, from field books to results."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import Book
from meridiana.messages import InputError, _
from meridiana.messages.progress import progress
from meridiana.reduction.adjustment import systematics
from meridiana.reduction.adjustment.choice import Geometry
from meridiana.reduction.adjustment.effects import is_plain
from meridiana.reduction.cautions import cautions, remarks
from meridiana.reduction.classical.determinations import classical
from meridiana.reduction.classical.working import make_working
from meridiana.reduction.diagnosis.duplicates import repeated_rows
from meridiana.reduction.diagnosis.evidence import Proof
from meridiana.reduction.diagnosis.findings import Diagnosis
from meridiana.reduction.diagnosis.identify import Matcher
from meridiana.reduction.diagnosis.reliability import Reliability
from meridiana.reduction.diagnosis.search import as_written, explanations
from meridiana.reduction.diagnosis.unnamed import name_targets
from meridiana.reduction.diagnosis.verdict import conclude
from meridiana.reduction.observations.session import gather
from meridiana.reduction.results import Reduction, Verdict, worst_of
from meridiana.reduction.start.values import start
from meridiana.reduction.survey.lines import survey
from meridiana.reduction.survey.setting import Request, at_the_instrument, setting_of
from meridiana.reduction.survey.shots import shots_by_mark
from meridiana.reduction.together.nights import between_nights, by_night


def reduce_books(
    books: Sequence[Book], catalog: Catalog, request: Request, *, keep_all: bool = False
) -> Reduction:
    """The reduction of one station's books: results, verdict, classical methods and working.

    With `keep_all` no pointing is rejected, and rows that stand twice are used twice.
    """
    progress(_("preparing the pointings"))
    session, warnings = gather(books, catalog)
    matcher = Matcher(catalog)
    session, other_names, naming_warnings = name_targets(session, matcher)
    protected = session.pointings.protected | keep_all
    copies = {k: first for k, first in repeated_rows(session.pointings).items() if not protected[k]}
    session, state, start_warnings = start(session.without(np.array(list(copies), dtype=np.intp)))
    if session.solve:
        session = replace(session, free=Geometry(session, state).asked())
    elif not (is_plain(session) and session.marks):
        session = replace(session, free=Geometry(session, state).fix())
    setting = setting_of(session, request)
    session = at_the_instrument(session, state, setting)

    progress(_("screening the pointings"))
    outcome = conclude(explanations(as_written(session, state, matcher), other_names), protected)
    solution, diagnosis = outcome.solution, Diagnosis(outcome, copies)
    proved = Proof(Reliability(outcome), books)
    verdicts: dict[str, Verdict] = dict.fromkeys(solution.wanted, "checked")
    verdicts |= dict.fromkeys(proved.unchecked_results, "unchecked")
    verdicts |= dict.fromkeys(diagnosis.doubtful, "doubtful")

    nights = tuple(
        _each_night(by_night(books, solution.fit.session.pointings), catalog, request, keep_all)
    )
    spread = diagnosis.spread
    if nights and not (spread.sizes or diagnosis.corrected):
        spread = between_nights(nights, solution.wanted)

    results, orientations = solution.results(spread, verdicts)
    on_ground = survey(solution, results, setting, spread, bool(diagnosis.doubtful))
    last_warnings, own_remarks = [*cautions(outcome)], [*remarks(outcome, on_ground.geodetic)]
    del outcome  # whose tests are as large as the book

    progress(_("working the classical methods"))
    working = make_working(solution.fit, solution.tested)
    methods, geometry_warnings = classical(
        solution.fit, working, results, bool(results.azimuths or orientations)
    )
    prior_sensitivities, systematic_effects = systematics.sensitivities(solution)
    warnings += [
        *naming_warnings,
        *start_warnings,
        *diagnosis.warnings,
        *geometry_warnings,
        *on_ground.warnings,
        *last_warnings,
    ]
    return Reduction(
        **vars(on_ground.results),
        verdict=worst_of(verdicts.values()),
        findings=diagnosis.findings,
        corrected=diagnosis.corrected,
        as_written=diagnosis.as_written,
        rivals=diagnosis.rivals,
        unchecked=proved.unchecked,
        evidence=proved.evidence,
        remarks=(*own_remarks, *on_ground.remarks),
        station=replace(solution.fit.state.station, name=books[0].station),
        books=tuple(books),
        orientations=orientations,
        methods=methods,
        rejected=diagnosis.rejected,
        nuisances=tuple(systematics.nuisances(solution)),
        held=prior_sensitivities,
        unseen=systematic_effects,
        statistics=solution.statistics,
        ellipse=systematics.ellipse(solution, spread),
        geodetic=on_ground.geodetic,
        lines=on_ground.lines,
        sheet=working,
        shots_by_mark=shots_by_mark(solution.fit, results.azimuths),
        catalog=catalog.title,
        warnings=tuple(dict.fromkeys(warnings)),
        nights=nights,
    )


def _each_night(
    nights: list[list[Book]], catalog: Catalog, request: Request, keep_all: bool
) -> Iterator[Reduction]:
    for books in nights:
        with suppress(InputError):  # a night may be of use only with the others
            yield reduce_books(books, catalog, request, keep_all=keep_all)
