"""Every key and column of the format: its spellings, and how its value is read and written."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from meridiana.catalogs.clocks import parse_zone, zone_text
from meridiana.fieldbook.values import accuracies, angles, lengths, measures, words
from meridiana.fieldbook.values.dates import DateOrder, parse_date
from meridiana.fieldbook.values.numbers import trimmed, within
from meridiana.fieldbook.values.times import parse_interval, parse_time, time_text
from meridiana.fieldbook.values.words import Vocabulary, squeeze
from meridiana.sphere.instrument import AngleUnit
from meridiana.sphere.priors import PersonalEquation, StatedIndexError
from meridiana.sphere.sexagesimal import hms
from meridiana.sphere.survey import Eccentricity


@dataclass(frozen=True)
class Style:
    """What the rest of the book says about how to read a cell."""

    angles: AngleUnit = "degrees"
    date_order: DateOrder = ""
    level_division_arcsec: float = 1.0
    times: str = "hms"
    unit: str = ""
    """For a bare number: from the column's heading, or from the key of the same name."""


@dataclass(frozen=True)
class Field:
    """A key or a column: how its value is read and written.

    `attribute` is of Book or of Row, and is empty for what only the reader uses. `spellings` are
    its other names, between commas; the first is the one to print in Spanish.
    """

    attribute: str
    spellings: str
    read: Callable[[str, Style], Any]
    write: Callable[[Any, AngleUnit], str]
    is_text: bool = False


def _field(
    attribute: str, spellings: str, read: Callable[[str], Any], write: Callable[[Any], str] = str
) -> Field:
    """A field that reads and writes the same in every book."""
    return Field(attribute, spellings, lambda text, _s: read(text), lambda value, _u: write(value))


def _text(attribute: str, spellings: str) -> Field:
    return Field(attribute, spellings, lambda text, _s: text, lambda text, _u: text, is_text=True)


def number_text(unit: str, scale: float = 1.0) -> Callable[[float], str]:
    """A function that writes a value times `scale`, to six decimals at most, and then `unit`."""
    return lambda value: trimmed(f"{value * scale:z.6f}") + unit


def _arcsec(attribute: str, spellings: str, low: float, high: float) -> Field:
    def read(text: str) -> float:
        return within(angles.parse_arcsec(text), low, high, text, "″")

    return _field(attribute, spellings, read, number_text('"'))


def _level(attribute: str, spellings: str) -> Field:
    def read(text: str, style: Style) -> float:
        return within(angles.parse_arcsec(text, style.level_division_arcsec), -900, 900, text, "″")

    return Field(attribute, spellings, read, lambda value, _u: number_text('"')(value))


def _circle(attribute: str, spellings: str) -> Field:
    def read(text: str, style: Style) -> float:
        return angles.parse_reading(text, style.angles)

    return Field(attribute, spellings, read, angles.angle_text)


def _coordinate(
    attribute: str, spellings: str, parse: Callable[[str, AngleUnit], float], points: str
) -> Field:
    def read(text: str, style: Style) -> float:
        packed = style.angles == "dd.mmss" and angles.could_be_packed(text)
        return parse(text, "dd.mmss" if packed else "degrees")

    return Field(attribute, spellings, read, lambda v, _u: angles.angle_text(v, points=points))


def _date(attribute: str, spellings: str) -> Field:
    return Field(
        attribute, spellings, lambda t, s: parse_date(t, s.date_order), lambda d, _u: str(d)
    )


def _measure(
    attribute: str,
    spellings: str,
    parse: Callable[[str, str], float],
    write: Callable[[float], str],
) -> Field:
    return Field(attribute, spellings, lambda t, s: parse(t, s.unit), lambda v, _u: write(v))


def _zone(text: str) -> str:
    return zone_text(parse_zone(text))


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


def _on_the_ground(attribute: str, spellings: str) -> Field:
    def parse(text: str, unit: str) -> float:
        return within(lengths.parse_metres(text, unit), 0, 1000, text, " m")

    return _measure(attribute, spellings, parse, number_text(" m"))


def _eccentricity(spellings: str) -> Field:
    def read(text: str, style: Style) -> Eccentricity:
        return lengths.parse_eccentricity(text, style.angles)

    return Field("eccentricity", spellings, read, lengths.eccentricity_text)


_AXES = {"easting": "este", "northing": "norte", "westing": "oeste", "southing": "sur"}
_DATE = _date("date", "fecha, día, day")
_START = _field("", "inicio, stopwatch, stopwatch start, inicio del cronómetro", parse_time)
_METHOD = _field("method", "método", words.METHOD)
_WEATHER = {
    "pressure": _measure(
        "pressure_hpa", "presión, presión atmosférica", measures.parse_pressure, number_text(" hPa")
    ),
    "temperature": _measure(
        "temperature_c", "temperatura, temp", measures.parse_temperature, number_text(" C")
    ),
    "humidity": _measure("humidity", "humedad", measures.parse_humidity, number_text(" %", 100)),
}

KEYS = {
    "format": _text("", "formato"),
    "station": _text("station", "estación, lugar, vértice"),
    "observer": _text("observer", "observador, operador"),
    "licence": _text("licence", "matrícula, license, licence number, license number, licencia"),
    "job": _text("job", "trabajo, job number, project, expediente, proyecto"),
    "instrument": _text("instrument", "instrumento, teodolito"),
    "compensator": _field("compensator", "compensador", words.COMPENSATOR),
    "mark name": _text("", "nombre de la mira"),
    "source": _text("source", "fuente"),
    "note": _text("note", "nota, notes, comment, notas, observaciones"),
    "latitude": _coordinate("latitude", "latitud, lat", angles.parse_latitude, "NS"),
    "longitude": _coordinate("longitude", "longitud, lon, long", angles.parse_longitude, "EW"),
    "height": _field(
        "height", "altura, elevation, altitud, cota", measures.parse_height, number_text(" m")
    ),
    "position": _field("position", "posición", words.POSITION),
    "xi": _arcsec("xi_arcsec", "ξ", -300, 300),
    "eta": _arcsec("eta_arcsec", "η", -300, 300),
    "deflection accuracy": _arcsec(
        "deflection_accuracy_arcsec", "precisión de la desviación", 1e-3, 300
    ),
    "crs": _text("crs", "src, sistema de coordenadas, proyección, projection"),
    "datum": _text("datum", ""),
    **{axis: _field("", spanish, lengths.parse_coordinate) for axis, spanish in _AXES.items()},
    "coordinate accuracy": _on_the_ground("coordinate_accuracy_m", "precisión de las coordenadas"),
    "eccentric instrument": _eccentricity(
        "estación excéntrica, eccentric station, instrumento excéntrico"
    ),
    "centring accuracy": _on_the_ground(
        "centring_accuracy_m", "precisión del centrado, centering accuracy"
    ),
    "least sets": _field(
        "least_sets", "series mínimas, mínimo de series", accuracies.parse_least_sets
    ),
    "greatest spread": _arcsec("greatest_spread_arcsec", "dispersión máxima", 1e-3, 36000),
    "greatest standard error": _arcsec(
        "greatest_sigma_arcsec", "error estándar máximo, error medio máximo", 1e-3, 36000
    ),
    "solve": _field("solve", "resolver, calcular, incógnitas", words.parse_quantities, " ".join),
    "method": _METHOD,
    "date": _DATE,
    "date order": _field("", "orden de fecha, orden de la fecha", words.DATE_ORDER),
    "zone": _field(
        "zone",
        "zona, time zone, zona horaria, huso, huso horario",
        _zone,
        lambda zone: re.sub("^(?=[-+])", "UTC", zone),
    ),
    "clock": _field("clock", "reloj", words.CLOCK),
    "clock correction": _text("", "corrección del reloj, corrección reloj, estado del reloj"),
    "clock source": _text("clock_source", "fuente horaria, time source, señal horaria"),
    "start": _START,
    "times": _field("", "horas, time unit, time format, formato de hora", words.TIMES),
    "DUT1": _field("dut1_s", "DUT1, UT1-UTC, DUT", _dut1, number_text(" s")),
    "angle accuracy": _arcsec("angle_accuracy_arcsec", "precisión angular", 1e-3, 3600),
    "time accuracy": _field(
        "time_accuracy_s",
        "precisión del tiempo, precisión horaria",
        accuracies.parse_time_accuracy,
        number_text(" s"),
    ),
    "position accuracy": _field(
        "position_accuracy_arcsec",
        "precisión de la posición",
        accuracies.parse_position_accuracy,
        number_text('"'),
    ),
    "clock accuracy": _field(
        "clock_accuracy_s", "precisión del reloj", accuracies.parse_time_accuracy, number_text(" s")
    ),
    "level accuracy": _arcsec("level_accuracy_arcsec", "precisión de la nivelación", 1e-3, 3600),
    "personal equation": _field(
        "personal_equation",
        "ecuación personal",
        accuracies.parse_personal_equation,
        _personal_equation_text,
    ),
    **_WEATHER,
    "refraction": _field("refraction", "refracción", words.REFRACTION),
    "angles": _field("angles", "ángulos, angle unit, units, unidades", words.ANGLES),
    "vertical": _field("vertical", "círculo vertical", words.VERTICAL),
    "angle": _field(
        "angle", "ángulo, angle sense, angle direction, sentido del ángulo", words.parse_angle_sense
    ),
    "columns": _text("", "columnas, column, columna"),
    "orientation": _circle("orientation", "orientación"),
    "index error": _field(
        "index_error",
        "error de índice, error de cenit",
        accuracies.parse_index_error,
        _index_error_text,
    ),
    "level division": _arcsec("", "división del nivel", 0.01, 300),
    "wire": _text("", "hilo"),
    "horizon": _field("horizon", "horizonte", words.HORIZON),
    "eye height": _field("eye_height_m", "altura del ojo", _eye_height, number_text(" m")),
}

# Of a Mark. In a book with several, each of these ends with a cell that has the mark's name.
MARK_KEYS = {
    "mark latitude": _coordinate("latitude", "latitud de la mira", angles.parse_latitude, "NS"),
    "mark longitude": _coordinate("longitude", "longitud de la mira", angles.parse_longitude, "EW"),
    **{
        f"mark {axis}": _field("", f"{spanish} de la mira", lengths.parse_coordinate)
        for axis, spanish in _AXES.items()
    },
    "mark height": replace(KEYS["height"], spellings="altura de la mira, cota de la mira"),
    "mark distance": Field(
        "distance",
        "distancia a la mira, distancia de la mira",
        lambda text, style: lengths.parse_distance(text, style.unit),
        lambda length, _unit: lengths.length_text(length),
    ),
    "eccentric target": _eccentricity("mira excéntrica, eccentric mark, señal excéntrica"),
}

COLUMNS = {
    "set": _text("set", "serie, series, grupo, par, pair"),
    "method": _METHOD,
    "setup": _text("setup", "puesta, estacionamiento"),
    "target": _field(
        "target",
        "astro, star, object, body, objetivo, estrella, objeto, visual, punto visado",
        words.parse_target,
    ),
    "limb": _field("limb", "limbo, borde", words.parse_limb, " ".join),
    "side": _field("side", "lado", words.SIDE),
    "face": _field("face", "cara, posición, círculo", words.FACE_OR_MEAN),
    "wire": _text("wire", "hilo"),
    "date": _DATE,
    "start": replace(_START, spellings="inicio, stopwatch start, inicio del cronómetro"),
    "time": _field("time", "hora, tiempo", parse_time, time_text),
    "horizontal": _circle("horizontal", "horizontal, hz, azimutal, acimutal, círculo horizontal"),
    "vertical": _circle("vertical", "vertical, v, vz, cenital, círculo vertical"),
    "angle": _circle("angle", "ángulo"),
    "horizontal b": _circle("horizontal_b", "horizontal b, horizontal 2"),
    "vertical b": _circle("vertical_b", "vertical b, vertical 2"),
    "level": _level("level_arcsec", "nivel"),
    "altitude level": _level("altitude_level_arcsec", "nivel de índice, index level"),
    **_WEATHER,
    "ra": _field(
        "ra",
        "ar, right ascension, ascensión recta",
        angles.parse_right_ascension,
        lambda ra: hms(ra, 5),
    ),
    "dec": _coordinate("dec", "declinación, declination", angles.parse_latitude, "NS"),
    "use": _field("use", "usar", words.YES_OR_NO),
    "planned role": _field("planned_role", "función prevista", words.ROLE),
    "planned date": _date("planned_date", "fecha prevista"),
    "planned time": _field("planned_time", "hora prevista", parse_time, time_text),
    "planned horizontal": _circle("planned_horizontal", "horizontal prevista, horizontal previsto"),
    "planned vertical": _circle("planned_vertical", "vertical prevista, vertical previsto"),
    "note": _text("note", "nota, notes, comment, remarks, notas, observaciones"),
}

KEY_NAMES = Vocabulary({name: field.spellings for name, field in (KEYS | MARK_KEYS).items()})
COLUMN_NAMES = Vocabulary({name: field.spellings for name, field in COLUMNS.items()})


def spanish_name(name: str) -> str:
    """The Spanish name of a column, or else of a key."""
    return (COLUMNS.get(name) or KEYS[name]).spellings.partition(",")[0] or name


def name_and_unit(heading: str) -> tuple[str, str]:
    """`Pressure (hPa)` as ("Pressure", "hpa")."""
    if match := re.fullmatch(r"([^(\[]+)[(\[](.*)[)\]]:?", heading.strip()):
        return match[1], squeeze(match[2]) or match[2].strip()
    return heading, ""
