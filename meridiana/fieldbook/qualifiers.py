"""What stands beside a key, a heading or a value: a unit, a compass point, a zone, a form.

Each is understood for that kind of value, or refused by name. None is dropped in silence.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, TypeVar

from meridiana.catalogs.clocks import parse_zone, zone_text
from meridiana.fieldbook.values import units, words
from meridiana.fieldbook.values.dates import DateOrder
from meridiana.fieldbook.values.numbers import is_bare, plain, plus_or_minus
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import AngleUnit

T = TypeVar("T")

Kind: TypeAlias = Literal[
    "words", "number", "small angle", "level", "interval", "correction", "length",
    "length or angle", "pressure", "temperature", "humidity", "circle", "vertical", "angle",
    "latitude", "longitude", "ra", "time", "date", "zone",
]  # fmt: skip

CLOCK_STATE = Vocabulary("clock states")
_ANGLE_FORM, _TIME_FORM = (Vocabulary(f"{of} forms", signs=True) for of in ("angle", "time"))
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_TAIL = re.compile(r"(.*\d[^\w\s]?)\s*([^\d]*[^\d\s.])\.?")


@dataclass(frozen=True)
class Style:
    """How to read a cell: by the book's keys, and by what stands beside its own name."""

    angles: AngleUnit = "degrees"
    date_order: DateOrder = ""
    level_division_arcsec: float = 1.0
    times: str = "hms"
    longitude: float | None = None
    """The station's, which settles a zone's abbreviation."""

    unit: str = ""
    """Of a bare number."""
    form: Any = ""
    """The `angles` of this value alone."""
    point: str = ""
    state: str = ""
    """Of a clock: fast or slow."""
    half: str = ""
    """Of the day: am or pm."""
    zone: str = ""
    # Each of these says what the key of that name would.
    clock: str = ""
    position: str = ""
    vertical: str = ""
    angle: str = ""

    @property
    def circle(self) -> AngleUnit:
        """What a bare decimal means in a circle's reading."""
        return self.form or self.angles

    def with_unit(self, text: str) -> str:
        """The text with the unit after each bare number: the value, and any after a ±."""
        parts = plus_or_minus(text) if self.unit else []
        return " ± ".join(f"{p} {self.unit}" if is_bare(p) else p for p in parts) or text


def _angle_form(word: str, style: Style) -> str | None:
    if _ANGLE_FORM.get(word):
        return "dd.mmss"
    if named := words.ANGLES.get(word):
        return named
    by_sign = {"°": "dd.mmss" if style.angles == "dd.mmss" else "degrees", "gon": "gon"}
    return by_sign.get(units.ANGLE_UNIT.get(word) or "")


def _zone(word: str, style: Style) -> str | None:
    with suppress(InputError):
        if re.match(r"[A-Za-z]{2}|[-+−Z]", word):
            return zone_text(parse_zone(word, style.longitude, suggest=False))
    return None


def _sense(word: str, _style: Style) -> str | None:
    with suppress(InputError):
        return words.parse_angle_sense(word)
    return None


def _one_of(vocabulary: Vocabulary, *wanted: str) -> Callable[[str, Style], str | None]:
    def meaning(word: str, _style: Style) -> str | None:
        ours = vocabulary.get(word)
        return ours if not wanted or ours in wanted else None

    return meaning


_Takes: TypeAlias = list[tuple[str, Callable[[str, Style], str | None]]]
_SMALL: _Takes = [("unit", _one_of(units.ANGLE_UNIT))]
_LENGTH: _Takes = [("unit", _one_of(units.LENGTH_UNIT))]
_INTERVAL: _Takes = [("unit", _one_of(units.TIME_UNIT)), ("", _one_of(_TIME_FORM, "hms", "mm:ss"))]
_CIRCLE: _Takes = [("form", _angle_form)]
_COORDINATE: _Takes = [*_CIRCLE, ("position", _one_of(words.POSITION))]
_LOCAL: _Takes = [("", _one_of(words.SMALL_WORD, "local")), ("zone", _zone)]
# For each kind, the attribute of Style that each sort of word sets; an empty one sets nothing.
_TAKES: dict[Kind, _Takes] = {
    "words": [],
    "number": [],
    "small angle": _SMALL,
    "level": [*_SMALL, ("", _one_of(words.SMALL_WORD, "divisions"))],
    "interval": _INTERVAL,
    "correction": [*_INTERVAL, ("state", _one_of(CLOCK_STATE))],
    "length": _LENGTH,
    "length or angle": [*_LENGTH, *_SMALL],
    "pressure": [("unit", _one_of(units.PRESSURE_UNIT))],
    "temperature": [("unit", _one_of(units.TEMPERATURE_UNIT))],
    "humidity": [("unit", _one_of(units.HUMIDITY_UNIT))],
    "circle": _CIRCLE,
    "vertical": [*_CIRCLE, ("vertical", _one_of(words.VERTICAL))],
    "angle": [*_CIRCLE, ("angle", _sense)],
    "latitude": [("point", _one_of(words.POINT, "N", "S")), *_COORDINATE],
    "longitude": [("point", _one_of(words.POINT, "E", "W")), *_COORDINATE],
    "ra": [
        ("unit", _one_of(units.TIME_UNIT, "h")),
        ("unit", _one_of(units.ANGLE_UNIT, "°")),
        ("", _one_of(_TIME_FORM, "hms")),
    ],
    "time": [
        ("times", _one_of(_TIME_FORM)),
        ("times", _one_of(words.TIMES, "decimal hours")),
        ("times", _one_of(units.TIME_UNIT)),
        ("half", _one_of(Vocabulary({"am": "", "pm": ""}))),
        ("clock", _one_of(words.CLOCK, "sidereal", "local mean")),
        *_LOCAL,
    ],
    "date": [("date_order", _one_of(words.DATE_ORDER)), *_LOCAL],
    "zone": [("", _one_of(units.TIME_UNIT, "h")), ("point", _one_of(words.POINT, "E", "W"))],
}


def split_label(text: str) -> tuple[str, list[str]]:
    """`Pressure (hPa):` as its name and what its brackets hold."""
    inside = [part.strip() for part in _BRACKET.findall(text) if part.strip()]
    return " ".join(_BRACKET.sub(" ", text).split()).rstrip(": "), inside


def understood(style: Style, kind: Kind, text: str) -> Style | None:
    """The style with what that text says of a value; None if some word of it means nothing there.

    The text may hold several qualifiers, as `UTC, hh:mm:ss` or `s fast`.
    """
    text = text.strip("()[] ")
    for attribute, meaning in _TAKES[kind]:
        if ours := meaning(text, style):
            changes: dict[str, Any] = {attribute: ours} if attribute else {}
            return replace(style, **changes)
    if words.SMALL_WORD.get(text) in ("idle", "in"):
        return style
    for gap in list(re.finditer(r"\s*[,;/]\s*|\s+|(?<=°)(?=[A-Za-z])", text))[:8]:
        first = understood(style, kind, text[: gap.start()]) if gap.start() else None
        if first and (both := understood(first, kind, text[gap.end() :])):
            return both
    return None


def qualified(style: Style, kind: Kind, texts: Iterable[str]) -> Style:
    """The style with all those qualifiers. InputError names one that is not understood."""
    for text in texts:
        if not (known := understood(style, kind, text)):
            message = _("'{text}' is not understood as a unit or a qualifier of this value")
            raise InputError(message.format(text=text))
        if style.unit and known.unit != style.unit:
            raise InputError(_("'{text}' is a second unit: keep one").format(text=text))
        style = known
    return style


def read_qualified(read: Callable[[str, Style], T], kind: Kind, text: str, style: Style) -> T:
    """A value by its own parser. Words after it that the parser does not know may qualify it."""
    try:
        return read(text, style)
    except InputError:
        match = _TAIL.fullmatch(plain(text)) if kind != "words" else None
        if match and (own := understood(style, kind, match[2])):
            return read(match[1], own)
        raise
