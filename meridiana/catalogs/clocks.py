"""Civil, local mean and sidereal clocks: from what one shows to an instant, and back."""

import datetime as dt
import difflib
import re
import zoneinfo
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypeAlias

import numpy as np

from meridiana.catalogs.abbreviations import abbreviated_zone
from meridiana.catalogs.orientation import DAY_S, earth_orientation
from meridiana.catalogs.scales import SCALES, TimeScale
from meridiana.catalogs.sidereal import next_sidereal, sidereal_time
from meridiana.catalogs.zones import named_zone, offset_text
from meridiana.messages import InputError, _
from meridiana.sphere.angles import Floats, cos, floats
from meridiana.sphere.sexagesimal import time_of_day

ClockKind: TypeAlias = Literal["civil", "sidereal", "local mean"]

SECONDS_PER_DEGREE = 240.0  # 24 h to 360°
NOON_S = DAY_S / 2

_J2000 = dt.datetime(2000, 1, 1, 12, tzinfo=dt.UTC)
_GREATEST_OFFSET = dt.timedelta(hours=14)  # of any zone in use: the Line Islands
_OFFSET = re.compile(
    r"(?:UTC?|GMT)?\s*([-+−]?)\s*(\d{1,2})(?::?([0-5]\d)(?::([0-5]\d))?)?\s*h?", re.I
)


@dataclass(frozen=True, slots=True)
class Reading:
    """What a clock showed, in seconds from 0h. A reading past 24h falls on the next day."""

    seconds: float
    rough: bool = False
    """Written to the minute only."""
    utc_offset_s: int | None = None
    """Written with its own offset, which overrides the zone."""
    leap: bool = False
    """Written with second 60, which `seconds` counts."""

    @property
    def before_leap_s(self) -> float:
        """The seconds, with second 60 taken as second 59."""
        return self.seconds - 1 if self.leap else self.seconds


class LeapSecond(dt.datetime):
    """A moment within second 60, which a datetime must hold as second 59."""

    def isoformat(self, sep: str = "T", timespec: str = "auto") -> str:
        """The ISO 8601 text, with second 60."""
        text = super().isoformat(sep, timespec)
        return f"{text[:17]}60{text[19:]}" if text[16:19] == ":59" else text


def parse_zone(text: str, longitude: float | None = None, *, suggest: bool = True) -> dt.tzinfo:
    """The zone that a text names; InputError, with a suggestion, if it names none.

    It may be an IANA name in any letter case, an offset such as -03:00, UTC-3 or +0530, UT1 or GPS;
    or an abbreviation such as CST, which the station's longitude may have to settle.
    """
    name = text.strip()
    if name.upper() in ("Z", "UT", "UTC", "GMT", "TU", "TUC"):
        return dt.UTC
    if scale := SCALES.get(name.upper().replace(" ", "")):
        return scale
    if (match := _OFFSET.fullmatch(name)) and name.upper() not in ("UT0", "UT2"):
        hours, minutes, seconds = (int(part or 0) for part in match.groups()[1:])
        offset = dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)
        if offset <= _GREATEST_OFFSET:
            return dt.timezone(-offset if match[1] in ("-", "−") else offset)
    if abbreviated := abbreviated_zone(name, longitude):
        return abbreviated
    try:
        return named_zone(name)
    except (KeyError, ValueError, OSError):
        if not suggest:
            raise InputError(text) from None
        known = {zone.lower(): zone for zone in zoneinfo.available_timezones()}
    key = name.lower().replace(" ", "_")
    if key in known:
        return named_zone(known[key])
    near = [zone for zone in sorted(known) if zone.endswith("/" + key)]
    near += difflib.get_close_matches(key, known, 1)
    message = _("'{zone}' is no time zone: write a name such as {example}, or an offset as -03:00")
    raise InputError(message.format(zone=text, example=known[near[0]] if near else "America/Lima"))


def missing_sign(text: str, longitude: float | None) -> str:
    """A warning for an offset with no sign, which is taken as east; otherwise empty.

    Raises InputError if the western offset suits the longitude better.
    """
    match = _OFFSET.fullmatch(text.strip())
    if not match or match[1] or not isinstance(zone := parse_zone(text), dt.timezone):
        return ""
    if not (hours := zone.utcoffset(None).total_seconds() / 3600):
        return ""
    request = _("the offset '{text}' needs its sign: +{size} east of Greenwich, -{size} west of it")
    request = request.format(text=text, size=zone_text(zone)[1:])
    if longitude is not None and cos(longitude + 15 * hours) > cos(longitude - 15 * hours) + 1e-9:
        raise InputError(request)
    return _("{ask}. It was taken as east").format(ask=request)


def zone_text(zone: dt.tzinfo) -> str:
    """The zone as `parse_zone` reads it."""
    if isinstance(zone, zoneinfo.ZoneInfo):
        return zone.key
    if isinstance(zone, TimeScale):
        return zone.name
    return offset_text(zone.utcoffset(dt.datetime(2000, 1, 1))).removeprefix("UTC")


def zone_with_offset(moment: dt.datetime) -> str:
    """The moment's zone, as America/Lima (UTC-05:00), UTC-05:00 or UT1."""
    zone, offset = moment.tzinfo, offset_text(moment.utcoffset())
    if isinstance(zone, zoneinfo.ZoneInfo):
        return f"{zone.key} ({offset})"
    return zone.name if isinstance(zone, TimeScale) else offset


def nominal_zone(longitude: float) -> dt.tzinfo:
    """The whole-hour offset nearest to local mean time."""
    return dt.timezone(dt.timedelta(hours=round(longitude / 15)))


def instant_of(moment: dt.datetime) -> float:
    """The instant, in seconds of UT1 from J2000, of a datetime that knows its zone."""
    return float(earth_orientation().ut1((moment - _J2000).total_seconds()))


def datetimes_of(instants: Sequence[float] | Floats, zone: dt.tzinfo = dt.UTC) -> list[dt.datetime]:
    """The civil datetime of each instant in that zone, to the millisecond."""
    milliseconds = np.round(earth_orientation().utc(floats(instants)) * 1000).tolist()
    return [(_J2000 + dt.timedelta(milliseconds=ms)).astimezone(zone) for ms in milliseconds]


def datetime_of(instant: float, zone: dt.tzinfo = dt.UTC) -> dt.datetime:
    """The civil datetime of one instant in that zone, to the millisecond."""
    return datetimes_of([instant], zone)[0]


def datetimes_to_show(instants: Floats, zone: dt.tzinfo) -> list[dt.datetime]:
    """As `datetimes_of`, but those within a leap second print as second 60."""
    table, moments = earth_orientation(), datetimes_of(instants, zone)
    for midnight in table.leap_midnights().tolist() if not isinstance(zone, TimeScale) else ():
        into_leap = np.round(instants - table.ut1(midnight) + 1, 3)
        for k in np.flatnonzero((into_leap >= 0) & (into_leap < 1)).tolist():
            before = (_J2000 + dt.timedelta(seconds=midnight - 1 + into_leap[k])).astimezone(zone)
            moments[k] = LeapSecond.combine(before.date(), before.timetz())
    return moments


def seconds_of_day(moment: dt.datetime | dt.time) -> float:
    """The seconds since 0h that the moment's own clock shows."""
    return moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6


@dataclass(frozen=True)
class Clock:
    """A perfect clock. Local mean and sidereal ones are set for `longitude`."""

    kind: ClockKind
    longitude: float
    zone: dt.tzinfo | None = None

    def instant(self, date: dt.date, reading: Reading) -> float:
        """The instant at which this clock showed that reading on that date."""
        return float(self.instants([self.count(date, reading)], [reading])[0])

    def count(self, date: dt.date, reading: Reading) -> float:
        """One reading as seconds from J2000, which `instants` then converts; InputError if bad.

        The count is the UTC of a civil reading and the UT1 of a local mean one. For a sidereal
        reading it is the local noon, within 24 h after which the reading falls. The work is split
        so that each fault names its own row, while a whole book is converted at once.
        """
        midnight = (date.toordinal() - _J2000.toordinal()) * DAY_S - NOON_S
        mean_offset = self.longitude * SECONDS_PER_DEGREE
        if reading.leap and self.kind != "civil":
            raise InputError(_("this clock has no second 60"))
        if self.kind == "local mean":
            return midnight + reading.seconds - mean_offset
        if self.kind == "sidereal":
            offset = _offset_s(self.zone, date, int(NOON_S)) if self.zone else mean_offset
            return midnight + NOON_S - offset
        seconds = reading.before_leap_s
        if reading.utc_offset_s is not None:
            utc = midnight + seconds - reading.utc_offset_s
        elif self.zone:
            utc = midnight + seconds - _offset_s(self.zone, date, int(seconds))
        else:
            raise InputError(_("a civil time needs a zone: add `zone`, as a name or as -03:00"))
        if reading.leap and not earth_orientation().leap_second_at(utc // 1 + 1):
            raise InputError(_("second 60 exists only in a leap second, and this is not one"))
        return utc

    def instants(self, counts: Sequence[float], readings: Sequence[Reading]) -> Floats:
        """The instant of each reading, given its `count`."""
        if self.kind == "sidereal":
            sidereal = floats([reading.seconds for reading in readings]) / SECONDS_PER_DEGREE
            return next_sidereal(sidereal, self.longitude, floats(counts))
        if self.kind == "local mean":
            return floats(counts)
        leap_seconds = floats([1 if reading.leap else 0 for reading in readings])
        return earth_orientation().ut1(floats(counts)) + leap_seconds

    def readings(self, instants: Floats) -> list[tuple[dt.date, float]]:
        """The date and the seconds from 0h that the clock shows at each instant."""
        mean = instants + self.longitude * SECONDS_PER_DEGREE
        if self.kind == "local mean" or self.zone is None:
            moments = [_J2000 + dt.timedelta(seconds=seconds) for seconds in mean.tolist()]
        else:
            moments = datetimes_of(instants, self.zone)
        if self.kind != "sidereal":
            return [(moment.date(), seconds_of_day(moment)) for moment in moments]
        seconds = sidereal_time(instants, self.longitude) * SECONDS_PER_DEGREE
        dates = [(moment - dt.timedelta(seconds=NOON_S)).date() for moment in moments]
        return list(zip(dates, seconds.tolist(), strict=True))


def _offset_s(zone: dt.tzinfo, date: dt.date, seconds: int) -> float:
    """The zone's offset from UTC at a clock time; InputError if that came twice, or never."""
    offsets = _minute_offsets(zone, date, seconds // 60)
    if offsets[0] == offsets[1]:
        return offsets[0].total_seconds()
    message = (
        _("{time} came twice on {date} in {zone}: write its offset after it, {first} or {second}")
        if offsets[0] > offsets[1]
        else _(
            "{time} did not exist on {date} in {zone}, where the clocks went forward: "
            "write the watch's offset after it, {first} or {second}"
        )
    )
    first, second = (zone_text(dt.timezone(offset)) for offset in offsets)
    raise InputError(
        message.format(
            time=time_of_day(seconds), date=date, zone=zone_text(zone), first=first, second=second
        )
    )


@cache
def _minute_offsets(zone: dt.tzinfo, date: dt.date, minute: int) -> list[dt.timedelta]:
    """The zone's offset before and after any change of the clocks that spans that minute."""
    wall = dt.datetime.combine(date, dt.time(), zone) + dt.timedelta(minutes=minute)
    return [wall.replace(fold=fold).utcoffset() or dt.timedelta() for fold in (0, 1)]
