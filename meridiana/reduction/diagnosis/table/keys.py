"""Mistakes of the time and the place: `clock`, `hour`, `day`, `position`, `sign`."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from meridiana.catalogs.orientation import DAY_S
from meridiana.catalogs.scales import gps_less_utc_s
from meridiana.messages import _
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.mistake import NO_ROWS, TIME, Mistake, changed
from meridiana.reduction.diagnosis.table.circles import in_order, likeliest_steps
from meridiana.reduction.model.state import LATITUDE, LONGITUDE
from meridiana.reduction.observations.pointings import UNTIMED_S
from meridiana.reduction.observations.timing import clock_second
from meridiana.reduction.start.places import Sample
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, Ints, wrap180
from meridiana.sphere.arrays import members
from meridiana.sphere.sexagesimal import duration, latitude_text, longitude_text

_STRAIGHT_S = 60.0  # seconds in which a star's path curves by 2″ at most, and is taken as straight
_LARGEST_RATE = 60  # seconds an hour: six times what a sidereal clock gains on a mean one
_BREAK_S = 900.0  # a pause that is longer than a visit's may hide a change of the hour or the date
_MOST_BREAKS = 2  # tried in each book, since each costs several adjustments
_ALMOST_AS_WELL = 1.0  # of `Sample.loss`: misses more than 1.6 times the book's are not adjusted
_ZONES = 56  # every half hour from −14 to +14


def clock_errors(explanation: Explanation) -> Iterator[Mistake]:
    """Errors of a clock: of any size, in its rate, of GPS time, or in part of a book."""
    session, pointings = explanation.session, explanation.session.pointings
    any_size = _("a clock that needs {size} more than the book says")
    for book, rows in enumerate(members(pointings.book)):
        clock = (("clock", book),)
        if LONGITUDE not in session.free or len(session.books) > 1:
            far = Sample(session).likely_starts(clock) if explanation.is_gross else []
            yield (freed := Mistake("clock", any_size, rows, frees=clock))
            yield from (replace(freed, start=start) for start in far)
        cause = _("a clock whose correction grows by {size}")
        yield Mistake("clock", cause, rows, frees=(("rate", book),), largest=_LARGEST_RATE)
    leap_s = gps_less_utc_s(float(explanation.start.epoch[0]))
    for rows in _whole_books(explanation) if leap_s else ():
        cause = _("a clock that showed GPS time, {seconds:g} s ahead").format(seconds=leap_s)
        yield _retimed(explanation, "clock", cause, rows, -leap_s)
    if explanation.far == {LONGITUDE} and explanation.claims_position:  # the sky cannot tell which
        seconds = explanation.departure(LONGITUDE) * ARCSEC / SIDEREAL_RATE
        cause, every = any_size.format(size=duration(seconds)), np.arange(len(pointings))
        yield replace(_retimed(explanation, "clock", cause, every, seconds), places=2 * _ZONES)
    timed = explanation.suspected.used & pointings.in_sky & ~pointings.rough
    books = [in_order(pointings, rows) for rows in members(np.where(timed, pointings.book, -1))]
    for before, after in likeliest_steps(explanation, explanation.tests.prediction.path, books):
        if min(len(before), len(after)) > 1:
            cause = _("a clock that needs {size} more in these rows")
            for rows in (after, before):
                yield Mistake("clock", cause, rows, offsets=(TIME,), places=len(pointings))


def unfit_times(explanation: Explanation) -> Iterator[Mistake]:
    """Rough times beside both circles, set aside: they were only a guide."""
    pointings = explanation.session.pointings
    rows = np.flatnonzero(pointings.rough & ~pointings.untimed & pointings.read.all(axis=1))
    if len(rows):
        edit = changed(rows, time_sigma_s=lambda _sigma: UNTIMED_S)
        yield Mistake("clock", _("times that do not fit the altitudes"), rows, edit)


def wrong_hours(explanation: Explanation) -> Iterator[Mistake]:
    """Times that are an hour out either way, or in the zones where the readings fit best."""
    session, hours = explanation.session, np.arange(-_ZONES / 2, _ZONES / 2 + 1) / 2
    usual = _("the wrong zone or daylight-saving hour, since the times fit with {hours:+g} h added")
    twelve = _("times 12 h out, or the wrong zone, since they fit with {hours:+g} h added")
    for rows in (*_whole_books(explanation), *_parts(explanation)):
        east = session.station.longitude + 3600 * hours * SIDEREAL_RATE
        loss = Sample(session, rows).loss(session.station.latitude, east)
        best = hours[np.lexsort((np.abs(hours), hours % 1, loss.round(2)))[:2]]
        for shift in dict.fromkeys([-1.0, 1.0, *best.tolist()]):
            if shift and loss[hours == shift] < loss[hours == 0] + _ALMOST_AS_WELL:
                cause = (twelve if abs(shift) == 12 else usual).format(hours=shift)
                mistake = _retimed(explanation, "hour", cause, rows, 3600 * shift)
                yield replace(mistake, places=1 if abs(shift) == 1 else _ZONES)


def wrong_days(explanation: Explanation) -> Iterator[Mistake]:
    """A date that is a day out, in a book or a part of it, or has its day and month exchanged."""
    session = explanation.session
    books = members(session.pointings.book) if explanation.is_misplaced else []
    for book, rows in zip(session.books, books, strict=False):
        date, day = book.date, dt.timedelta(days=1)
        exchanged = date.replace(month=date.day, day=date.month) if date.day <= 12 else date
        for other in sorted({date - day, date + day, exchanged} - {date}):
            cause = _("the wrong day, since {date} fits").format(date=other)
            yield _retimed(explanation, "day", cause, rows, (other - date).days * DAY_S)
    cause = _("the wrong day for these rows, since they fit with {days:+d} d added")
    for rows, days in product(_parts(explanation), (-1, 1)):
        yield _retimed(explanation, "day", cause.format(days=days), rows, days * DAY_S)


def wrong_positions(explanation: Explanation) -> Iterator[Mistake]:
    """Either coordinate or both out by any amount, or 1° of longitude."""
    session, north, east = explanation.session, (LATITUDE,), (LONGITUDE,)
    causes = {
        north: _("a latitude that is out, since the readings put it {size} from the stated one"),
        east: _("a longitude that is out, since the readings put it {size} from the stated one"),
        north + east: _(
            "a position that is out, since the readings put it {size} from the stated latitude "
            "and longitude"
        ),
    }
    for frees in [north] if "clock" in session.solve else causes:
        yield Mistake("position", causes[frees], NO_ROWS, frees=frees)
    for step in (-1.0, 1.0) if explanation.is_misplaced and LONGITUDE not in session.free else ():
        longitude = session.station.longitude + step
        cause = _("a longitude 1° out, since {longitude} fits")
        cause = cause.format(longitude=longitude_text(longitude, 0))
        yield _moved(explanation, "position", cause, session.station.latitude, longitude)


def wrong_signs(explanation: Explanation) -> Iterator[Mistake]:
    """The changes of the coordinates' signs with which the readings fit at least nearly as well."""
    if not explanation.is_misplaced:
        return
    sample, station = Sample(explanation.session), explanation.session.station
    north, east = station.latitude, station.longitude
    words = {"latitude": latitude_text(-north, 0), "longitude": longitude_text(-east, 0)}
    causes = (
        _("a latitude of the wrong sign, since {latitude} fits"),
        _("a longitude of the wrong sign, since {longitude} fits (east is positive)"),
        _("coordinates of the wrong sign, since {latitude}, {longitude} fits"),
    )
    for cause, place in zip(causes, ((-north, east), (north, -east), (-north, -east)), strict=True):
        if sample.loss(*place) < sample.loss(north, east) + _ALMOST_AS_WELL:
            yield _moved(explanation, "sign", cause.format(**words), *place)


def _moved(explanation: Explanation, code: str, cause: str, north: float, east: float) -> Mistake:
    """The mistake that the station is really at that latitude and longitude, in degrees."""
    station = replace(explanation.session.station, latitude=north, longitude=float(wrap180(east)))
    return Mistake(code, cause, NO_ROWS, lambda session: replace(session, station=station))


def _retimed(
    explanation: Explanation, code: str, cause: str, rows: Ints, seconds: float
) -> Mistake:
    """The mistake that those rows' times need so many seconds of their own clock added."""
    session, pointings = explanation.session, explanation.session.pointings
    seconds *= clock_second(session.books[pointings.book[rows[0]]])
    shift = seconds * (~pointings.untimed[rows] | (code == "day"))  # an untimed row has only a day
    effect = np.zeros((len(pointings), 2))
    effect[rows] = -explanation.tests.prediction.path[rows] * shift[:, None]
    edit = changed(rows, instant=lambda instant: instant + shift)
    return Mistake(code, cause, rows, edit, effect if abs(seconds) <= _STRAIGHT_S else None)


def _whole_books(explanation: Explanation) -> list[Ints]:
    """If the readings may fit better at another time: the pointings of each book, and of all."""
    books = members(explanation.session.pointings.book) if explanation.is_misplaced else []
    return [*books, np.concatenate(books)] if len(books) > 1 else books


def _parts(explanation: Explanation) -> list[Ints]:
    """The pointings on either side of a book's longest breaks, and of where its times go back."""
    pointings = explanation.session.pointings
    if explanation.is_credible and not (explanation.far or explanation.pattern.suspicious.any()):
        return []
    parts = list[Ints]()
    for rows in members(np.where(pointings.in_sky & ~pointings.untimed, pointings.book, -1)):
        timely = in_order(pointings, rows)
        for order, gaps in (
            (timely, np.diff(pointings.instant[timely])),
            (rows, -np.diff(pointings.instant[rows])),
        ):
            for k in np.argsort(-gaps)[:_MOST_BREAKS]:
                parts += np.split(order, [k + 1]) if gaps[k] > _BREAK_S else []
    return list({rows.tobytes(): rows for rows in map(np.sort, parts) if len(rows) > 1}.values())
