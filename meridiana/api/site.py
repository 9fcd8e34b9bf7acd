"""A station and its instrument, from arguments, a TOML file or an EarthLocation."""

import datetime as dt
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from meridiana.api import arguments
from meridiana.catalogs.abbreviations import is_abbreviation
from meridiana.catalogs.clocks import missing_sign
from meridiana.fieldbook.files.decoding import decode
from meridiana.fieldbook.files.limits import read_bytes
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values import accuracies, words
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import Instrument
from meridiana.sphere.refraction import Air
from meridiana.sphere.station import Station
from meridiana.sphere.survey import Tolerances

STATION_FORMAT = 1

_YES = Vocabulary({"true": "yes, sí, 1", "false": "no, 0"})


def _horizon(value: Any) -> tuple[tuple[float, float], ...]:
    """Pairs of azimuth and altitude, or text such as 0:10,90:25; one altitude holds all round."""
    points = []
    for item in arguments.listed(value):
        parts = item.split(":") if isinstance(item, str) else arguments.listed(item)
        if (len(parts) != 2 and len(arguments.listed(value)) > 1) or len(parts) > 2:
            raise InputError(_("write the skyline as azimuth:altitude pairs, as 0:10,90:25,180:5"))
        azimuth, altitude = parts if len(parts) == 2 else (0, *parts)
        points.append(
            (arguments.degrees(0, 360)(azimuth) % 360, arguments.degrees(-5, 90)(altitude))
        )
    return tuple(points)


def _name(value: Any) -> str:
    return " ".join(str(value).split())


# Each setting's other spellings in a station file, and its converter.
_SETTINGS: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "name": ("station, nombre, estación", _name),
    "lat": ("latitude, latitud", arguments.latitude),
    "lon": ("longitude, longitud", arguments.longitude),
    "height": ("height m, altura", arguments.height),
    "zone": ("zona", lambda value: value),  # it is read last, as the longitude may settle it
    "pressure": ("pressure hpa, presión", arguments.pressure),
    "temperature": ("temperature c, temperatura", arguments.temperature),
    "humidity": ("humedad", arguments.humidity),
    "horizon": ("horizonte", _horizon),
    "mark_azimuth": ("azimut de la mira", arguments.degrees(0, 360)),
    "position": ("posición", lambda value: words.POSITION(str(value))),
    "crs": ("src, proyección", _name),
    "least_sets": ("series mínimas", lambda value: accuracies.parse_least_sets(str(value))),
    "greatest_spread": ("dispersión máxima", arguments.arcseconds(1e-3, 36000)),
    "greatest_standard_error": ("error estándar máximo", arguments.arcseconds(1e-3, 36000)),
    "instrument": ("instrumento", _name),
    "angle_accuracy": (
        "angle accuracy arcsec, precisión angular",
        arguments.arcseconds(1e-3, 3600),
    ),
    "time_accuracy": ("time accuracy s, precisión del tiempo", arguments.seconds(1e-4, 3600)),
    "position_accuracy": (
        "precisión de la posición",
        arguments.measure(accuracies.parse_position_accuracy, "arcsec"),
    ),
    "clock_accuracy": ("precisión del reloj", arguments.seconds(1e-4, 3600)),
    "level_accuracy": ("precisión de la nivelación", arguments.arcseconds(1e-3, 3600)),
    "compensator": ("compensador", lambda value: words.COMPENSATOR(str(value))),
    "personal_equation": (
        "ecuación personal",
        lambda value: accuracies.parse_personal_equation(str(value)),
    ),
    "pace": ("pace s, ritmo", arguments.seconds(1, 7200)),
    "face_time": ("face time s, tiempo de cambio de cara", arguments.seconds(1, 7200)),
    "repeat_time": ("repeat time s, tiempo de repetición", arguments.seconds(1, 7200)),
    "diagonal": ("diagonal eyepiece, ocular acodado", lambda value: _YES(str(value)) == "true"),
    "angles": ("ángulos", lambda value: words.ANGLES(str(value))),
    "vertical": ("", lambda value: words.VERTICAL(str(value))),
    "image": ("imagen", lambda value: words.IMAGE(str(value))),
    "min_zenith": ("", arguments.degrees(0, 90)),
    "max_zenith": ("", arguments.degrees(0, 180)),
}
_KEYS = Vocabulary({name: spellings for name, (spellings, _convert) in _SETTINGS.items()})
_COORDINATES = {"lat": "latitude", "lon": "longitude"}
_INSTRUMENT_FIELDS = {
    "angle_accuracy": "angle_accuracy_arcsec",
    "time_accuracy": "time_accuracy_s",
    "clock_accuracy": "clock_accuracy_s",
    "level_accuracy": "level_accuracy_arcsec",
    "personal_equation": "personal_equation",
    "compensator": "compensator",
    "pace": "pace_s",
    "face_time": "face_time_s",
    "repeat_time": "repeat_time_s",
    "diagonal": "diagonal",
    "angles": "angles",
    "vertical": "vertical",
    "image": "image",
    "instrument": "name",
}


@dataclass(frozen=True)
class Site:
    """The checked settings that were given, by the names of `plan`'s arguments."""

    settings: dict[str, Any]
    warnings: tuple[str, ...] = ()

    def require(self, *names: str) -> None:
        if missing := [name for name in names if name not in self.settings]:
            message = _("the station is missing {names}: give it, or a station file (--station)")
            raise InputError(message.format(names=", ".join(f"--{name}" for name in missing)))

    @property
    def station(self) -> Station:
        self.require("lat", "lon")
        get = self.settings.get
        return Station(
            self.settings["lat"],
            self.settings["lon"],
            get("height", 0.0),
            get("name", ""),
            tuple(name for name in _COORDINATES.values() if get(f"rough {name}")),
            get("position_accuracy"),
            get("position") == "geodetic",
            get("crs", ""),
            self.tolerances,
        )

    @property
    def tolerances(self) -> Tolerances:
        names = ("least_sets", "greatest_spread", "greatest_standard_error")
        return Tolerances(*map(self.settings.get, names))

    @property
    def zone(self) -> dt.tzinfo | None:
        return self.settings.get("zone")

    @property
    def air(self) -> Air:
        usual, get = Air.standard(self.settings.get("height", 0.0)), self.settings.get
        return Air(
            get("pressure", usual.pressure_hpa),
            get("temperature", usual.temperature_c),
            get("humidity", usual.humidity),
        )

    @property
    def instrument(self) -> Instrument:
        """A stated pace holds for every pointing, unless the other times are stated too."""
        stated = self.settings
        if "pace" in stated:
            stated = dict.fromkeys(("face_time", "repeat_time"), stated["pace"]) | stated
        return Instrument(**{f: stated[k] for k, f in _INSTRUMENT_FIELDS.items() if k in stated})


def site(station: Any = None, **overrides: Any) -> Site:
    """`station` is a TOML file, an EarthLocation or (lat, lon); any other argument overrides it."""
    settings: dict[str, Any] = {}
    if hasattr(station, "to_geodetic"):
        place = station.to_geodetic()
        station = place.lat, place.lon, place.height
    if isinstance(station, tuple | list) and len(station) in (2, 3):
        stated = {name: value for name, value in overrides.items() if value is not None}
        overrides = dict(zip(("lat", "lon", "height"), station, strict=False)) | stated
    elif station is not None:
        settings = _read_station_file(arguments.file_path(station))
    for name, value in overrides.items():
        if value is not None:
            settings |= arguments.maybe(name.replace("_", "-"), value, partial(_read, name)) or {}
    unsigned, longitude = "", settings.get("lon")
    if (written := settings.get("zone")) is not None:
        settings["zone"] = arguments.maybe(
            "zone", written, partial(arguments.zone, longitude=longitude)
        )
        if isinstance(written, str):  # a Python number has its sign
            unsigned = missing_sign(written, longitude)
    return Site(settings, (unsigned,) if unsigned else ())


def site_in(call: Mapping[str, Any]) -> Site:
    """From all the arguments of a call: its `station`, and any that has a setting's name."""
    return site(call.get("station"), **{name: call[name] for name in call if name in _SETTINGS})


def _read(name: str, value: Any) -> dict[str, Any]:
    """One setting; a coordinate also says whether it was written roughly."""
    setting = _SETTINGS[name][1](value)
    if name not in _COORDINATES:
        return {name: setting}
    text = value if isinstance(value, str) else f"{round(setting, 9)}"
    return {name: setting, f"rough {_COORDINATES[name]}": accuracies.is_rough(text, setting)}


def _read_station_file(path: Path) -> dict[str, Any]:
    data, problems, settings = read_bytes(path), Problems(str(path)), dict[str, Any]()
    try:
        text = decode(data)[0]
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, InputError) as error:
        message = _("this is not TOML ({error}); text and angles such as 34 36 52 S go in quotes")
        raise InputError(message.format(error=error)).at(str(path)) from None
    if (stated := document.pop("format", STATION_FORMAT)) not in (
        STATION_FORMAT,
        str(STATION_FORMAT),
    ):
        message = _("format {text} is not known to this Meridiana, which reads format {known}")
        raise InputError(message.format(text=stated, known=STATION_FORMAT)).at(str(path))
    for section, content in document.items():
        for key, value in (content if isinstance(content, dict) else {section: content}).items():
            found = re.search(rf"^[ \t\"']*{re.escape(key)}[ \t\"']*=", text, re.M)
            with problems.at(text.count("\n", 0, found.start()) + 1 if found else 0, key):
                if not (name := _KEYS.get(key)):
                    raise InputError(
                        _("this key is unknown; the nearest is `{near}`").format(
                            near=_KEYS.nearest(key)
                        )
                    )
                if name == "name" and _KEYS.get(section) == "instrument":
                    name = "instrument"
                settings |= _read(name, value)
                if name == "zone" and not is_abbreviation(str(value)):
                    arguments.zone(value)  # a fault in it is told with its line
    problems.raise_faults()
    return settings
