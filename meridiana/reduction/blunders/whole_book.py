"""Mistakes that put every pointing out at once: the zone, the day, a sign, a degree."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from meridiana.catalogs.orientation import DAY_S
from meridiana.messages import InputError, _
from meridiana.reduction.adjustment.model import predict
from meridiana.reduction.adjustment.start import aligned
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, Floats, floats, wrap180
from meridiana.sphere.sexagesimal import dms, duration, latitude_text, longitude_text

GROSS = 2.5
"""Degrees of misfit that neither a rough start nor a rough time explains."""

BELOW_HORIZON = 92.0
"""A true zenith distance that no refraction or dip brings into sight."""

_NOTABLE = 3 / 60
_BETTER = 5
_SAMPLE = 60


@dataclass(frozen=True)
class Mistake:
    """A cause, and what would put it right."""

    cause: str
    seconds: float = 0.0
    latitude: float = 0.0
    longitude: float = 0.0


def misfits(session: Session, state: State) -> Floats:
    """Degrees between each pointing and its target, beyond what its time's accuracy allows."""
    p = session.pointings
    prediction = predict(session.sky, p, state)
    allowed = np.hypot(*(prediction.path * p.read).T) * p.time_sigma_s * ~p.untimed
    miss = np.maximum(np.hypot(*prediction.residual.T) - allowed, 0) * ARCSEC
    sunk = np.nan_to_num(prediction.local.zenith_distance) - 90
    return floats(np.maximum(miss, np.where(sunk > GROSS, sunk, 0)))


def check_books(session: Session, state: State) -> tuple[State, list[str]]:
    """Warnings of a likely mistake, or an error if it is gross; and a better start, if need be."""
    warnings = []
    for number, book in enumerate(session.books):
        p = session.pointings
        rows = np.flatnonzero((p.book == number) & (p.target >= 0))
        rows = rows[:: max(1, len(rows) // _SAMPLE)]
        sample, begun = replace(session, pointings=p.take(rows)), state.take(rows)
        if not len(rows) or (misfit := _misfit(sample, begun, Mistake(""))) < _NOTABLE:
            continue
        scored = [(_misfit(sample, begun, m), m) for m in _mistakes(session, number, misfit)]
        scored.sort(key=lambda pair: pair[0])
        limit = min(misfit / _BETTER, GROSS, 2 * scored[0][0] + 1 / 60)
        causes = _("; or ").join([m.cause for score, m in scored if score < limit][:3])
        opening = _("the readings miss the sky of the stated place and times by about {miss}")
        opening = opening.format(miss=dms(misfit, 0))
        named = _("{misfit}. Likely cause: {causes}").format(misfit=opening, causes=causes)
        if misfit <= GROSS:
            warnings += [f"{book.file}: {named}"] if causes else []
            continue
        shift = _best_shift(sample, begun)
        if shift is not None and (
            "clock" in session.solve or (_solves_longitude(session) and not causes)
        ):
            state = _shifted(session, state, number, shift)
            note = _("{misfit}, as if the clock needed {shift}")
            note = note.format(misfit=opening, shift=duration(shift, 0))
            warnings.append(f"{book.file}: {named if causes else note}")
        elif causes or len(rows) < 3 or np.quantile(misfits(sample, begun), 0.3) > GROSS:
            raise _refusal(sample, begun, named if causes else opening, bool(causes))
    return state, warnings


def _solves_longitude(session: Session) -> bool:
    return not session.solve or "longitude" in session.solve


def _shifted(session: Session, state: State, book: int, seconds: float) -> State:
    if "clock" in session.solve:
        clock = state.values["clock"] + seconds * (np.arange(len(session.books)) == book)
        return aligned(session, state.with_values(clock=clock))
    longitude = state.values["longitude"] + seconds * SIDEREAL_RATE / ARCSEC
    return aligned(session, state.with_values(longitude=longitude))


def _refusal(sample: Session, state: State, message: str, explained: bool) -> InputError:
    p = sample.pointings
    local = predict(sample.sky, p, state).local
    if not explained:
        remedy = _(
            "{misfit}: impossible geometry. Check the targets, `date`, `zone`, `latitude`, "
            "`longitude`, `vertical` and `angles`"
        )
        message = remedy.format(misfit=message)
    if (sunk := np.flatnonzero(local.zenith_distance > BELOW_HORIZON)).size:
        return InputError(f"{below_horizon(sample, sunk[0], local.zenith_distance)}; {message}")
    return InputError(message).at(sample.place(np.arange(len(p))))


def below_horizon(session: Session, k: int, zenith_distance: Floats) -> str:
    message = _("{target} is {depth:.0f}° below the horizon at that time")
    target = session.pointings.row[k].target
    return f"{session.place(k)}: {message.format(target=target, depth=zenith_distance[k] - 90)}"


def _misfit(sample: Session, state: State, mistake: Mistake) -> float:
    mended = state.with_values(
        clock=state.values["clock"] + mistake.seconds,
        latitude=state.values["latitude"] + mistake.latitude / ARCSEC,
        longitude=state.values["longitude"] + mistake.longitude / ARCSEC,
    )
    try:
        return float(np.median(misfits(sample, aligned(sample, mended))))
    except InputError:  # a date outside the ephemeris
        return np.inf


def _best_shift(sample: Session, state: State) -> float | None:
    """The clock correction, to four minutes, that makes the readings fit, if any does."""
    if len(sample.pointings) < 2 and "clock" not in sample.solve:
        return None
    turns = sorted(range(-180, 180, 2), key=abs)
    scores = floats([_misfit(sample, state, Mistake("", longitude=turn)) for turn in turns])
    best = int(np.argmax(scores < scores.min() + 0.5))
    return turns[best] / SIDEREAL_RATE if scores[best] < GROSS else None


def _mistakes(session: Session, number: int, misfit: float) -> Iterator[Mistake]:
    book, station = session.books[number], session.station
    dates = [book.date + dt.timedelta(days=days) for days in (-1, 1)]
    if book.date.day <= 12 and book.date.day != book.date.month:
        dates.append(book.date.replace(month=book.date.day, day=book.date.month))
    for date in dates if book.clock != "sidereal" else ():
        cause = _("the wrong day, since {date} fits").format(date=date)
        yield Mistake(cause, (date - book.date).days * DAY_S)
    for step in (-1.0, 1.0):
        cause = _("a longitude 1° out, since {longitude} fits")
        yield Mistake(
            cause.format(longitude=longitude_text(station.longitude + step, 0)), longitude=step
        )
    cause = _("a longitude of the wrong sign, since {longitude} fits (east is positive)")
    flipped = cause.format(longitude=longitude_text(-station.longitude, 0))
    yield Mistake(flipped, longitude=float(wrap180(-2 * station.longitude)))
    cause = _("a latitude of the wrong sign, since {latitude} fits")
    flipped = cause.format(latitude=latitude_text(-station.latitude, 0))
    yield Mistake(flipped, latitude=-2 * station.latitude)
    hours = [*range(1, 15), 0.5, 3.5, 4.5, 5.5, 9.5] if misfit > GROSS / 2 else []
    for shift in (sign * size for size in hours for sign in (-1, 1)):
        cause = (
            _("the wrong zone or daylight-saving hour, since the times fit with {hours:+g} h added")
            if abs(shift) != 12
            else _("times 12 h out, or the wrong zone, since they fit with {hours:+g} h added")
        )
        yield Mistake(cause.format(hours=shift), shift * 3600)
