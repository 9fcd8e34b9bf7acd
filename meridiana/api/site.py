"""A station and its instrument, from arguments, a TOML file or an EarthLocation."""

import datetime as dt
import re
import tomllib
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from meridiana.api import arguments
from meridiana.api.settings import SETTINGS, SiteOptions
from meridiana.catalogs.abbreviations import is_abbreviation
from meridiana.catalogs.clocks import missing_sign
from meridiana.fieldbook.files.decoding import decode
from meridiana.fieldbook.files.limits import read_bytes
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values import accuracies
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import InputError, _
from meridiana.sphere.instrument import Instrument
from meridiana.sphere.refraction import Air
from meridiana.sphere.station import Station
from meridiana.sphere.survey import Tolerances

STATION_FORMAT = 1

_KEYS = Vocabulary({name: setting.spellings for name, setting in SETTINGS.items()})
_COORDINATES = {"lat": "latitude", "lon": "longitude"}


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
        attributes = {name: each.attribute for name, each in SETTINGS.items() if each.attribute}
        return Instrument(**{attributes[name]: stated[name] for name in stated.keys() & attributes})


def site(station: Any = None, **options: Unpack[SiteOptions]) -> Site:
    """`station` is a TOML file, an EarthLocation or (lat, lon); any other argument overrides it."""
    return site_of(station, options)


def site_of(station: Any, options: SiteOptions) -> Site:
    """The same, from options that may hold more than the site's."""
    overrides = {k: value for k, value in options.items() if k in SETTINGS and value is not None}
    settings: dict[str, Any] = {}
    if hasattr(station, "to_geodetic"):
        place = station.to_geodetic()
        station = place.lat, place.lon, place.height
    if isinstance(station, tuple | list) and len(station) in (2, 3):
        overrides = dict(zip(("lat", "lon", "height"), station, strict=False)) | overrides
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


def _read(name: str, value: Any) -> dict[str, Any]:
    """One setting; a coordinate also says whether it was written roughly."""
    setting = SETTINGS[name].read(value)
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
    stated = document.pop("format", STATION_FORMAT)
    if stated not in (STATION_FORMAT, str(STATION_FORMAT)):
        message = _("format {text} is not known to this Meridiana, which reads format {known}")
        raise InputError(message.format(text=stated, known=STATION_FORMAT)).at(str(path))
    for section, content in document.items():
        for key, value in (content if isinstance(content, dict) else {section: content}).items():
            found = re.search(rf"^[ \t\"']*{re.escape(key)}[ \t\"']*=", text, re.M)
            with problems.at(text.count("\n", 0, found.start()) + 1 if found else 0, key):
                if not (name := _KEYS.get(key)):
                    message = _("this key is unknown; the nearest is `{near}`")
                    raise InputError(message.format(near=_KEYS.nearest(key)))
                if name == "name" and _KEYS.get(section) == "instrument":
                    name = "instrument"
                settings |= _read(name, value)
                if name == "zone" and not is_abbreviation(str(value)):
                    arguments.zone(value)  # a fault in it is told with its line
    problems.raise_faults()
    return settings
