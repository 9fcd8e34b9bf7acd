"""The usual mistakes that this book could not have shown."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from meridiana.catalogs.scales import gps_less_utc_s
from meridiana.messages import _
from meridiana.reduction.adjustment.components import trust_in_accuracy
from meridiana.reduction.adjustment.normals import Normals
from meridiana.reduction.adjustment.screening import SEPARABLE
from meridiana.reduction.diagnosis.findings import cause_text
from meridiana.reduction.diagnosis.verdict import Answer, Outcome
from meridiana.reduction.model.priors import Priors
from meridiana.reduction.model.state import LONGITUDE
from meridiana.reduction.results import Unchecked
from meridiana.sphere.angles import ARCSEC, Bools, Floats, wrap180
from meridiana.sphere.limb import DISC
from meridiana.sphere.pointing import ARCSEC_PER_SECOND
from meridiana.sphere.reliability import Sightings, remedy, unseen
from meridiana.sphere.sexagesimal import small_angle
from meridiana.sphere.significance import CRITICAL, KNOWN, NOTABLE, student

_MOST_LONE = 12  # the least checked pointings, which are tried for slips: one is enough to list


def unchecked(outcome: Outcome) -> tuple[Unchecked, ...]:
    """For each code, the smallest usual mistake that would pass its test and move a result.

    After those come the mistakes of any size that the readings hint at: a clock that would bring
    the longitude to the stated one from outside its 95 % interval, or one that fits better.
    """
    answer, listed = outcome.answer, {}
    sightings, rows = _sightings(answer), answer.explanation.session.pointings.row
    slip = _("a slip in line {line}")
    for each in unseen(sightings, _Observed(answer)):
        words = (
            _(each.mistake) if each.pointing is None else slip.format(line=rows[each.pointing].line)
        )
        listed[each.code] = words, each.shift_arcsec
    chosen, wanted = answer.explanation, answer.solution.wanted
    if chosen.closures.get(LONGITUDE, 0) > student(KNOWN) ** 2:
        size = abs(chosen.size((LONGITUDE, None)))
        if size > NOTABLE * wanted["longitude"].total:
            words = _("{seconds:.1f} s of clock").format(seconds=size / ARCSEC_PER_SECOND)
            listed.setdefault("clock", (words, size))
    if shift := _left_by_correction(answer):
        listed.setdefault(chosen.mistake.code, (_("an error in the correction"), shift))
    for other in outcome.possible:
        mistake, units = other.explanation.mistake, {"clock": ARCSEC_PER_SECOND}
        shift = max(abs(size) * units.get(name, 1) for name, size in other.less(answer).items())
        words = cause_text(other.explanation) or slip.format(line=rows[mistake.rows[0]].line)
        listed.setdefault(mistake.code, (words, shift))
    return tuple(_worded(code, *each, _(remedy(sightings, code))) for code, each in listed.items())


def _left_by_correction(answer: Answer) -> float:
    """Arcseconds that a result may still be out, if the size found has doubled its total."""
    tests, shifts = answer.explanation.tests, [0.0]
    freed = [tests.state.column(*unknown) for unknown in answer.explanation.mistake.frees]
    for result in answer.solution.wanted.values() if freed else ():
        k = tests.state.column(*result.unknown)
        shared = tests.covariance[k, freed]
        by_size = shared @ np.linalg.solve(tests.covariance[np.ix_(freed, freed)], shared)
        if k not in freed and by_size > 0.75 * tests.covariance[k, k]:
            shifts.append(NOTABLE * result.total)
    return max(shifts)


def _worded(code: str, mistake: str, shift_arcsec: float, cure: str) -> Unchecked:
    text = _("{mistake} would pass unseen, and move a result by {size}; to catch it, {remedy}")
    size = small_angle(shift_arcsec * ARCSEC, 0, signed=False)
    return Unchecked(
        code, shift_arcsec, text.format(mistake=mistake, size=size, remedy=cure), mistake, cure
    )


@dataclass(frozen=True)
class _Observed:
    answer: Answer

    @cached_property
    def _normals(self) -> Normals:
        """Those of the tests, with the prior restored to each solved value that agrees with it."""
        explanation = self.answer.explanation
        tests, session = explanation.tests, explanation.session
        if not (confirmed := explanation.solved - explanation.far):
            return tests.normals
        priors = Priors.of(replace(session, free=session.free - confirmed))
        return Normals(tests.normals.equations, priors, tests.state)

    def unseen(self, effects: Floats) -> Bools:
        """Whether the book with each put right would be no worse by the test."""
        normals, trust = self._normals, trust_in_accuracy(self.answer.explanation.session)
        as_it_is = normals.system.deviance(normals.misclosure, trust)[0]
        return np.asarray(
            normals.system.deviance(normals.edited(effects), trust)[0] - as_it_is < CRITICAL
        )

    def shifts(self, effects: Floats) -> Floats:
        """The most that each moves a result, if that is notable. A second of clock is 15″."""
        wanted, shifts = self.answer.solution.wanted.values(), np.zeros(effects.shape[2])
        fits = {id(result.fit): result.fit for result in wanted}
        responses = {key: fit.response(effects) for key, fit in fits.items()}
        for result in wanted:
            moves = responses[id(result.fit)][result.fit.state.column(*result.unknown)]
            unit = ARCSEC_PER_SECOND if result.unknown[0] == "clock" else 1.0
            arcsec = np.abs(wrap180(moves * unit * ARCSEC)) / ARCSEC
            shifts = np.maximum(shifts, arcsec * (arcsec > NOTABLE * result.total * unit))
        return shifts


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
    lone = np.flatnonzero(tests.inside & ~pointings.implied & (redundancy < SEPARABLE))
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
        lone[np.argsort(redundancy[lone].round(6), kind="stable")[:_MOST_LONE]],
        motion,
        gps_less_utc_s(float(fit.state.epoch[0])),
        frozenset(kind for kind, _which in session.free),
        levelled=bool(pointings.level.any())
        or all(book.level_accuracy_arcsec for book in session.books),
        has_vertical=bool(pointings.read[:, 1].any()),
    )
