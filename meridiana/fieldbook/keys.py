"""The `key,value` lines above the table."""

import re
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from meridiana.catalogs.clocks import missing_sign, parse_zone
from meridiana.fieldbook.book import FORMAT, AsRead, ClockCheck, ZoneOffset
from meridiana.fieldbook.fields import ALL_KEYS, KEYS, MARK_KEYS, number_text, style_of
from meridiana.fieldbook.files.cells import require_value
from meridiana.fieldbook.layout.clock_readings import read_stamp
from meridiana.fieldbook.layout.key_lines import Entry
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.qualifiers import Style, understood
from meridiana.fieldbook.values.accuracies import is_rough
from meridiana.fieldbook.values.angles import is_bare_decimal
from meridiana.fieldbook.values.dates import DateOrder
from meridiana.fieldbook.values.numbers import number_and_unit, parse_number
from meridiana.fieldbook.values.times import time_text
from meridiana.fieldbook.values.words import KEY_NAMES, SMALL_WORD
from meridiana.messages import InputError, _
from meridiana.sphere.refraction import Air
from meridiana.sphere.sexagesimal import dms

_READ_FIRST = {"angles": 0, "date order": 0, "level division": 0, "times": 0, "longitude": 1}
_IMPLIED = ("clock", "position", "vertical", "angle")  # keys that a qualifier may stand for
_IN_PARTS = ("latitude", "longitude", "orientation")
_THREE_PARTS = re.compile(r"(?:[A-Z],)?[-+−]?\d+°?,\d\d?'?,\d\d?(?:[.,]\d+)?\"?(?:[, ]?[A-Z])?")
_WELL_ABOVE_SEA_M = 300  # lower down, weather can hide the difference from a sea-level pressure
_HIGHEST_SHARE = 1.035  # of the standard pressure, in a strong anticyclone; height widens it
_LOWEST_SHARE = 0.9  # of the standard pressure, in a deep storm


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
    zones: list[tuple[str, str, int]] = field(default_factory=list)
    """Each zone that stands beside a date or a time, with that one's name and line."""
    as_read: list[AsRead] = field(default_factory=list)
    implied: list[tuple[str, str, int, str]] = field(default_factory=list)
    """What qualifiers say of keys: each key, its value, and the line and the label that say so."""

    def note(self, entry: Entry, value: str) -> None:
        """Note how a key was read."""
        written = ", ".join([entry.label, *entry.cells])
        self.as_read.append(AsRead(entry.line, written, KEY_NAMES.written(entry.name), value))

    def take(self, style: Style, line: int, label: str) -> None:
        """Note the keys that a label's qualifiers stand for."""
        stated = ((key, getattr(style, key)) for key in _IMPLIED)
        self.implied += [(key, value, line, label) for key, value in stated if value]

    def settle(self, problems: Problems) -> None:
        """Give those keys their values. One that says otherwise is a fault."""
        for key, value, line, label in self.implied:
            if self.values.setdefault(key, value) != value:
                message = _("this heading means {value}, but the key `{key}` says otherwise")
                problems.fault(message.format(value=value, key=key), line, label)


@dataclass(frozen=True)
class Start:
    """When a stopwatch was started, and the sets that it timed, where they are named."""

    line: int
    time: str
    sets: str = ""


def read_keys(entries: list[Entry], order: DateOrder, problems: Problems) -> Keys:
    """The keys' values. Those that say how to read the others are read first.

    `order` is the order of day and month that the book's dates prove, for want of `date order`.
    """
    keys = Keys(Style(), {entry.name for entry in entries})
    for entry in sorted(entries, key=lambda entry: _READ_FIRST.get(entry.name, 2)):
        with problems.at(entry.line, entry.name):
            _read(entry, keys, order, problems)
    keys.style = _style(keys, order)
    _check_pressure(keys, problems)
    return keys


def _style(keys: Keys, order: DateOrder) -> Style:
    get = keys.values.get
    of_cells = get("angles", "degrees"), get("date order", order), get("level division", 1.0)
    return Style(*of_cells, get("times", "hms"), get("longitude"))


def _read(entry: Entry, keys: Keys, order: DateOrder, problems: Problems) -> None:
    require_value(" ".join(entry.cells))
    name, keys.style = entry.name, _style(keys, order)
    keys.lines[name] = entry.line
    if name in MARK_KEYS:
        keys.of_marks.append(entry)
        return
    if name == "wire" and len(entry.cells) < 2:
        raise InputError(_("write the wire's name and then its offset, as wire,1,-17' 11\""))
    cells, style = own_style(entry, keys.style, problems, skip=1 if name == "wire" else 0)
    if name == "start":
        keys.starts.append(stopwatch_start(entry.line, cells, style))
        shown = keys.starts[-1].time
    elif name == "clock correction":
        keys.checks.append(_clock_check(cells, style, keys.style))
        shown = " ".join(check_cells(keys.checks[-1]))
    elif name == "wire":
        keys.wires[cells[0]] = KEYS[name].read(one_value(name, cells[1:]), style)
        shown = f"{cells[0]} {KEYS[name].write(keys.wires[cells[0]], 'degrees')}"
    else:
        value = _value(entry, one_value(name, cells), style, keys, problems)
        shown = KEYS[name].write(value, "degrees")
    keys.note(entry, shown)
    keys.take(style, entry.line, entry.label)
    if style.zone:
        keys.zones.append((style.zone, name, entry.line))


def own_style(
    entry: Entry, style: Style, problems: Problems, skip: int = 0
) -> tuple[list[str], Style]:
    """The cells of a key's value, and its style: by its label, and by the cells that qualify it.

    The first `skip` cells are a name.
    """
    field, cells, qualifiers = ALL_KEYS[entry.name], entry.cells[:skip], list(entry.qualifiers)
    rest = entry.cells[skip:]
    for cell in rest:
        is_word = field.kind != "words" and len(rest) > 1 and not re.search(r"\d", cell)
        (qualifiers if is_word and understood(style, field.kind, cell) else cells).append(cell)
    if len(cells) == skip:
        raise InputError(_("'{text}' has no number").format(text=",".join(rest)))
    warn = partial(problems.warn, line=entry.line, name=entry.name)
    return cells, style_of(field, style, qualifiers, warn)


def _value(entry: Entry, text: str, style: Style, keys: Keys, problems: Problems) -> Any:
    name = entry.name
    if name == "zone":
        text, keys.zone_offset = _zone_and_offset(text)
    value = stated = KEYS[name].read(text, style)
    if name == "zone" and not style.point and (unsigned := missing_sign(text, style.longitude)):
        problems.warn(unsigned, entry.line, name)
    if name == "format" and parse_number(text) != FORMAT:
        message = _("format {text} is not known to this Meridiana, which reads format {known}")
        raise InputError(message.format(text=text, known=FORMAT))
    if name in keys.values and keys.values[name] != value:
        if not KEYS[name].is_text:
            raise InputError(_("this key stands twice, with two values: keep one"))
        value = f"{keys.values[name]}; {value}"
    keys.values[name] = value
    if name in ("pressure", "temperature"):
        keys.units[name] = number_and_unit(style.with_unit(text))[1]
    is_coordinate = name in ("latitude", "longitude")
    if is_coordinate and is_rough(text, value):
        keys.rough.add(name)
    if is_coordinate and style.angles != "degrees" and not style.form and is_bare_decimal(text):
        message = _("'{text}' was read as {angle}; write it with ° to leave no doubt")
        problems.warn(message.format(text=text, angle=dms(value)), entry.line, name)
    return stated


def _zone_and_offset(text: str) -> tuple[str, ZoneOffset | None]:
    """A zone's name may have its offset after it, as America/Lima (UTC-05:00)."""
    if not (match := re.fullmatch(r"([^(]*[^( ]) ?(?:\(| )((?:UTC|GMT)? ?[-+−][\d:]+)\)?", text)):
        return text, None
    zone, offset = parse_zone(match[1]), parse_zone(match[2]).utcoffset(None)
    if not isinstance(zone, ZoneInfo) or offset is None:
        return text, None
    return match[1], ZoneOffset(zone.key, offset)


def one_value(key: str, cells: list[str]) -> str:
    """A key's cells joined into one value; InputError if a decimal comma may have split it."""
    name = key.removeprefix("mark ")
    if ALL_KEYS[key].is_text or name == "solve":
        return ", ".join(cells)
    if name.startswith("eccentric") and not re.search(r"\d\n\d", "\n".join(cells)):
        return " ".join(cells)
    if name in _IN_PARTS and _THREE_PARTS.fullmatch(",".join(cells)):
        return " ".join(cells)
    if any(cell[0].isdigit() for cell in cells[1:]):
        message = _("'{text}' stands in several cells: use a decimal point, or put it in quotes")
        raise InputError(message.format(text=",".join(cells)))
    return " ".join(cells).strip()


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
    date, reading = read_stamp(cells[0], style)
    if date:
        raise InputError(_("'{text}' is not a time: write it as 21:05:09.5").format(text=cells[0]))
    return Start(line, time_text(reading), " ".join(cells[1:]))


def _clock_check(cells: list[str], style: Style, of_times: Style) -> ClockCheck:
    """From a correction and, in the next cells or after `at`, when it was noted."""
    at = "|".join(map(re.escape, ["@", *SMALL_WORD.spellings("at")]))
    first, *when = re.split(rf" (?:{at}) (?=\d)", cells[0], maxsplit=1, flags=re.I)
    correction = KEYS["clock correction"].read(first, style)
    if not (when := [*when, *cells[1:]]):
        return ClockCheck(correction)
    date, reading = read_stamp(" ".join(when), of_times)
    return ClockCheck(correction, reading, date)


def check_cells(check: ClockCheck) -> list[str]:
    """A clock correction as a book writes it: its size, and then any time."""
    when = [f"{check.date or ''} {time_text(check.reading)}".strip()] if check.reading else []
    return [number_text(" s")(check.correction_s), *when]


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
