"""What could not be checked (Baarda's reliability): usual mistakes that would pass unseen."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from meridiana.messages import InputError, _
from meridiana.messages.progress import progress
from meridiana.reduction.adjustment.estimates import Wanted
from meridiana.reduction.adjustment.model import offset_effect
from meridiana.reduction.adjustment.places import GROSS, Sample, place_of
from meridiana.reduction.adjustment.state import LATITUDE, LONGITUDE
from meridiana.reduction.diagnosis.explanation import SHORT_BOOK, Explanation
from meridiana.reduction.diagnosis.mistake import RIVAL, Mistake, changed, restarted
from meridiana.reduction.diagnosis.score import misfit_reduction
from meridiana.reduction.diagnosis.table import circles, keys, targets
from meridiana.reduction.observations.pointings import Offset, Unknown
from meridiana.reduction.results import Unchecked
from meridiana.sphere import mistakes
from meridiana.sphere.angles import ARCSEC, floats, sin
from meridiana.sphere.pointing import tilts
from meridiana.sphere.sexagesimal import small_angle

_MOST_RESULTS = 8  # the least precise, against which slips are tried: it bounds the time taken
_HOPELESS = 10 * RIVAL  # of added misfit, past which a trial is not worth finishing


@dataclass(frozen=True)
class _Usual:
    words: str
    mistake: Mistake


def unchecked(
    chosen: Explanation, solved: frozenset[Unknown], wanted: Mapping[str, Wanted]
) -> tuple[Unchecked, ...]:
    """For each code, the first usual mistake that would fit about as well and would matter.

    It fits if it adds less than RIVAL to the misfit, and matters if it moves a result by more than
    three total standard errors. A solved value that agrees with the stated one is checked by it,
    since the mistake would part them. So the fit is tried with that prior restored, and the shift
    without it.
    """
    session = chosen.fit.session
    confirmed = chosen.confirmed
    free = chosen.freeing(session.free | solved) if solved - session.free else chosen
    shifts: dict[str, tuple[float, str]] = {}
    for usual, on_free in zip(_usual(confirmed), _usual(free), strict=True):
        code = usual.mistake.code
        progress(_("trying {mistake}").format(mistake=usual.words))
        with suppress(InputError):  # no solution fits it, so it would be seen
            if code not in shifts and _passes(confirmed, usual.mistake):
                changes = _changes(free, on_free.mistake, wanted)
                if shift := max(
                    wanted[name].notable_arcsec(change) for name, change in changes.items()
                ):
                    shifts[code] = shift, usual.words
    shifts |= _slip(confirmed, free, wanted)
    text = _("{mistake} would pass unseen, and move a result by {size}; to catch it, {remedy}")
    listed = []
    for code, (shift, words) in shifts.items():
        size, remedy = small_angle(shift * ARCSEC, 0, signed=False), _remedy(code, free)
        told = text.format(mistake=words, size=size, remedy=remedy)
        listed.append(Unchecked(code, shift, told, words, remedy))
    return tuple(listed)


def _passes(confirmed: Explanation, mistake: Mistake) -> bool:
    """Whether the book would fit about as well with it."""
    if mistake.is_linear:
        return misfit_reduction(confirmed.fit, mistake) > -RIVAL
    if len(confirmed.fit.used) > SHORT_BOOK:  # spare it the adjustment of what is degrees out
        session = mistake.mended(confirmed.fit.session)[0]
        start = restarted(session, confirmed.guide, mistake.start)
        if np.median(Sample(session).misses(*place_of(start))) > GROSS:
            return False
    tried = confirmed.with_mistake(mistake, give_up=confirmed.fit.misfit + _HOPELESS)
    return tried.misfit < confirmed.misfit + RIVAL


def _changes(free: Explanation, mistake: Mistake, wanted: Mapping[str, Wanted]) -> dict[str, float]:
    """What a mistake would add to each result: arcseconds, or seconds for the clock."""
    fit = free.fit
    if mistake.effect is None:
        after = free.with_mistake(mistake).fit.state
    else:
        after = fit.state.with_vector(fit.state.vector + fit.response(mistake.effect))
    return {name: result.change(fit.state, after) for name, result in wanted.items()}


def _usual(explanation: Explanation) -> Iterator[_Usual]:
    """Each usual mistake at each of its usual sizes."""
    fit, session, pointings = (
        explanation.fit,
        explanation.fit.session,
        explanation.fit.session.pointings,
    )
    every, station = np.arange(len(pointings)), session.station
    for sign in (1, -1):
        yield _Usual(_(mistakes.HOUR), keys.other_hour(explanation, every, sign))
        yield _Usual(_(mistakes.DAY), keys.other_day(explanation, every, sign))
    for seconds, words in mistakes.CLOCK_S.items():
        for sign in (-1, 1):
            yield _Usual(_(words), keys.retimed(explanation, "clock", "", every, sign * seconds))
    for size, words in mistakes.POSITION_DEGREES.items():
        for north, east in floats([[1, 0], [-1, 0], [0, 1], [0, -1]]) * size:
            step = np.zeros(len(fit.state.vector))
            for unknown, degrees in ((LATITUDE, north), (LONGITUDE, east)):
                step[fit.state.column(*unknown)] = degrees / ARCSEC * (unknown not in session.free)
            place = station.latitude + north, station.longitude + east
            mistake = keys.moved(explanation, "position", "", *place)
            yield _Usual(_(words), replace(mistake, effect=-fit.equations.effect(step)))
    for mistake in keys.other_signs(explanation)[:2]:
        yield _Usual(_(mistakes.SIGN), replace(mistake, start={}))
    if len(discs := np.flatnonzero(targets.has_disc(fit))):
        for other in ([-1, 1], [1, -1], [-1, -1]):
            limb = pointings.limb[discs] * other + (pointings.limb[discs] == 0) * (
                floats(other) < 0
            )
            yield _Usual(_(mistakes.LIMB), targets.other_limb(fit, discs, limb))
    if pointings.read[:, 0].any():
        yield _Usual(_(mistakes.ANTICLOCKWISE), circles.anticlockwise(every))
    if not (pointings.level.any() or all(book.level_accuracy_arcsec for book in session.books)):
        yield from (_Usual(_(mistakes.LEVELLING), _lean(explanation, tilt)) for tilt in (1, 0))


def _lean(explanation: Explanation, tilt: int) -> Mistake:
    """A lean of the vertical axis toward the north (0) or the east (1).

    A compensator keeps it out of the vertical circle, unless the solved position is far out.
    """
    fit, every = explanation.fit, np.arange(len(explanation.fit.used))
    z, circles_out = fit.prediction.zenith_distance, [1, bool(explanation.far)]
    effect = mistakes.LEVELLING_ARCSEC * tilts(fit.prediction.azimuth, z)[tilt] * circles_out
    horizontal, vertical = effect[:, 0] * ARCSEC / np.maximum(sin(z), 1e-6), effect[:, 1] * ARCSEC
    edit = changed(every, direction=lambda old: old + horizontal, zenith=lambda old: old + vertical)
    return Mistake("level", "", every, edit=edit, effect=effect)


def _slip(
    confirmed: Explanation, free: Explanation, wanted: Mapping[str, Wanted]
) -> dict[str, tuple[float, str]]:
    """The smallest usual slip in one reading that would pass unseen and matter, if there is one."""
    fit, pointings = free.fit, free.fit.session.pointings
    every, predicted = np.arange(len(pointings)), fit.prediction
    least_sure = sorted(wanted.values(), key=lambda each: -(each.estimate.sigma_arcsec or 0))[
        :_MOST_RESULTS
    ]
    for step in range(3):
        for reading, sizes in mistakes.SLIPS.items():
            effect = sizes[step] * offset_effect(
                Offset(reading, every),
                pointings,
                predicted.azimuth,
                predicted.zenith_distance,
                predicted.path,
            )
            weight, pull = confirmed.fit.test_terms(effect)
            passing = fit.singly(effect) * (weight - 2 * np.abs(pull) < RIVAL)[:, None]
            for result in least_sure if passing.any() else ():
                moves = np.abs((fit.sensitivity(result.unknown) * passing).sum(axis=1))
                if shift := result.notable_arcsec(moves.max()):
                    return {
                        "slip": (
                            shift,
                            _("a slip in line {line}").format(
                                line=pointings.row[moves.argmax()].line
                            ),
                        )
                    }
    return {}


def _remedy(code: str, free: Explanation) -> str:
    """The observation that would catch it."""
    session, another = free.fit.session, _(mistakes.ANOTHER_STAR)
    sun = targets.has_disc(free.fit).any()
    timed = any(kind in ("longitude", "clock") for kind, _which in session.free)
    if timed and code in mistakes.OF_THE_KEYS:
        return _(mistakes.CHECK_THE_CLOCK)
    if sun and not session.pointings.read[:, 1].any():
        another = _("read the vertical circle too, or add a set some hours later")
    elif sun:
        another = _(mistakes.OTHER_SIDE_OF_NOON)
    return _(mistakes.REMEDIES[code]) if code in mistakes.REMEDIES else another
