"""The usual mistakes, tried on a book: whether each would show, and how far it would mislead."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from meridiana.catalogs.scales import gps_less_utc_s
from meridiana.messages import _
from meridiana.reduction.adjustment.components import trust_in_accuracy
from meridiana.reduction.adjustment.estimates import Wanted
from meridiana.reduction.adjustment.normals import Normals
from meridiana.reduction.adjustment.screening import SEPARABLE
from meridiana.reduction.diagnosis.findings import cause_text
from meridiana.reduction.diagnosis.table.circles import circle_readings, outer_turns
from meridiana.reduction.diagnosis.verdict import Answer, Outcome
from meridiana.reduction.model.priors import Priors
from meridiana.reduction.model.state import LONGITUDE
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, Bools, Floats, floats, wrap180
from meridiana.sphere.levelling import least_of
from meridiana.sphere.limb import DISC
from meridiana.sphere.pointing import ARCSEC_PER_SECOND
from meridiana.sphere.reliability import Sightings, Trial, trials
from meridiana.sphere.significance import CRITICAL, DETECTABLE, KNOWN, student

_MOST_LONE = 12  # the least checked pointings, which are tried for slips


@dataclass(frozen=True)
class Trials:
    """The mistakes that were tried on a book, each with its shifts of the results `wanted`."""

    each: list[Trial]
    wanted: dict[str, Wanted]
    sightings: Sightings
    session: Session

    @classmethod
    def of(cls, outcome: Outcome) -> "Trials":
        """The usual mistakes, and then those of any size that the readings hint at."""
        answer, sightings = outcome.answer, _sightings(outcome.answer)
        each = [replace(t, words=_(t.words)) for t in trials(sightings, _Observed(answer))]
        each += [*_hinted(outcome), *_left_by_correction(answer)]
        return cls(each, answer.solution.wanted, sightings, answer.explanation.session)

    def words(self, alike: list[Trial]) -> str:
        """The first of those in words. Slips are told together, by their lines."""
        rows = self.session.pointings.row
        lines = sorted({rows[each.pointing].line for each in alike if each.pointing is not None})
        if not (lines and alike[0].unseen):
            return alike[0].words
        text = _("a slip in line {line}") if len(lines) == 1 else _("a slip in any of lines {line}")
        return text.format(line=", ".join(map(str, lines)))


def _hinted(outcome: Outcome) -> Iterator[Trial]:
    """Mistakes that fit a little better; and a clock that would bring the longitude to the stated
    one from outside its 95 % interval.
    """
    answer, chosen, wanted = outcome.answer, outcome.answer.explanation, outcome.solution.wanted
    if chosen.closures.get(LONGITUDE, 0) > student(KNOWN) ** 2:
        size = abs(chosen.size((LONGITUDE, None)))
        words = _("{seconds:.1f} s of clock").format(seconds=size / ARCSEC_PER_SECOND)
        yield Trial("clock", words, True, size * floats([name == "longitude" for name in wanted]))
    for other in outcome.possible:
        mistake, changes = other.explanation.mistake, other.less(answer)
        shifts = [abs(changes.get(name, 0)) * each.arcsec_per_unit for name, each in wanted.items()]
        row = None if mistake.cause else int(mistake.rows[0])
        yield Trial(mistake.code, cause_text(other.explanation), True, floats(shifts), row)


def _left_by_correction(answer: Answer) -> Iterator[Trial]:
    """Nothing checks the size that a correction solved for, in a result whose error it doubles."""
    tests, mistake, shifts = answer.explanation.tests, answer.explanation.mistake, []
    columns = (tests.state.column(*unknown) for unknown in mistake.frees)
    if not (freed := [k for k in columns if tests.active[k]]):
        return
    for result in answer.solution.wanted.values():
        k = tests.state.column(*result.unknown)
        shared = tests.covariance[k, freed]
        by_size = shared @ np.linalg.solve(tests.covariance[np.ix_(freed, freed)], shared)
        # A standard error is doubled if three quarters of its variance come from the size.
        doubled = k not in freed and by_size > 0.75 * tests.covariance[k, k]
        shifts.append(DETECTABLE * result.total * result.arcsec_per_unit if doubled else 0.0)
    yield Trial(mistake.code, _("an error in the correction"), True, floats(shifts))


@dataclass(frozen=True)
class _Observed:
    answer: Answer

    @cached_property
    def _normals(self) -> Normals:
        """Those of the tests, with the prior restored to each solved value that agrees with it."""
        explanation = self.answer.explanation
        tests, session = explanation.tests, explanation.session
        if not (confirmed := explanation.solved - explanation.far):
            return tests
        priors = Priors.of(replace(session, free=session.free - confirmed))
        return Normals(tests.equations, priors)

    def unseen(self, effects: Floats) -> Bools:
        """Whether the book with each put right would be no worse by the test."""
        normals, trust = self._normals, trust_in_accuracy(self.answer.explanation.session)
        as_it_is = normals.system.deviance(normals.misclosure, trust)[0]
        return normals.system.deviance(normals.edited(effects), trust)[0] - as_it_is < CRITICAL

    def shifts(self, effects: Floats) -> Floats:
        """Arcseconds by which each moves each result. A second of clock is 15″."""
        wanted = self.answer.solution.wanted.values()
        fits = {id(result.fit): result.fit for result in wanted}
        responses = {
            key: fit.covariance @ fit.right_sides(fit.equations.whiten(effects)).sum(axis=0).T
            for key, fit in fits.items()
        }
        moves = [
            responses[id(each.fit)][each.fit.state.column(*each.unknown)] * each.arcsec_per_unit
            for each in wanted
        ]
        return np.abs(wrap180(floats(moves).T * ARCSEC)) / ARCSEC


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
