"""Nikon RAW 2.00: a record a line. Units, dates and the weather stand in the comment lines."""

import datetime as dt
import re
from dataclasses import dataclass

from meridiana.catalogs.clocks import Reading
from meridiana.fieldbook.findings import Findings
from meridiana.fieldbook.instruments.records import Download, Record
from meridiana.fieldbook.values.angles import parse_reading
from meridiana.fieldbook.values.dates import parse_date
from meridiana.fieldbook.values.measures import parse_pressure, parse_temperature
from meridiana.fieldbook.values.times import parse_time
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import AngleUnit

# Where the horizontal reading stands; the vertical one, the time and a code follow it.
_HORIZONTAL_AT = {"SS": 4, "F1": 4, "F2": 4, "CP": 5, "SO": 5}
_UNITS: dict[str, AngleUnit] = {"gon": "gon", "ddd": "dd.mmss", "deg": "dd.mmss", "mil": "mil"}
_STAMP = re.compile(r"(\d\d?-[A-Za-z]{3}-\d{4}) +(\d\d?:\d\d:\d\d)")
_WEATHER = re.compile(r"Temp: *(\S+) +Press: *(\S+)")
_CIRCLE_SET = re.compile(r"TI +(?:HOLD|Hz=|.*\bHz\b)|HA set|HA Reset", re.I)


@dataclass
class _State:
    unit: AngleUnit | None = None
    date: dt.date | None = None
    seconds: float = 0.0
    setup: int = 0
    pressure_hpa: float | None = None
    temperature_c: float | None = None


def recognises(text: str) -> bool:
    return bool(re.search(r"^(?:CO,|SS,|F1,)", text[:2000], re.M))


def read(text: str, findings: Findings) -> Download:
    download, state = Download(), _State()
    for number, line in enumerate(text.replace("\0", "").split("\n"), 1):
        cells = [cell.strip() for cell in line.split(",")]
        with findings.at(number):
            if cells[0] == "CO":
                _comment(line[3:].strip(), state, download)
            elif cells[0] == "ST" and len(cells) > 1:
                state.setup += 1
                download.station = download.station or cells[1]
            elif cells[0] in _HORIZONTAL_AT:
                download.records.append(_record(number, cells, state))
    return download


def _comment(text: str, state: _State, download: Download) -> None:
    key, _colon, value = (part.strip() for part in text.partition(":"))
    if key == "Angle Units":
        state.unit = _UNITS.get(value[:3].lower())
        if state.unit is None or "6000" in value:
            raise InputError(_("the angle unit '{text}' is not known").format(text=value))
        download.angles = "degrees" if state.unit == "dd.mmss" else state.unit
    elif key == "Zero VA":
        if value.lower() not in ("zenith", "horizon", "horizontal"):
            raise InputError(_("the vertical zero '{text}' is not known").format(text=value))
        download.vertical = "zenith" if value.lower() == "zenith" else "altitude"
    elif key == "Instrument":
        download.instrument = value
    if weather := _WEATHER.search(text):
        state.temperature_c = parse_temperature(weather[1])
        state.pressure_hpa = parse_pressure(weather[2])
    if (stamp := _STAMP.search(text)) and not text.startswith("Downloaded"):
        state.date, state.seconds = parse_date(stamp[1]), parse_time(stamp[2]).seconds
    state.setup += bool(_CIRCLE_SET.match(text))


def _record(number: int, cells: list[str], state: _State) -> Record:
    start = _HORIZONTAL_AT[cells[0]]
    if len(cells) < start + 3:
        raise InputError(_("this record is cut short"))
    if state.unit is None:
        raise InputError(_("the file states no angle unit before this record"))
    horizontal, vertical = (parse_reading(c, state.unit) if c else None for c in cells[start:][:2])
    time: Reading | None = parse_time(cells[start + 2]) if cells[start + 2] else None
    if time:
        if state.date and time.seconds < state.seconds - 3600:  # past midnight
            state.date += dt.timedelta(days=1)
        state.seconds = time.seconds
    code = " ".join(cells[start + 3 :]).strip()
    weather = state.pressure_hpa, state.temperature_c
    return Record(
        number, cells[1], horizontal, vertical, state.date, time, code, state.setup, *weather
    )
