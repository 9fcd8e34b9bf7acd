"""The instant of each clock reading, and what the clock checks make of it."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from meridiana.catalogs.clocks import (
    NOON_S,
    Clock,
    Reading,
    datetimes_of,
    parse_zone,
    zone_with_offset,
)
from meridiana.catalogs.orientation import DAY_S, earth_orientation
from meridiana.catalogs.scales import UT1
from meridiana.catalogs.zones import disagreement, offset_text
from meridiana.fieldbook.book import Book, Row
from meridiana.fieldbook.problems import Problems
from meridiana.messages import InputError, _
from meridiana.reduction.observations.days import is_sun, start_of_work
from meridiana.sphere.angles import SIDEREAL_RATE, Floats, floats

# Two clock checks may differ by this many seconds a second, and by this many seconds besides. The
# rate leaves room even for a sidereal clock taken for a mean one, which gains 0.0027.
_FASTEST_RATE, _CHECK_TOLERANCE_S = 0.01, 1

_BROADCAST_DUT1_S = 0.1  # time signals give it in tenths
_DUT1_SIGMAS = 3  # of the table's standard error, by which a stated DUT1 may differ besides


def clock_of(book: Book) -> Clock:
    """The clock that the book's times are by. A stated offset overrides its zone."""
    if (offset := book.stated_offset) is not None:
        return Clock(book.clock, book.longitude, dt.timezone(offset))
    return Clock(book.clock, book.longitude, parse_zone(book.zone) if book.zone else None)


def check_zone(book: Book, instants: Floats, problems: Problems) -> None:
    """Warn where a named zone's offset is in doubt."""
    if not (book.zone and keeps_utc(book) and np.isfinite(instants).any()):
        return
    zone = parse_zone(book.zone)
    ends = datetimes_of(floats([np.nanmin(instants), np.nanmax(instants)]), zone)
    if (stated := book.stated_offset) is None:
        for warning in disagreement(zone, ends):
            problems.warn(warning)
    elif other := next((end for end in ends if end.utcoffset() != stated), None):
        message = _("the book's {stated} was used, but on {date} the zone data have {zone}")
        problems.warn(
            message.format(
                stated=offset_text(stated), date=other.date(), zone=zone_with_offset(other)
            )
        )


def clock_second(book: Book) -> float:
    """The length of the clock's second, in seconds of mean time."""
    return 1 / (240 * SIDEREAL_RATE) if book.clock == "sidereal" else 1.0


def keeps_utc(book: Book) -> bool:
    """Whether the times need UT1−UTC, which a clock set by the Earth itself does not."""
    return book.clock == "civil" and book.zone != UT1.name


def dut1_less_table(book: Book, instants: Floats, problems: Problems) -> Floats:
    """Seconds by which the book's own UT1−UTC differs from the table's, which it replaces."""
    if book.dut1_s is None or not np.isfinite(instants).any():
        return np.zeros(len(instants))
    if not keeps_utc(book):
        problems.warn(_("`DUT1` was not used, since this clock does not keep UTC"))
        return np.zeros(len(instants))
    table, last = earth_orientation(), float(np.nanmax(instants))
    difference = book.dut1_s - table.ut1_minus_utc(table.utc(np.nan_to_num(instants, nan=last)))
    if np.abs(difference).max() > _BROADCAST_DUT1_S + _DUT1_SIGMAS * table.ut1_sigma_s(last):
        message = _(
            "DUT1 is stated as {stated:+.2f} s and was used, but the IERS table has {tabled:+.3f} "
            "s: check its sign, or leave it out"
        )
        problems.warn(message.format(stated=book.dut1_s, tabled=book.dut1_s - difference[-1]))
    return floats(difference)


def clock_instants(book: Book, rows: Sequence[Row], problems: Problems) -> Floats:
    """The instant that each row's time gives, before any correction; NaN for a row with none."""
    clock = clock_of(book)
    start = start_of_work(book, clock)
    timed, counts, readings = [], [], []
    for k, row in enumerate(rows):
        if row.time is None:
            continue
        try:
            counts.append(clock.count(_date(row, row.time, book, start), row.time))
        except InputError as error:
            problems.fault(error, row.line, "time")
            if not book.zone:  # one message serves for every row
                break
        else:
            timed.append(k)
            readings.append(row.time)
    instants = np.full(len(rows), np.nan)
    instants[timed] = clock.instants(counts, readings)
    return instants


def clock_corrections(book: Book, instants: Floats, problems: Problems) -> Floats:
    """The correction to add at each instant, in seconds of the clock.

    It is interpolated linearly between the checks. Beyond them their mean rate runs on, but for no
    longer than it was measured over.
    """
    checks = book.clock_checks
    if len(checks) < 2 or not np.isfinite(instants).any():
        return np.full(len(instants), checks[0].correction_s if checks else 0.0)
    if any(check.reading is None for check in checks):
        if len({check.correction_s for check in checks}) > 1:
            problems.fault(_("each of several clock corrections needs its clock reading beside it"))
        return np.full(len(instants), checks[0].correction_s)
    middle = (np.nanmin(instants) + np.nanmax(instants)) / 2
    pairs = [
        (_check_instant(book, check.date, check.reading, middle), check.correction_s)
        for check in checks
    ]
    when, corrections = floats(sorted(pairs)).T
    if np.any(np.abs(np.diff(corrections)) > _CHECK_TOLERANCE_S + _FASTEST_RATE * np.diff(when)):
        problems.fault(_("the clock corrections differ by more than any clock drifts: check them"))
    rate = (corrections[-1] - corrections[0]) / max(when[-1] - when[0], 1.0)
    inside = np.clip(instants, when[0], when[-1])
    beyond = np.clip(instants - inside, when[0] - when[-1], when[-1] - when[0])
    return floats(np.nan_to_num(np.interp(inside, when, corrections) + rate * beyond))


def _check_instant(book: Book, date: dt.date | None, reading: Reading | None, near: float) -> float:
    """The instant of a clock check. One with no date takes the day that puts it nearest `near`."""
    assert reading
    dates = [date] if date else [book.date + dt.timedelta(days=k) for k in (0, 1, -1)]
    instants, fault = [], InputError()
    for day in dates:
        try:
            instants.append(clock_of(book).instant(day, reading))
        except InputError as error:
            fault = error
    if not instants:
        raise fault.at(f"{book.file}, clock correction")
    return min(instants, key=lambda instant: abs(instant - near))


def guessed_instant(book: Book, row: Row) -> float:
    """An instant for an untimed row: as planned, or else local midnight, or noon for the Sun."""
    reading = Reading(NOON_S if is_sun(row) else DAY_S)
    date = row.date or book.date
    if row.planned_time:
        return clock_of(book).instant(row.planned_date or date, row.planned_time)
    civil, mean = replace(clock_of(book), kind="civil"), Clock("local mean", book.longitude)
    noon = Reading(NOON_S)
    if book.zone and abs(civil.instant(date, noon) - mean.instant(date, noon)) > NOON_S:
        return civil.instant(date, reading)  # a zone on the other side of the date line
    return mean.instant(date, reading)


def _date(row: Row, time: Reading, book: Book, start_s: float) -> dt.date:
    """The date of a row's time: its own, the one nearest its plan, or by the start of work."""
    if row.date:
        return row.date
    if book.clock == "sidereal":
        return row.planned_date or book.date
    if row.planned_date and row.planned_time:
        days = round((row.planned_time.seconds - time.seconds) / DAY_S)
        return row.planned_date + dt.timedelta(days=days)
    return book.date + dt.timedelta(days=1) if time.seconds < start_s else book.date
