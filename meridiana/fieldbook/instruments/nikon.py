"""Nikon RAW 2.00, and Ruide's dialect. Units, dates and the weather stand in the comment lines."""

import datetime as dt
import re
from dataclasses import dataclass

from meridiana.fieldbook.instruments.records import Download, cut_short, unknown_zero
from meridiana.fieldbook.values.dates import parse_date
from meridiana.fieldbook.values.measures import parse_pressure, parse_temperature
from meridiana.fieldbook.values.times import parse_time
from meridiana.messages import _
from meridiana.sphere.instrument import AngleUnit, VerticalZero

# Where the horizontal reading stands; the vertical one, the time and a code follow it.
_HORIZONTAL_AT = {"SS": 4, "F1": 4, "F2": 4, "CP": 5, "SO": 5}
_UNITS: dict[str, AngleUnit] = {"gon": "gon", "ddd": "dd.mmss", "deg": "dd.mmss", "mil": "mil"}
_ZEROS: dict[str, VerticalZero] = {
    "zenith": "zenith",
    **dict.fromkeys(("horizon", "horizontal", "compass"), "altitude"),
}
_STAMP = re.compile(r"(\d\d?-[A-Za-z]{3}-\d{4}|\d{4}[-./]\d\d[-./]\d\d) +(\d\d?:\d\d:\d\d)")
_WEATHER = re.compile(r"Temp: *(\S+(?: ?[CF])?) +Press: *([\d.]+ ?(?!Prism)[A-Za-z]*)")
_CIRCLE_SET = re.compile(r"TI +(?:HOLD|Hz=|.*\bHz\b)|HA set|HA Reset", re.I)


@dataclass
class _Calendar:
    """The last date that a comment gave, and the last time since."""

    date: dt.date | None = None
    seconds: float = 0.0


def recognises(text: str) -> bool:
    """Whether a line near the start is a Nikon comment or shot."""
    return bool(re.search(r"^(?:CO,|SS,(?!OP)|F1,)", text[:2000], re.M))


def read(text: str, download: Download) -> None:
    """Add a record for each shot, with the date of the last comment that gave one."""
    calendar = _Calendar()
    for number, line in download.lines(text):
        cells = [cell.strip() for cell in line.split(",")]
        with download.problems.at(number):
            if cells[0] == "CO":
                _comment(line[3:].strip(), calendar, download)
            elif cells[0] == "ST" and len(cells) > 1:
                download.set_up(cells[1])
            elif cells[0] in _HORIZONTAL_AT:
                _record(number, cells, calendar, download)
            else:
                download.passed_over[cells[0][:12]] += 1


def _comment(text: str, calendar: _Calendar, download: Download) -> None:
    key, _colon, value = (part.strip() for part in text.partition(":"))
    if key == "Angle Units":
        known = value[:3].lower() in _UNITS and "6000" not in value
        download.state_unit(_UNITS, value[:3].lower() if known else value)
    elif key in ("Zero VA", "VA"):
        if value.lower() not in _ZEROS:
            raise unknown_zero(value)
        download.vertical = _ZEROS[value.lower()]
    elif key == "Instrument":
        download.instrument = value
    download.note_tilt_correction(text)
    if weather := _WEATHER.search(text):
        download.temperature_c = parse_temperature(weather[1])
        download.pressure_hpa = parse_pressure(weather[2])
    if (stamp := _STAMP.search(text)) and not text.startswith("Downloaded"):
        calendar.date, calendar.seconds = parse_date(stamp[1]), parse_time(stamp[2]).seconds
    if _CIRCLE_SET.match(text):
        download.set_up()


def _record(number: int, cells: list[str], calendar: _Calendar, download: Download) -> None:
    start = _HORIZONTAL_AT[cells[0]]
    if len(cells) < start + 3:
        raise cut_short()
    horizontal, vertical = map(download.angle, cells[start : start + 2])
    stamp, *code = cells[start + 2 :]
    is_cut = stamp.isdigit() and len(stamp) < 3 and not code  # all that is left of a time
    if stamp and ":" not in stamp and not is_cut:
        download.problems.warn(_("this record has a code where its time should be"), number)
        stamp, code = "", [stamp, *code]
    if time := parse_time(stamp) if stamp else None:
        if calendar.date and time.seconds < calendar.seconds - 3600:  # past midnight
            calendar.date += dt.timedelta(days=1)
        calendar.seconds = time.seconds
    details = calendar.date, time, " ".join(code)
    download.add(number, cells[1], horizontal, vertical, *details, "R" if cells[0] == "F2" else "")
