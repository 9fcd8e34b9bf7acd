"""The usual mistakes, tried on a book: whether each would show, and how far it would mislead."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from meridiana.catalogs.scales import gps_less_utc_s
from meridiana.messages import _
from meridiana.reduction.adjustment.components import trust_in_accuracy
from meridiana.reduction.adjustment.estimates import Wanted
from meridiana.reduction.adjustment.fit import Fit
from meridiana.reduction.adjustment.screening import SEPARABLE
from meridiana.reduction.diagnosis.findings import cause_text
from meridiana.reduction.diagnosis.table.circles import circle_readings, outer_turns
from meridiana.reduction.diagnosis.verdict import Answer, Outcome
from meridiana.reduction.model.priors import Priors
from meridiana.reduction.model.state import LONGITUDE
from meridiana.sphere.angles import ARCSEC, Bools, Floats, floats, wrap180
from meridiana.sphere.levelling import least_of
from meridiana.sphere.limb import DISC
from meridiana.sphere.pointing import ARCSEC_PER_SECOND
from meridiana.sphere.reliability import Sightings, Trial, trials
from meridiana.sphere.significance import CRITICAL, DETECTABLE, KNOWN, student

_MOST_LONE = 12  # the least checked pointings, which are tried for slips


class Reliability:
    """A book's answer, as the `Design` that the usual mistakes are tried on."""

    def __init__(self, outcome: Outcome) -> None:
        self.wanted, self.sightings = outcome.solution.wanted, _sightings(outcome.answer)
        self._outcome, self._chosen = outcome, (chosen := outcome.answer.explanation)
        # The tests have the prior restored to each solved value that agrees with it.
        self._tests, session = chosen.tests, chosen.session
        if confirmed := chosen.solved - chosen.far:
            priors = Priors.of(replace(session, free=session.free - confirmed))
            self._tests = Fit(chosen.tests.equations, priors)

    def trials(self) -> Iterator[Trial]:
        """The usual mistakes, and then those of any size that the readings hint at."""
        yield from (replace(each, words=_(each.words)) for each in trials(self.sightings, self))
        chosen, wanted = self._chosen, self.wanted
        # A clock that would bring the longitude to the stated one from outside its 95 % interval.
        if chosen.closures.get(LONGITUDE, 0) > student(KNOWN) ** 2:
            size = abs(chosen.departure(LONGITUDE))
            words = _("{seconds:.1f} s of clock").format(seconds=size / ARCSEC_PER_SECOND)
            yield Trial("clock", words, True, size * floats([n == "longitude" for n in wanted]))
        for other in self._outcome.possible:
            mistake, changes = other.explanation.mistake, other.less(self._outcome.answer)
            moves = [abs(changes.get(n, 0)) * each.arcsec_per_unit for n, each in wanted.items()]
            row = None if mistake.cause else int(mistake.rows[0])
            yield Trial(mistake.code, cause_text(other.explanation), True, floats(moves), row)
        columns = (chosen.tests.state.column(*unknown) for unknown in chosen.mistake.frees)
        if freed := [k for k in columns if chosen.tests.active[k]]:
            shifts = floats([self._left_by(freed, result) for result in wanted.values()])
            yield Trial(chosen.mistake.code, _("an error in the correction"), True, shifts)

    def unseen(self, effects: Floats) -> Bools:
        """Whether the book with each put right would be no worse by the test."""
        tests, trust = self._tests, trust_in_accuracy(self._chosen.session)
        as_it_is = tests.system.deviance(tests.misclosure, trust)[0]
        mended = tests.system.deviance(tests.with_mistakes(effects[..., None]), trust)[0]
        return mended - as_it_is < CRITICAL

    def shifts(self, effects: Floats) -> Floats:
        """Arcseconds by which each moves each result. A second of clock is 15″."""
        responses = {
            fit: fit.covariance @ fit.right_sides(fit.equations.whiten(effects)).sum(axis=0).T
            for fit in {result.fit for result in self.wanted.values()}
        }
        moves = [responses[e.fit][e.column] * e.arcsec_per_unit for e in self.wanted.values()]
        return np.abs(wrap180(floats(moves).T * ARCSEC)) / ARCSEC

    def words(self, alike: list[Trial]) -> str:
        """The first of those in words. Slips are told together, by their lines."""
        rows = self._chosen.session.pointings.row
        lines = sorted({rows[each.pointing].line for each in alike if each.pointing is not None})
        if not (lines and alike[0].unseen):
            return alike[0].words
        text = _("a slip in line {line}") if len(lines) == 1 else _("a slip in any of lines {line}")
        return text.format(line=", ".join(map(str, lines)))

    def _left_by(self, freed: list[int], result: Wanted) -> float:
        """Nothing checks the size that a correction solved, in a result whose error it doubles."""
        covariance, k = self._chosen.tests.covariance, result.column
        shared = covariance[k, freed]
        by_size = shared @ np.linalg.solve(covariance[np.ix_(freed, freed)], shared)
        # A standard error is doubled if three quarters of its variance come from the size.
        doubled = k not in freed and by_size > 0.75 * covariance[k, k]
        return DETECTABLE * result.total * result.arcsec_per_unit if doubled else 0.0


def _sightings(answer: Answer) -> Sightings:
    fit, tests = answer.solution.fit, answer.explanation.tests
    session, pointings, predicted = fit.session, fit.session.pointings, fit.prediction
    local, station = predicted.local, fit.state.station
    bodies = np.flatnonzero(fit.used & (np.nan_to_num(local.semidiameter) > 0))

    def motion(seconds: Floats) -> tuple[Floats, Floats]:
        in_ra, in_dec = np.zeros((2, len(seconds), len(pointings)))
        if len(bodies):
            instants = predicted.instant[bodies] + np.vstack([[0.0], seconds])
            place = session.sky.apparent(pointings.target[bodies], instants)
            in_ra[:, bodies] = wrap180(place.ra[1:] - place.ra[0])
            in_dec[:, bodies] = place.dec[1:] - place.dec[0]
        return in_ra, in_dec

    redundancy = np.linalg.eigvalsh(tests.variances)[:, 0]
    lone = np.flatnonzero(tests.used & ~pointings.implied & (redundancy < SEPARABLE))
    lone = lone[np.argsort(redundancy[lone].round(6), kind="stable")[:_MOST_LONE]]
    setups = circle_readings(pointings, fit.used)
    outer = setups[:1] + setups[1:][-1:]  # a move in any other set-up would show as in these
    return Sightings(
        station.latitude,
        station.longitude,
        local.hour_angle,
        local.declination,
        predicted.azimuth,
        predicted.zenith_distance,
        predicted.path,
        pointings.limb,
        np.where(local.semidiameter > DISC, local.semidiameter, 0.0),
        pointings.rough,
        np.union1d(lone, np.flatnonzero(tests.used & pointings.in_sky)[:1]),
        motion,
        gps_less_utc_s(float(fit.state.epoch[0])),
        frozenset(kind for kind, _which in session.free),
        levelled=bool(pointings.level.any())
        or all(book.level_accuracy_arcsec for book in session.books),
        compensator=least_of(book.compensator for book in session.books),
        has_vertical=bool(pointings.read[:, 1].any()),
        later=tuple(rows[k:] for rows in outer for k in outer_turns(pointings, rows)),
    )
