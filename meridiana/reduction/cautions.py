"""What the user should know beside the findings: warnings, and remarks that are no fault."""

from collections.abc import Iterator
from math import hypot

import numpy as np

from meridiana.catalogs.orientation import earth_orientation
from meridiana.messages import _
from meridiana.reduction.adjustment.effects import FACE_ERRORS
from meridiana.reduction.adjustment.estimates import Solution
from meridiana.reduction.diagnosis.findings import far_start
from meridiana.reduction.diagnosis.patterns import two_groups
from meridiana.reduction.diagnosis.verdict import Outcome
from meridiana.reduction.observations.timing import keeps_utc
from meridiana.reduction.results import Geodetic
from meridiana.reduction.start.places import GROSS
from meridiana.sphere.angles import ARCSEC
from meridiana.sphere.priors import POSITION_ARCSEC, UNCHECKED_CLOCK_S
from meridiana.sphere.refraction import TRUSTED_ZENITH_DISTANCE
from meridiana.sphere.sexagesimal import small_angle

_NOTABLE_DEFLECTION_ARCSEC = 2 * POSITION_ARCSEC  # twice the usual one, which the prior allows


def cautions(outcome: Outcome) -> Iterator[str]:
    """Warnings of a far start, low stars, marks with no azimuth, and predicted UT1."""
    fit = outcome.solution.fit
    session, pointings, z = fit.session, fit.session.pointings, fit.prediction.through_air
    chosen = outcome.answer.explanation
    if chosen.far_degrees > GROSS and not chosen.claims_position and "clock" not in session.solve:
        yield f"{session.files}: {far_start(chosen)}"
    if np.any(low := fit.used & pointings.read[:, 1] & (z > TRUSTED_ZENITH_DISTANCE)):
        yield f"{session.place(low)}: " + _(
            "weak geometry: past 75° from the zenith, refraction is uncertain by arcseconds"
        )
    if missing := [name for k, name in enumerate(session.marks) if not fit.solves("mark", k)]:
        message = _("no direction to a star shares a set-up with {marks}, so it has no azimuth")
        if "azimuth" in session.solve:
            yield message.format(marks=", ".join(missing))
    if "azimuth" in session.solve and not session.marks:
        yield _("the book has no `mark` row, so the azimuth given is that of the circle's zero")
    if any(keeps_utc(book) and book.dut1_s is None for book in session.books):
        table, last = earth_orientation(), float(fit.state.epoch.max())
        yield from table.warnings(last)
        if "longitude" in outcome.solution.wanted or "clock" in session.solve:
            yield from table.prediction_warnings(last)


def remarks(outcome: Outcome, geodetic: Geodetic) -> Iterator[str]:
    """Remarks on an unchecked clock, a stated DUT1, a large deflection and grouped residuals."""
    fit = outcome.solution.fit
    unchecked = [
        book for book in fit.session.books if not (book.clock_checks or book.clock_accuracy_s)
    ]
    if "longitude" in outcome.solution.wanted and unchecked:
        yield _(
            "the longitude rests on a clock that was not checked, taken as good to {seconds:g} s "
            "({arc:.0f}″): note a `clock correction`, even if it is 0"
        ).format(seconds=UNCHECKED_CLOCK_S, arc=15 * UNCHECKED_CLOCK_S)
    for book, instant in zip(fit.session.books, fit.state.epoch.tolist(), strict=True):
        if book.dut1_s is not None and keeps_utc(book):
            message = _(
                "the stated DUT1 of {stated:+g} s was used; the IERS table has {tabled:+.3f} s"
            )
            yield message.format(
                stated=book.dut1_s, tabled=earth_orientation().ut1_minus_utc(instant)
            )
    xi, eta = geodetic.xi_arcsec or 0.0, geodetic.eta_arcsec or 0.0
    measured = geodetic.xi_sigma_arcsec or geodetic.eta_sigma_arcsec
    if (
        measured
        and hypot(xi, eta) > _NOTABLE_DEFLECTION_ARCSEC
        and not outcome.answer.explanation.far
    ):
        yield _(
            "the sky shows a deflection of the vertical of about {size:.0f}″ from the geodetic "
            "position, which the results allow for"
        ).format(size=hypot(xi, eta))
    pointings = fit.session.pointings
    if np.any(untied := ~(fit.used | pointings.in_sky | pointings.rejected | pointings.implied)):
        reason = _(
            "no direction to a star shares a set-up with these, so they count toward nothing"
        )
        yield f"{fit.session.place(untied)}: {reason}"
    yield from _without_faces(outcome.solution)
    if outcome.solution.checks:
        yield _("the coordinates are a check of the stated position: no azimuth rests on them")
    yield from two_groups(outcome.solution.full.fit)


def _without_faces(solution: Solution) -> Iterator[str]:
    """A remark on what the instrument's errors cost a book that names no face."""
    session, pointings = solution.fit.session, solution.fit.session.pointings
    has_faces = np.any(pointings.error_sign[pointings.in_sky] <= 0) or any(
        row.face for row in pointings.row
    )
    if has_faces or all(book.horizon for book in session.books):
        return
    results = [result for name, result in solution.wanted.items() if name != "clock"]
    costs = [
        (
            hypot(
                *(share.sigma for share in each.estimate.budget if share.source not in FACE_ERRORS)
            ),
            each.total,
        )
        for each in results
    ]
    worst = min(costs, key=lambda cost: cost[0] / cost[1], default=(1.0, 1.0))
    without, total = (small_angle(sigma * ARCSEC, signed=False) for sigma in worst)
    if without != total:
        yield _(
            "no face is given, so face left was assumed, and the instrument's errors widen "
            "± {without} to ± {total}. For means of both faces, write `mean` under `face`"
        ).format(without=without, total=total)
