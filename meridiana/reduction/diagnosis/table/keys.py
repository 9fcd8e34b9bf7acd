"""Mistakes of the time and the place: `clock`, `hour`, `day`, `position`, `sign`."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from meridiana.catalogs.orientation import DAY_S
from meridiana.messages import _
from meridiana.reduction.adjustment.places import Sample
from meridiana.reduction.adjustment.solver import WIDE
from meridiana.reduction.adjustment.state import LATITUDE, LONGITUDE
from meridiana.reduction.diagnosis.explanation import Explanation
from meridiana.reduction.diagnosis.mistake import (
    COMMON,
    NO_ROWS,
    Mistake,
    changed,
    cost_among,
)
from meridiana.reduction.diagnosis.table.circles import in_order, likeliest_steps
from meridiana.reduction.observations.pointings import Offset, Session, Unknown
from meridiana.reduction.observations.timing import clock_second
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, Ints, floats, wrap180
from meridiana.sphere.arrays import members
from meridiana.sphere.priors import LARGEST_DEFLECTION_ARCSEC
from meridiana.sphere.sexagesimal import duration, latitude_text, longitude_text

GPS_LESS_UTC_S = 18.0
"""Seconds by which GPS time has been ahead of UTC since the leap second of 2016."""

# The limits and costs here are empirical; costs are on the scale of `mistake.USUAL`.
_STRAIGHT_S = 600.0  # seconds over which a star's path may be taken as straight, to judge a mistake
_DEFLECTION_COST = 10.0  # of a station in mountains
_ZONE_COST = 18.0  # of one zone out of fifty
_FARTHEST_ARCSEC, _FARTHEST_S = 30 / ARCSEC, 7200.0  # more, and it is rather a sign or a zone
_LARGEST_RATE = 60  # seconds an hour: a clock's rate that is hardly credible
_BREAK_S = 900.0  # a pause so long may hide a change of the hour or the date
_MOST_BREAKS = 2  # tried in each book, since each costs several adjustments
_ALMOST_AS_WELL = 1.0  # of `Sample.misfit`: what is worse than the book by more is not adjusted


def clock_errors(explanation: Explanation) -> Iterator[Mistake]:
    """Errors of a clock: of any size, of the usual sizes, in its rate, or from some row on."""
    fit, pointings = explanation.fit, explanation.fit.session.pointings
    any_size = _("a clock that needs {size} more than the book says")
    for book, rows in enumerate(members(pointings.book)):
        clock: Unknown = ("clock", book)
        if LONGITUDE not in fit.session.free or len(fit.session.books) > 1:
            yield Mistake("clock", any_size, rows, frees=(clock,), largest=_FARTHEST_S)
            for place in explanation.places(False, True):
                seconds = (
                    wrap180(place[LONGITUDE] * ARCSEC - fit.session.station.longitude)
                    / SIDEREAL_RATE
                )
                yield Mistake(
                    "clock",
                    any_size,
                    rows,
                    frees=(clock,),
                    start={clock: float(seconds)},
                    largest=_FARTHEST_S,
                )
        cause = _("a clock whose correction grows by {size}")
        yield Mistake("clock", cause, rows, frees=(("rate", book),), largest=_LARGEST_RATE)
    if not explanation.is_amiss:
        return
    for rows in books_alone_and_together(fit.session):
        yield retimed(
            explanation,
            "clock",
            _("a clock that showed GPS time, 18 s ahead"),
            rows,
            -GPS_LESS_UTC_S,
        )
        for usual in (GPS_LESS_UTC_S, -60, 60):
            yield retimed(
                explanation, "clock", any_size.format(size=duration(usual, 0)), rows, usual
            )
    timed = members(np.where(fit.used & pointings.in_sky & ~pointings.rough, pointings.book, -1))
    for before, after in likeliest_steps(
        fit, fit.prediction.path, [in_order(pointings, of_book) for of_book in timed]
    ):
        if min(len(before), len(after)) > 1:
            cause = _("a clock that needs {size} more from the first of these rows on")
            cost = cost_among(len(pointings)) + 2
            yield Mistake("clock", cause, after, cost, offsets=(Offset("time", after),))


def wrong_hours(explanation: Explanation) -> Iterator[Mistake]:
    """Times that are an hour out either way, or in the zones where the readings fit best."""
    if not explanation.is_misplaced:
        return
    station, hours = explanation.fit.session.station, np.arange(-28, 29) / 2
    for rows in [*books_alone_and_together(explanation.fit.session), *_parts(explanation)]:
        misfit = Sample(explanation.fit.session, rows).misfit(
            station.latitude, station.longitude + 3600 * hours * SIDEREAL_RATE
        )
        best = hours[np.argsort(misfit + 0.01 * (hours % 1) + 1e-4 * np.abs(hours))[:2]]
        for shift in dict.fromkeys([-1.0, 1.0, *best.tolist()]):
            if shift and misfit[hours == shift] < misfit[hours == 0] + _ALMOST_AS_WELL:
                yield other_hour(explanation, rows, shift)


def other_hour(explanation: Explanation, rows: Ints, hours: float) -> Mistake:
    """The mistake that those rows' times need so many hours added."""
    cause = (
        _("the wrong zone or daylight-saving hour, since the times fit with {hours:+g} h added")
        if abs(hours) != 12
        else _("times 12 h out, or the wrong zone, since they fit with {hours:+g} h added")
    )
    mistake = retimed(explanation, "hour", cause.format(hours=hours), rows, 3600 * hours)
    return replace(mistake, cost=COMMON if abs(hours) == 1 else _ZONE_COST)


def wrong_days(explanation: Explanation) -> Iterator[Mistake]:
    """A date that is a day out, in a book or a part of it, or has its day and month exchanged."""
    session = explanation.fit.session
    books = members(session.pointings.book) if explanation.is_misplaced else []
    for rows in (*books, *_parts(explanation)):
        date = session.books[session.pointings.book[rows[0]]].date
        exchanged = (
            date.replace(month=date.day, day=date.month)
            if date.day <= 12 and any(rows is book for book in books)
            else date
        )
        for days in {-1, 1, (exchanged - date).days} - {0}:
            yield other_day(explanation, rows, days)


def other_day(explanation: Explanation, rows: Ints, days: int) -> Mistake:
    """The mistake that those rows' dates need so many days added."""
    session = explanation.fit.session
    number = session.pointings.book[rows[0]]
    book = session.books[number]
    cause = _("the wrong day, since {date} fits").format(date=book.date + dt.timedelta(days=days))
    if len(rows) < (session.pointings.book == number).sum():
        cause = _("the wrong day for these rows, since they fit with {days:+d} d added").format(
            days=days
        )
    return retimed(explanation, "day", cause, rows, days * DAY_S)


def wrong_positions(explanation: Explanation) -> Iterator[Mistake]:
    """Either coordinate or both out by any amount; a large deflection; or 1° of longitude."""
    causes: dict[tuple[Unknown, ...], str] = {
        (LATITUDE,): _(
            "a latitude that is out, since the readings put it {size} from the stated one"
        ),
        (LONGITUDE,): _(
            "a longitude that is out, since the readings put it {size} from the stated one"
        ),
        (LATITUDE, LONGITUDE): _(
            "a position that is out, since the readings put it {size} from the stated "
            "latitude and longitude"
        ),
    }
    session = explanation.fit.session
    for frees, cause in causes.items():
        if LONGITUDE not in frees or "clock" not in session.solve:
            yield Mistake("position", cause, NO_ROWS, frees=frees, largest=_FARTHEST_ARCSEC)
            for place in explanation.places(LATITUDE in frees, LONGITUDE in frees):
                yield Mistake(
                    "position", cause, NO_ROWS, frees=frees, start=place, largest=_FARTHEST_ARCSEC
                )
    if session.books[0].position == "geodetic" and "clock" not in session.solve:
        cause, both = (
            _("a deflection of the vertical of {size} (latitude, longitude)"),
            (LATITUDE, LONGITUDE),
        )
        yield Mistake(
            "position",
            cause,
            NO_ROWS,
            _DEFLECTION_COST,
            frees=both,
            largest=LARGEST_DEFLECTION_ARCSEC,
        )
    for step in (-1.0, 1.0) if explanation.is_misplaced and LONGITUDE not in session.free else ():
        east = session.station.longitude + step
        cause = _("a longitude 1° out, since {longitude} fits").format(
            longitude=longitude_text(east, 0)
        )
        yield replace(
            moved(explanation, "position", cause, session.station.latitude, east), cost=COMMON
        )


def wrong_signs(explanation: Explanation) -> Iterator[Mistake]:
    """The changes of the coordinates' signs with which the readings fit at least nearly as well."""
    if explanation.is_misplaced:
        station, sample = explanation.fit.session.station, Sample(explanation.fit.session)
        north, east = (
            floats([1, -1, 1, -1]) * station.latitude,
            floats([1, 1, -1, -1]) * station.longitude,
        )
        misfit = sample.misfit(north, east)
        for k in np.flatnonzero(misfit[1:] < misfit[0] + _ALMOST_AS_WELL):
            yield other_signs(explanation)[k]


def other_signs(explanation: Explanation) -> list[Mistake]:
    """Three mistakes: the wrong sign of the latitude, of the longitude, and of both."""
    station = explanation.fit.session.station
    north, east = station.latitude, station.longitude
    words = {"latitude": latitude_text(-north, 0), "longitude": longitude_text(-east, 0)}
    causes = (
        (_("a latitude of the wrong sign, since {latitude} fits"), -north, east),
        (
            _("a longitude of the wrong sign, since {longitude} fits (east is positive)"),
            north,
            -east,
        ),
        (_("coordinates of the wrong sign, since {latitude}, {longitude} fits"), -north, -east),
    )
    return [moved(explanation, "sign", cause.format(**words), *place) for cause, *place in causes]


def moved(explanation: Explanation, code: str, cause: str, north: float, east: float) -> Mistake:
    """The mistake that the station is really at that latitude and longitude, in degrees."""
    fit, east = explanation.fit, float(wrap180(east))
    station = replace(fit.session.station, latitude=float(np.clip(north, -90, 90)), longitude=east)
    start = {
        unknown: degrees / ARCSEC
        for unknown, degrees in ((LATITUDE, north), (LONGITUDE, east))
        if unknown in fit.session.free
    }
    turn_s = float(wrap180(east - fit.session.station.longitude)) / SIDEREAL_RATE
    start |= {
        unknown: explanation.guide.value(unknown) - turn_s
        for unknown in fit.session.free
        if unknown[0] == "clock"
    }
    return Mistake(
        code, cause, NO_ROWS, edit=lambda session: replace(session, station=station), start=start
    )


def retimed(explanation: Explanation, code: str, cause: str, rows: Ints, seconds: float) -> Mistake:
    """The mistake that those rows' times need so many seconds of their own clock added."""
    fit, pointings = explanation.fit, explanation.fit.session.pointings
    seconds *= clock_second(fit.session.books[pointings.book[rows[0]]])
    # An untimed row has only its day.
    shift = seconds * (~pointings.untimed[rows] | (code == "day"))
    effect = np.zeros((len(pointings), 2))
    effect[rows] = -fit.prediction.path[rows] * shift[:, None]
    # A solved longitude or clock takes up a change of all the times.
    turn, state = float(wrap180(seconds * SIDEREAL_RATE)), explanation.guide
    absorbed = {LONGITUDE: turn / ARCSEC} if len(rows) == len(pointings) else {}
    absorbed |= {
        ("clock", book): turn / SIDEREAL_RATE
        for book, of_book in enumerate(members(pointings.book))
        if np.isin(of_book, rows).all()
    }
    start = {
        unknown: state.value(unknown) - change
        for unknown, change in absorbed.items()
        if unknown in fit.session.free
    }
    edit = changed(rows, instant=lambda instant: instant + shift)
    linear = abs(seconds) <= _STRAIGHT_S
    return Mistake(code, cause, rows, edit=edit, effect=effect if linear else None, start=start)


def books_alone_and_together(session: Session) -> list[Ints]:
    """The pointings of each book; then of all together, if there are several books."""
    books = members(session.pointings.book)
    return books + [np.arange(len(session.pointings))] * (len(books) > 1)


def _parts(explanation: Explanation) -> list[Ints]:
    """The pointings on either side of a book's longest breaks, and of where its times go back."""
    pointings = explanation.fit.session.pointings
    if explanation.fit.scale < WIDE and not explanation.is_misplaced:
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
