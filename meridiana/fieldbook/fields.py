"""Every key and column of the format, and how its value is read and written."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from meridiana.catalogs.clocks import parse_zone, zone_text
from meridiana.fieldbook.qualifiers import Kind, Style, qualified, read_qualified, understood
from meridiana.fieldbook.values import accuracies, angles, lengths, measures, words
from meridiana.fieldbook.values.dates import parse_date
from meridiana.fieldbook.values.numbers import trimmed, within
from meridiana.fieldbook.values.times import parse_interval, parse_time, time_text
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import AngleUnit
from meridiana.sphere.priors import PersonalEquation, StatedIndexError
from meridiana.sphere.sexagesimal import hms
from meridiana.sphere.survey import Eccentricity


@dataclass(frozen=True)
class Field:
    """A key or a column: how its value is read and written.

    `attribute` is of Book or of Row, and is empty for what only the reader uses. `kind` says which
    units and qualifiers it takes.
    """

    attribute: str
    kind: Kind
    parse: Callable[[str, Style], Any]
    write: Callable[[Any, AngleUnit], str]
    is_text: bool = False
    choices: Vocabulary | None = None

    def read(self, text: str, style: Style) -> Any:
        """The value of that text, which may end in its own qualifiers."""
        return read_qualified(self.parse, self.kind, text, style)


def _field(
    attribute: str, kind: Kind, parse: Callable[[str], Any], write: Callable[[Any], str] = str
) -> Field:
    """A field whose parser needs nothing of the book but the unit of a bare number."""
    return Field(
        attribute, kind, lambda t, style: parse(style.with_unit(t)), lambda v, _u: write(v)
    )


def _text(attribute: str = "") -> Field:
    return Field(attribute, "words", lambda text, _s: text, lambda text, _u: text, is_text=True)


def _choice(attribute: str, choices: Vocabulary) -> Field:
    def parse(text: str) -> str:
        return choices(re.sub(r"^(\d)\.0+$", r"\1", text))  # a sheet may show 1 as 1.00

    return replace(_field(attribute, "words", parse, choices.written), choices=choices)


def _several(attribute: str, parse: Callable[[str], Any], choices: Vocabulary) -> Field:
    field = _field(attribute, "words", parse, lambda named: " ".join(map(choices.written, named)))
    return replace(field, choices=choices)


def number_text(unit: str, scale: float = 1.0) -> Callable[[float], str]:
    """A function that writes a value times `scale`, to six decimals at most, and then `unit`."""
    return lambda value: trimmed(f"{value * scale:z.6f}") + unit


def _arcsec(attribute: str, low: float, high: float) -> Field:
    def parse(text: str) -> float:
        return within(angles.parse_arcsec(text), low, high, text, "″")

    return _field(attribute, "small angle", parse, number_text('"'))


def _level(attribute: str) -> Field:
    def parse(text: str, style: Style) -> float:
        arcsec = angles.parse_arcsec(style.with_unit(text), style.level_division_arcsec)
        return within(arcsec, -900, 900, text, "″")

    return Field(attribute, "level", parse, lambda value, _u: number_text('"')(value))


def _circle(attribute: str, kind: Kind = "circle") -> Field:
    return Field(attribute, kind, lambda t, s: angles.parse_reading(t, s.circle), angles.angle_text)


def _coordinate(attribute: str, kind: Kind) -> Field:
    in_degrees, points = angles.parse_latitude, "NS"
    if kind == "longitude":
        in_degrees, points = angles.parse_longitude, "EW"

    def parse(text: str, style: Style) -> float:
        packed = style.angles == "dd.mmss" and angles.could_be_packed(text)
        unit: AngleUnit = style.form or ("dd.mmss" if packed else "degrees")
        return in_degrees(angles.with_point(text, style.point), unit)

    return Field(attribute, kind, parse, lambda v, _u: angles.angle_text(v, points=points))


def _date(attribute: str) -> Field:
    return Field(attribute, "date", lambda t, s: parse_date(t, s.date_order), lambda d, _u: str(d))


def _zone(text: str, style: Style) -> str:
    if style.point and not re.fullmatch(r"[\d:.,]+ ?h?", text):
        raise InputError(
            _("'{text}' has both a sign and a letter: keep one of them").format(text=text)
        )
    sign = {"E": "+", "W": "-"}.get(style.point, "")
    return zone_text(parse_zone(sign + text, style.longitude))


def _correction(text: str, style: Style) -> float:
    """True time less the clock's. A clock that is fast needs a negative one."""
    seconds = parse_interval(style.with_unit(text))
    if style.state and seconds < 0:
        message = _("'{text}' has a sign, and is also called fast or slow: keep one of them")
        raise InputError(message.format(text=text))
    return within(-seconds if style.state == "fast" else seconds, -86400, 86400, text, " s")


def _wire_offset(text: str) -> float:
    return within(angles.parse_arcsec(text), -7200, 7200, text, "″") / 3600


def _personal_equation_text(stated: PersonalEquation) -> str:
    """Not with ±, which a legacy code page may lose."""
    return f"{number_text('')(stated.seconds)} +/- {number_text(' s')(stated.sigma_s)}"


def _index_error_text(stated: StatedIndexError) -> str:
    parts = (stated.arcsec, stated.sigma_arcsec)
    return " +/- ".join(number_text('"')(part) for part in parts if part is not None)


def _dut1(text: str) -> float:
    return within(parse_interval(text), -100, 100, text, " s")


def _eye_height(text: str) -> float:
    return within(measures.parse_height(text), 0, 3000, text, " m")


def _on_the_ground(attribute: str) -> Field:
    def parse(text: str) -> float:
        return within(lengths.parse_metres(text), 0, 1000, text, " m")

    return _field(attribute, "length", parse, number_text(" m"))


def _eccentricity(text: str, style: Style) -> Eccentricity:
    return lengths.parse_eccentricity(text, style.angles)


def _time_accuracy(attribute: str) -> Field:
    return _field(attribute, "interval", accuracies.parse_time_accuracy, number_text(" s"))


_AXES = ("easting", "northing", "westing", "southing")
_ON_AN_AXIS = _field("", "length", lengths.parse_coordinate, lambda stated: str(stated[0]))
_ECCENTRICITY = Field("eccentricity", "number", _eccentricity, lengths.eccentricity_text)
_HEIGHT = _field("height", "length", measures.parse_height, number_text(" m"))
_START = _field("", "time", parse_time, time_text)
_METHOD = _choice("method", words.METHOD)
_WEATHER = {
    "pressure": _field("pressure_hpa", "pressure", measures.parse_pressure, number_text(" hPa")),
    "temperature": _field(
        "temperature_c", "temperature", measures.parse_temperature, number_text(" C")
    ),
    "humidity": _field("humidity", "humidity", measures.parse_humidity, number_text(" %", 100)),
}

KEYS = {
    "format": _text(),
    "station": _text("station"),
    "observer": _text("observer"),
    "licence": _text("licence"),
    "job": _text("job"),
    "instrument": _text("instrument"),
    "compensator": _choice("compensator", words.COMPENSATOR),
    "mark name": _text(),
    "source": _text("source"),
    "note": _text("note"),
    "latitude": _coordinate("latitude", "latitude"),
    "longitude": _coordinate("longitude", "longitude"),
    "height": _HEIGHT,
    "position": _choice("position", words.POSITION),
    "xi": _arcsec("xi_arcsec", -300, 300),
    "eta": _arcsec("eta_arcsec", -300, 300),
    "deflection accuracy": _arcsec("deflection_accuracy_arcsec", 1e-3, 300),
    "crs": _text("crs"),
    "datum": _text("datum"),
    **dict.fromkeys(_AXES, _ON_AN_AXIS),
    "coordinate accuracy": _on_the_ground("coordinate_accuracy_m"),
    "eccentric instrument": _ECCENTRICITY,
    "centring accuracy": _on_the_ground("centring_accuracy_m"),
    "least sets": _field("least_sets", "number", accuracies.parse_least_sets),
    "greatest spread": _arcsec("greatest_spread_arcsec", 1e-3, 36000),
    "greatest standard error": _arcsec("greatest_sigma_arcsec", 1e-3, 36000),
    "solve": _several("solve", words.parse_quantities, words.QUANTITY),
    "method": _METHOD,
    "date": _date("date"),
    "date order": _choice("", words.DATE_ORDER),
    "zone": Field("zone", "zone", _zone, lambda zone, _u: re.sub("^(?=[-+])", "UTC", zone)),
    "clock": _choice("clock", words.CLOCK),
    "clock correction": Field("", "correction", _correction, lambda s, _u: number_text(" s")(s)),
    "clock source": _text("clock_source"),
    "start": _START,
    "times": _choice("", words.TIMES),
    "DUT1": _field("dut1_s", "interval", _dut1, number_text(" s")),
    "angle accuracy": _arcsec("angle_accuracy_arcsec", 1e-3, 3600),
    "time accuracy": _time_accuracy("time_accuracy_s"),
    "position accuracy": _field(
        "position_accuracy_arcsec",
        "length or angle",
        accuracies.parse_position_accuracy,
        number_text('"'),
    ),
    "clock accuracy": _time_accuracy("clock_accuracy_s"),
    "level accuracy": _arcsec("level_accuracy_arcsec", 1e-3, 3600),
    "personal equation": _field(
        "personal_equation", "interval", accuracies.parse_personal_equation, _personal_equation_text
    ),
    **_WEATHER,
    "refraction": _choice("refraction", words.REFRACTION),
    "angles": _choice("angles", words.ANGLES),
    "vertical": _choice("vertical", words.VERTICAL),
    "angle": _field("angle", "words", words.parse_angle_sense),
    "columns": _text(),
    "orientation": _circle("orientation"),
    "index error": _field(
        "index_error", "small angle", accuracies.parse_index_error, _index_error_text
    ),
    "level division": _arcsec("", 0.01, 300),
    "wire": _field("", "small angle", _wire_offset, number_text('"', 3600)),
    "horizon": _choice("horizon", words.HORIZON),
    "eye height": _field("eye_height_m", "length", _eye_height, number_text(" m")),
}

# Of a Mark. In a book with several, each of these ends with a cell that has the mark's name.
MARK_KEYS = {
    "mark latitude": KEYS["latitude"],
    "mark longitude": KEYS["longitude"],
    **{f"mark {axis}": _ON_AN_AXIS for axis in _AXES},
    "mark height": _HEIGHT,
    "mark distance": _field("distance", "length", lengths.parse_distance, lengths.length_text),
    "eccentric target": _ECCENTRICITY,
}
ALL_KEYS = KEYS | MARK_KEYS

COLUMNS = {
    "set": _text("set"),
    "method": _METHOD,
    "setup": _text("setup"),
    "target": _field("target", "words", words.parse_target, words.target_text),
    "limb": _several("limb", words.parse_limb, words.LIMB),
    "side": replace(
        _field("side", "words", words.parse_side, words.POINT.written), choices=words.POINT
    ),
    "face": _choice("face", words.FACE),
    "wire": _text("wire"),
    "date": _date("date"),
    "start": _START,
    "time": _field("time", "time", parse_time, time_text),
    "horizontal": _circle("horizontal"),
    "vertical": _circle("vertical", "vertical"),
    "angle": _circle("angle", "angle"),
    "horizontal b": _circle("horizontal_b"),
    "vertical b": _circle("vertical_b", "vertical"),
    "level": _level("level_arcsec"),
    "altitude level": _level("altitude_level_arcsec"),
    **_WEATHER,
    "ra": _field("ra", "ra", angles.parse_right_ascension, lambda ra: hms(ra, 5)),
    "dec": _coordinate("dec", "latitude"),
    "use": _choice("use", words.YES_OR_NO),
    "planned role": _choice("planned_role", words.ROLE),
    "planned date": _date("planned_date"),
    "planned time": _field("planned_time", "number", parse_time, time_text),
    "planned horizontal": _circle("planned_horizontal"),
    "planned vertical": _circle("planned_vertical"),
    "note": _text("note"),
}


def style_of(
    field: Field, style: Style, qualifiers: Iterable[str], warn: Callable[[str], None]
) -> Style:
    """The style of a key or a column with those qualifiers.

    Beside a number, one that is not understood raises InputError. Beside words it gets a warning,
    unless it only lists the choices, as `(L/R)`.
    """
    if field.kind != "words":
        return qualified(style, field.kind, qualifiers)
    for text in qualifiers:
        listed = field.choices and all(map(field.choices.get, re.findall(r"[\w.]+", text)))
        if not (listed or understood(style, "words", text)):
            warn(_("'{text}' is not understood here, and was left out").format(text=text))
    return style
