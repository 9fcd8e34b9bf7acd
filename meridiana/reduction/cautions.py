"""What the user should know beside the findings: warnings, and remarks that are no fault."""

from collections.abc import Iterator
from math import hypot

import numpy as np

from meridiana.catalogs.orientation import earth_orientation
from meridiana.messages import _
from meridiana.reduction.adjustment.places import GROSS
from meridiana.reduction.adjustment.state import LONGITUDE
from meridiana.reduction.diagnosis.findings import far_start
from meridiana.reduction.diagnosis.patterns import two_groups
from meridiana.reduction.diagnosis.verdict import Outcome
from meridiana.reduction.observations.timing import keeps_utc
from meridiana.reduction.results import Geodetic
from meridiana.sphere.priors import POSITION_ARCSEC, UNCHECKED_CLOCK_S
from meridiana.sphere.refraction import TRUSTED_ZENITH_DISTANCE

_NOTABLE_DEFLECTION_ARCSEC = 2 * POSITION_ARCSEC  # twice the usual one, which the prior allows


def cautions(outcome: Outcome) -> Iterator[str]:
    """Warnings of a far start, low stars, marks with no azimuth, and predicted UT1."""
    fit = outcome.solution.fit
    session, pointings, z = fit.session, fit.session.pointings, fit.prediction.through_air
    if (
        outcome.chosen.far_degrees > GROSS
        and not outcome.claims_position
        and "clock" not in session.solve
    ):
        yield f"{session.files}: {far_start(outcome)}"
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
        if LONGITUDE in outcome.solution.solved or "clock" in session.solve:
            yield from table.prediction_warnings(last)


def remarks(outcome: Outcome, geodetic: Geodetic) -> Iterator[str]:
    """Remarks on an unchecked clock, a stated DUT1, a large deflection and grouped residuals."""
    fit = outcome.solution.fit
    unchecked = [
        book for book in fit.session.books if not (book.clock_checks or book.clock_accuracy_s)
    ]
    if LONGITUDE in outcome.solution.solved and unchecked:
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
    if measured and hypot(xi, eta) > _NOTABLE_DEFLECTION_ARCSEC and not outcome.chosen.far:
        yield _(
            "the sky shows a deflection of the vertical of about {size:.0f}″ from the geodetic "
            "position, which the results allow for"
        ).format(size=hypot(xi, eta))
    yield from two_groups(fit)
