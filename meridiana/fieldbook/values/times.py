"""Clock readings, time stamps and intervals."""

import datetime as dt
import re

from meridiana.catalogs.clocks import Reading, parse_zone, zone_text
from meridiana.fieldbook.values.angles import sexagesimal
from meridiana.fieldbook.values.dates import DateOrder, parse_date
from meridiana.fieldbook.values.numbers import NUMBER, plain, trimmed
from meridiana.fieldbook.values.units import SECONDS_IN, TIME_UNIT
from meridiana.messages import InputError, _
from meridiana.sphere.sexagesimal import split

_TIME = re.compile(
    r"(?P<hours>\d{1,2}) ?(?:[:h ]|\.(?=\d\d\.)) ?(?P<minutes>\d{1,2}(?:\.\d(?![\d.]))?)"
    r"(?: ?[:m'. ] ?(?P<seconds>\d{1,2}(?:\.\d+)?) ?[s\"]?| ?(?:m|min|h|hs))?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?"
    r" ?(?P<zone>z|utc?|gmt|(?:utc|gmt)?[-+]\d\d?(?::?\d\d){0,2})?",
    re.A,
)
_WHOLE_HOUR = re.compile(r"^(\d{1,2}) ?(?:h$|(?=[ap]\.? ?m))")
_STAMP = re.compile(r"(.{6,}?)(?:(?<=\d)t|[ /_])(\d{1,2}:\d\d.*)")
_TERM = re.compile(rf"({NUMBER}) ?([^\d\s.]*)\.? ?")
_COLONS = re.compile(rf"(?:(\d+)[: ])?(\d+)[: ]({NUMBER})", re.A)


def parse_time(text: str) -> Reading:
    """A clock reading, from 21:05:09.5, 21h05m09s, 9:05 pm or 21:05:09-03:00.

    The hours may run on to 47, for times past midnight.
    """
    body = plain(text)
    if re.fullmatch(r"0\.[0-9]{9,}", body):  # a spreadsheet's part of a day, its format lost
        return Reading(round(float(body) * 86400, 3))
    match = _TIME.fullmatch(_WHOLE_HOUR.sub(r"\1:00", body.lower()))
    if match and not match["seconds"] and "." in match["minutes"] and "h" in match[0]:
        return Reading(sexagesimal(match["hours"], match["minutes"], None, text) * 3600, True)
    if re.fullmatch(r"\d\d?:\d\d\.\d+", body):
        message = _(
            "'{text}' has lost its hours, as when a spreadsheet saves a time as mm:ss.0: write "
            "hh:mm:ss.s, or give a stopwatch's starting time in the key `start`"
        )
        raise InputError(message.format(text=text))
    if re.fullmatch(r"\d\d?\.\d+", body):
        message = _(
            "'{text}' is not a time: write it as 21:05:09.5, or in a field book add the key "
            "`times` with `decimal hours` or `hh.mmss`"
        )
        raise InputError(message.format(text=text))
    if not match or "." in match["minutes"]:
        raise InputError(_("'{text}' is not a time: write it as 21:05:09.5").format(text=text))
    hours = int(match["hours"])
    minutes = int(match["minutes"])
    seconds = float(match["seconds"] or 0)
    if minutes > 59 or seconds >= 61 or not (1 <= hours <= 12 if match["half"] else hours < 48):
        raise InputError(_("no clock shows '{text}'").format(text=text))
    if match["half"]:
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    offset = parse_zone(match["zone"]).utcoffset(None) if match["zone"] else None
    return Reading(
        hours * 3600 + minutes * 60 + seconds,
        rough=not match["seconds"],
        utc_offset_s=None if offset is None else int(offset.total_seconds()),
        leap=seconds >= 60,
    )


def in_hours(text: str, form: str) -> str:
    """A bare number as hh:mm:ss, where `form` says that it is `decimal hours` or `hh.mmss`."""
    match = re.fullmatch(r"(\d{1,2})(?:\.(\d*))? ?(h?)", plain(text))
    if not match or not (form in ("decimal hours", "hh.mmss") or (match[2] and match[3])):
        return text
    digits = match[2] or ""
    if form == "hh.mmss" and not match[3]:
        digits = digits.ljust(4, "0")
        return f"{match[1]}:{digits[:2]}:{digits[2:4]}.{digits[4:] or 0}"
    seconds = float(f"{match[1]}.{digits}0") * 3600
    # A hundredth of an hour is more than half a minute.
    is_rough = len(digits) < 3
    return time_text(Reading(round(seconds / 6) * 6 if is_rough else seconds, is_rough))


def split_stamp(text: str) -> tuple[str, str]:
    """The text of a time stamp's date, which may be empty, and that of its time."""
    match = _STAMP.fullmatch(plain(text).lower())
    return (match[1], match[2]) if match else ("", text)


def parse_stamp(text: str, order: DateOrder = "") -> tuple[dt.date | None, Reading]:
    """The date, or None if there is none before the time; and the clock reading."""
    date, time = split_stamp(text)
    return parse_date(date, order) if date else None, parse_time(time)


def parse_interval(text: str) -> float:
    """Seconds, from -4.8, +0.4 s, 6m39.1s, 2 min, 1:02:03.4 or mm:ss."""
    body = plain(text).lower()
    sign = -1 if body.startswith("-") else 1
    body = re.sub(r"^[-+] ?", "", body)
    if match := _COLONS.fullmatch(body):
        if match[1]:
            return round(sign * 3600 * sexagesimal(match[1], match[2], match[3], text), 9)
        return round(sign * 60 * sexagesimal(match[2], match[3], None, text), 9)
    terms = [(float(n), TIME_UNIT.get(unit or "s")) for n, unit in _TERM.findall(body)]
    sizes = [SECONDS_IN.get(unit or "", 0) for _number, unit in terms]
    if terms and not _TERM.sub("", body) and all(sizes) and sizes == sorted(set(sizes))[::-1]:
        return round(sign * sum(n * size for (n, _unit), size in zip(terms, sizes, strict=True)), 9)
    message = _("'{text}' is not a length of time: write it as +0.4 s or as -6m39.1s")
    raise InputError(message.format(text=text))


def time_text(reading: Reading) -> str:
    """A clock reading as a book writes it, good to 0.0001 s."""
    _sign, hours, minutes, seconds = split(reading.before_leap_s / 3600, 4)
    text = f"{hours:02}:{minutes:02}"
    if not reading.rough:
        text += ":" + trimmed("60" + seconds[2:] if reading.leap else seconds)
    elif float(seconds):
        text = f"{hours}h{minutes + float(seconds) / 60:04.1f}m"
    if reading.utc_offset_s is not None:
        text += zone_text(dt.timezone(dt.timedelta(seconds=reading.utc_offset_s)))
    return text
