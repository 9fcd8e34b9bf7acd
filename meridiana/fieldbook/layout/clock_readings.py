"""A time in a cell, read by what its key or its heading says of it."""

import datetime as dt
import re
from dataclasses import replace
from functools import cache

from meridiana.catalogs.clocks import Reading, parse_zone
from meridiana.fieldbook.qualifiers import Style, read_qualified
from meridiana.fieldbook.values.numbers import is_bare
from meridiana.fieldbook.values.times import in_hours, parse_interval, parse_stamp
from meridiana.fieldbook.values.units import SECONDS_IN
from meridiana.messages import InputError, _

_OF_A_STOPWATCH = ("s", "min", "ms", "mm:ss")


def read_stamp(text: str, style: Style) -> tuple[dt.date | None, Reading]:
    """The date, or None if there is none before the time; and the clock's reading."""
    return read_qualified(_stamp, "time", text, style)


def read_lapse(text: str, style: Style) -> float:
    """A stopwatch's reading, in seconds."""
    return read_qualified(_lapse, "time", text, style)


@cache
def fixed_offset_s(zone: str) -> int | None:
    """Seconds east of Greenwich, if that is all that the zone is."""
    stated = parse_zone(zone)
    return int(stated.utcoffset(None).total_seconds()) if isinstance(stated, dt.timezone) else None


def _stamp(text: str, style: Style) -> tuple[dt.date | None, Reading]:
    if style.times in _OF_A_STOPWATCH:
        message = _("a time in {unit} is a stopwatch's: give its starting time in the key `start`")
        raise InputError(message.format(unit=style.times))
    if style.times != "hms" or text.endswith("h"):
        text = in_hours(text, style.times)
    if style.half and not re.search(r"[ap]\.? ?m", text, re.I):
        text = f"{text} {style.half}"
    date, reading = parse_stamp(text, style.date_order)
    if style.zone and reading.utc_offset_s is None:
        reading = replace(reading, utc_offset_s=fixed_offset_s(style.zone))
    return date, reading


def _lapse(text: str, style: Style) -> float:
    if style.times in SECONDS_IN and is_bare(text):
        return parse_interval(f"{text} {style.times}")
    if style.times not in ("hms", *_OF_A_STOPWATCH) or text.endswith("h"):
        text = in_hours(text, style.times)
        text += ":00" if text.count(":") == 1 and style.times != "hms" else ""
    return parse_interval(text)
