"""The `key,value` lines above the table."""

import re
from dataclasses import dataclass, field, replace
from typing import Any
from zoneinfo import ZoneInfo

from meridiana.catalogs.clocks import missing_sign, parse_zone
from meridiana.fieldbook.book import FORMAT, ClockCheck, ZoneOffset
from meridiana.fieldbook.fields import KEY_NAMES, KEYS, MARK_KEYS, Style, name_and_unit
from meridiana.fieldbook.files.cells import require_value
from meridiana.fieldbook.files.delimited import Line
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.accuracies import is_rough
from meridiana.fieldbook.values.angles import is_bare_decimal, parse_arcsec
from meridiana.fieldbook.values.dates import DateOrder
from meridiana.fieldbook.values.numbers import number_and_unit, parse_number, within
from meridiana.fieldbook.values.times import in_hours, parse_interval, parse_stamp, parse_time
from meridiana.messages import InputError, _
from meridiana.sphere.refraction import Air
from meridiana.sphere.sexagesimal import dms

_STYLE_KEYS = ("angles", "date order", "level division", "times")
_HEADINGS = ("sep", "sep=", "key", "clave")
_IN_PARTS = ("latitude", "longitude", "orientation")
_THREE_PARTS = re.compile(r"(?:[A-Z],)?[-+−]?\d+°?,\d\d?'?,\d\d?(?:[.,]\d+)?\"?(?:[, ]?[A-Z])?")
_LIST_KEYS = ("clock correction", "wire", "start", "columns")
_WELL_ABOVE_SEA_M = 300  # lower down, weather can hide the difference from a sea-level pressure
_HIGHEST_SHARE = 1.035  # of the standard pressure, in a strong anticyclone; height widens it
_LOWEST_SHARE = 0.9  # of the standard pressure, in a deep storm


@dataclass(frozen=True)
class Entry:
    """One `key,value` line: the key's own name, the value's cells, and any unit after the key."""

    line: int
    name: str
    cells: list[str]
    unit: str


@dataclass
class Keys:
    """The values by key name, and what they say about reading the table."""

    style: Style
    written: set[str]
    values: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    checks: list[ClockCheck] = field(default_factory=list)
    wires: dict[str, float] = field(default_factory=dict)
    rough: set[str] = field(default_factory=set)
    starts: list["Start"] = field(default_factory=list)
    zone_offset: ZoneOffset | None = None
    lines: dict[str, int] = field(default_factory=dict)
    of_marks: list[Entry] = field(default_factory=list)
    """Read once the table has shown which marks there are."""


@dataclass(frozen=True)
class Start:
    """When a stopwatch was started, and the sets that it timed, where they are named."""

    line: int
    time: str
    sets: str = ""


def key_entries(lines: list[Line], problems: Problems) -> list[Entry]:
    """The lines that hold known keys. One that may be a misspelt key gets a warning."""
    entries = []
    for number, row in lines:
        # After its value, a key may have an explanation that opens with #.
        end = next((k for k, cell in enumerate(row) if k > 1 and cell.startswith("# ")), len(row))
        name, *cells = [cell for cell in row[:end] if cell] or [""]
        inline = re.fullmatch(r"([^:=]+?) ?[:=] ?(.+)", name)
        if inline and not KEY_NAMES.get(name_and_unit(name)[0]):
            # The delimiter may have cut the value at a decimal comma, or in a sentence.
            name, cells = (
                inline[1],
                [re.sub(r"(?<=\d), (?=\d)(?!\d\d?:)", ",", ", ".join([inline[2], *cells]))],
            )
            if KEY_NAMES.get(name) in _LIST_KEYS:
                cells = re.split(r"[,;] |;", cells[0])
        bare, unit = name_and_unit(name)
        if key := KEY_NAMES.get(bare):
            entries += [Entry(number, key, cells, unit)] if cells else []
        elif name.lower() not in _HEADINGS and (cells or _is_key_without_delimiter(name)):
            message = _("the key '{name}' is unknown and was left out; the nearest is `{near}`")
            near = KEY_NAMES.nearest(bare if cells else name.split()[0])
            problems.warn(message.format(name=name, near=near), number)
    return entries


def _is_key_without_delimiter(text: str) -> bool:
    match = re.match(r"([^\d+−-]+)[+−-]?\d", text)
    return bool(match and KEY_NAMES.nearest(match[1], 0.8))


def read_keys(entries: list[Entry], order: DateOrder, problems: Problems) -> Keys:
    """The keys' values. Those that say how to read the others are read first.

    `order` is the order of day and month that the book's dates prove, for want of `date order`.
    """
    keys = Keys(Style(), {entry.name for entry in entries})
    for entry in sorted(entries, key=lambda entry: entry.name not in _STYLE_KEYS):
        keys.style = Style(
            keys.values.get("angles", "degrees"),
            keys.values.get("date order", order),
            keys.values.get("level division", 1.0),
            keys.values.get("times", "hms"),
        )
        with problems.at(entry.line, entry.name):
            _read(entry, keys, problems)
    _check_pressure(keys, problems)
    for entry in (entry for entry in entries if entry.name == "zone" and "zone" in keys.values):
        with problems.at(entry.line, entry.name):
            if unsigned := missing_sign(" ".join(entry.cells), keys.values.get("longitude")):
                problems.warn(unsigned, entry.line, entry.name)
    return keys


def _read(entry: Entry, keys: Keys, problems: Problems) -> None:
    require_value(" ".join(entry.cells))
    keys.lines[entry.name] = entry.line
    if entry.name in MARK_KEYS:
        keys.of_marks.append(entry)
        return
    if entry.name == "start":
        keys.starts.append(stopwatch_start(entry.line, entry.cells, keys.style))
        return
    if entry.name == "clock correction":
        keys.checks.append(_clock_check(entry.cells, keys.style))
        return
    if entry.name == "wire":
        if len(entry.cells) != 2:
            raise InputError(_("write the wire's name and then its offset, as wire,1,-17' 11\""))
        offset = within(parse_arcsec(entry.cells[1]), -7200, 7200, entry.cells[1], "″")
        keys.wires[entry.cells[0]] = offset / 3600
        return
    text = one_value(entry)
    if entry.name == "zone":
        text, keys.zone_offset = _zone_and_offset(text)
    value = KEYS[entry.name].read(text, replace(keys.style, unit=entry.unit))
    if entry.name == "format" and parse_number(text) != FORMAT:
        message = _("format {text} is not known to this Meridiana, which reads format {known}")
        raise InputError(message.format(text=text, known=FORMAT))
    if entry.name in keys.values and keys.values[entry.name] != value:
        if not KEYS[entry.name].is_text:
            raise InputError(_("this key stands twice, with two values: keep one"))
        value = f"{keys.values[entry.name]}; {value}"
    keys.values[entry.name] = value
    if entry.name in ("pressure", "temperature"):
        keys.units[entry.name] = number_and_unit(text)[1] or entry.unit
    is_coordinate = entry.name in ("latitude", "longitude")
    if is_coordinate and is_rough(text, value):
        keys.rough.add(entry.name)
    if is_coordinate and keys.style.angles != "degrees" and is_bare_decimal(text):
        message = _("'{text}' was read as {angle}; write it with ° to leave no doubt")
        problems.warn(message.format(text=text, angle=dms(value)), entry.line, entry.name)


def _zone_and_offset(text: str) -> tuple[str, ZoneOffset | None]:
    """A zone's name may have its offset after it, as America/Lima (UTC-05:00)."""
    if not (match := re.fullmatch(r"([^(]*[^( ]) ?(?:\(| )((?:UTC|GMT)? ?[-+−][\d:]+)\)?", text)):
        return text, None
    zone, offset = parse_zone(match[1]), parse_zone(match[2]).utcoffset(None)
    if not isinstance(zone, ZoneInfo) or offset is None:
        return text, None
    return match[1], ZoneOffset(zone.key, offset)


def one_value(entry: Entry) -> str:
    """A key's cells joined into one value; InputError if a decimal comma may have split it."""
    name = entry.name.removeprefix("mark ")
    if (name in KEYS and KEYS[name].is_text) or name == "solve":
        return ", ".join(entry.cells)
    if name.startswith("eccentric") and not re.search(r"\d\n\d", "\n".join(entry.cells)):
        return " ".join(entry.cells)
    if name in _IN_PARTS and _THREE_PARTS.fullmatch(",".join(entry.cells)):
        return " ".join(entry.cells)
    if any(cell[0].isdigit() for cell in entry.cells[1:]):
        message = _("'{text}' stands in several cells: use a decimal point, or put it in quotes")
        raise InputError(message.format(text=",".join(entry.cells)))
    in_heading = name in ("height", "position accuracy") and entry.cells[-1][-1].isdigit()
    unit = [entry.unit] * in_heading
    return " ".join([*entry.cells, *unit]).strip()


def stopwatch_start(line: int, cells: list[str], style: Style) -> Start:
    """A start from `start,10:52:00`, or with its sets from `start,10:52:00,1-2`."""
    if _THREE_PARTS.fullmatch(",".join(cells[:3])):
        cells = [":".join(cells[:3]), *cells[3:]]
    # 10:52:00,5 may have a decimal comma, so a lone set is written as `set 5`.
    if len(cells) == 2 and cells[1].isdigit() and ":" in cells[0]:
        message = _(
            "'{text}' may have a decimal comma: use a point, or name the set as `set {set}`"
        )
        raise InputError(message.format(text=",".join(cells), set=cells[1]))
    parse_time(time := in_hours(cells[0], style.times))
    return Start(line, time, " ".join(cells[1:]))


def _clock_check(cells: list[str], style: Style) -> ClockCheck:
    """From a correction and, in the next cells or after `at`, when it was noted."""
    cells = [*re.split(r" (?:at|a las|@) ", cells[0], maxsplit=1), *cells[1:]]
    correction = within(parse_interval(cells[0]), -86400, 86400, cells[0], " s")
    if len(cells) == 1:
        return ClockCheck(correction)
    date, reading = parse_stamp(in_hours(" ".join(cells[1:]), style.times), style.date_order)
    return ClockCheck(correction, reading, date)


def _check_pressure(keys: Keys, problems: Problems) -> None:
    pressure, height = keys.values.get("pressure"), keys.values.get("height")
    if pressure and height and (doubt := pressure_doubt(pressure, height)):
        problems.warn(doubt)


def pressure_doubt(pressure_hpa: float, height_m: float) -> str:
    """A warning if no weather gives that pressure at that height; otherwise ""."""
    usual = Air.standard(height_m).pressure_hpa
    if height_m > _WELL_ABOVE_SEA_M and pressure_hpa > usual * (_HIGHEST_SHARE + height_m * 1e-5):
        message = _(
            "{pressure:.0f} hPa looks like a sea-level pressure: at {height:.0f} m a barometer "
            "reads about {usual:.0f} hPa, and refraction needs the station's own"
        )
    elif height_m and pressure_hpa < usual * _LOWEST_SHARE:
        message = _(
            "{pressure:.0f} hPa is very low for {height:.0f} m, where a barometer reads about "
            "{usual:.0f} hPa: check its unit"
        )
    else:
        return ""
    return message.format(pressure=pressure_hpa, height=height_m, usual=usual)
