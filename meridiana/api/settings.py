"""Each setting of a station and of its instrument: its option, its spellings and its reading."""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, TypedDict

from meridiana.api import arguments
from meridiana.api.arguments import Value
from meridiana.api.options import Option, declared
from meridiana.fieldbook.values import accuracies, words
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import N_, InputError, _

_YES = Vocabulary({"true": "yes, sí, 1", "false": "no, 0"})


class Setting(NamedTuple):
    """How a value is read, its other names in a station file, and any attribute of `Instrument`."""

    read: Callable[[Any], Any]
    spellings: str
    attribute: str = ""


def _as_text(parse: Callable[[str], Any]) -> Callable[[Any], Any]:
    return lambda value: parse(str(value))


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


class StationOptions(TypedDict, total=False):
    """The zone is read last, since the longitude may settle it."""

    lat: Annotated[
        Value,
        Option(
            "--lat", "ANGLE", N_("Latitude: -34.61 or '34 36 52 S'."), N_("Latitude"), in_view=True
        ),
        Setting(arguments.latitude, "latitude, latitud"),
    ]
    lon: Annotated[
        Value,
        Option(
            "--lon",
            "ANGLE",
            N_("Longitude, east positive: -68.33 or '68 20 W'."),
            N_("Longitude"),
            in_view=True,
        ),
        Setting(arguments.longitude, "longitude, longitud"),
    ]
    height: Annotated[
        Value,
        Option("--height", "METRES", N_("Height above the sea."), N_("Height"), in_view=True),
        Setting(arguments.height, "height m, altura"),
    ]
    name: Annotated[
        str | None,
        Option("--name", "TEXT", N_("The station's name."), N_("Station"), in_view=True),
        Setting(_name, "station, nombre, estación"),
    ]
    zone: Annotated[
        Any,
        Option(
            "--zone",
            "ZONE",
            N_("Time zone: America/Lima, -05:00, UT1 or GPS."),
            N_("Time zone"),
            in_view=True,
        ),
        Setting(lambda value: value, "zona"),
    ]
    crs: Annotated[
        str | None,
        Option(
            "--crs",
            "GRID",
            N_("Add the grid azimuth, in a grid such as EPSG:32719, UTM or 'Texas Central'."),
            N_("Grid"),
        ),
        Setting(_name, "src, proyección"),
    ]
    mark_azimuth: Annotated[
        Value,
        Option(
            "--mark-azimuth",
            "ANGLE",
            N_("The mark's rough azimuth, to print settings from it too."),
            N_("Azimuth of the mark"),
        ),
        Setting(arguments.degrees(0, 360), "azimut de la mira"),
    ]
    pressure: Annotated[
        Value,
        Option(
            "--pressure",
            "VALUE",
            N_("At the station, as '935 hPa'. Default: a standard atmosphere."),
            N_("Pressure"),
        ),
        Setting(arguments.pressure, "pressure hpa, presión"),
    ]
    temperature: Annotated[
        Value,
        Option("--temperature", "VALUE", N_("As '12 C' or '54 F'."), N_("Temperature")),
        Setting(arguments.temperature, "temperature c, temperatura"),
    ]
    humidity: Annotated[
        Value,
        Option("--humidity", "VALUE", N_("Relative humidity. Default: 50 %."), N_("Humidity")),
        Setting(arguments.humidity, "humedad"),
    ]
    min_zenith: Annotated[
        Value,
        Option(
            "--min-zenith",
            "ANGLE",
            N_("The least zenith distance. Default: 35 for a free program without --diagonal."),
            N_("Least zenith distance"),
        ),
        Setting(arguments.degrees(0, 90), ""),
    ]
    max_zenith: Annotated[
        Value,
        Option(
            "--max-zenith",
            "ANGLE",
            N_("The greatest zenith distance. Default: 75."),
            N_("Greatest zenith distance"),
        ),
        Setting(arguments.degrees(0, 180), ""),
    ]
    horizon: Annotated[
        Any,
        Option(
            "--horizon",
            "LIST",
            N_("The skyline, as azimuth:altitude pairs: 0:10,90:25,180:5."),
            N_("Skyline"),
        ),
        Setting(_horizon, "horizonte"),
    ]


class InstrumentOptions(TypedDict, total=False):
    angle_accuracy: Annotated[
        Value,
        Option(
            "--angle-accuracy",
            "ARCSEC",
            N_("Of one pointing. Default: 2."),
            N_("Angle accuracy, ″"),
            in_view=True,
        ),
        Setting(
            arguments.arcseconds(0.001, 3600),
            "angle accuracy arcsec, precisión angular",
            "angle_accuracy_arcsec",
        ),
    ]
    time_accuracy: Annotated[
        Value,
        Option(
            "--time-accuracy",
            "SECONDS",
            N_("Of one timing. Default: 0.1."),
            N_("Time accuracy, s"),
            in_view=True,
        ),
        Setting(
            arguments.seconds(0.0001, 3600),
            "time accuracy s, precisión del tiempo",
            "time_accuracy_s",
        ),
    ]
    compensator: Annotated[
        str | None,
        Option(
            "--compensator",
            "KIND",
            N_("Its axes: dual, single or none."),
            N_("Compensator"),
            words.COMPENSATOR,
            in_view=True,
        ),
        Setting(_as_text(words.COMPENSATOR), "compensador", "compensator"),
    ]
    angles: Annotated[
        str | None,
        Option(
            "--angles",
            "UNIT",
            N_("The circles' unit: degrees (the default), gon, mil or dd.mmss."),
            N_("Unit of the circles"),
            words.ANGLES,
            in_view=True,
        ),
        Setting(_as_text(words.ANGLES), "ángulos", "angles"),
    ]
    vertical: Annotated[
        str | None,
        Option(
            "--vertical",
            "ZERO",
            N_("What the vertical circle counts: zenith (the default), altitude or nadir."),
            N_("Vertical circle"),
            words.VERTICAL,
        ),
        Setting(_as_text(words.VERTICAL), "", "vertical"),
    ]
    image: Annotated[
        str | None,
        Option(
            "--image",
            "KIND",
            N_("In the eyepiece: erect (the default) or inverted."),
            N_("Image"),
            words.IMAGE,
        ),
        Setting(_as_text(words.IMAGE), "imagen", "image"),
    ]
    diagonal: Annotated[
        bool | None,
        Option(
            "--diagonal",
            "",
            N_("There is a diagonal eyepiece, for steep sights."),
            N_("Diagonal eyepiece"),
        ),
        Setting(
            lambda value: _YES(str(value)) == "true",
            "diagonal eyepiece, ocular acodado",
            "diagonal",
        ),
    ]
    pace: Annotated[
        Value,
        Option(
            "--pace",
            "SECONDS",
            N_("To find a new star and point at it. Default: 90."),
            N_("To find a star, s"),
        ),
        Setting(arguments.seconds(1, 7200), "pace s, ritmo", "pace_s"),
    ]
    face_time: Annotated[
        Value,
        Option(
            "--face-time",
            "SECONDS",
            N_("To change face and point. Default: 45, or a stated pace."),
            N_("To change face, s"),
        ),
        Setting(arguments.seconds(1, 7200), "face time s, tiempo de cambio de cara", "face_time_s"),
    ]
    repeat_time: Annotated[
        Value,
        Option(
            "--repeat-time",
            "SECONDS",
            N_("To point again. Default: 20, or a stated pace."),
            N_("To point again, s"),
        ),
        Setting(arguments.seconds(1, 7200), "repeat time s, tiempo de repetición", "repeat_time_s"),
    ]


class SiteOptions(StationOptions, InstrumentOptions, total=False):
    """All that an argument can say. A station file can say more."""


SETTINGS = declared(SiteOptions, Setting) | {
    "position": Setting(_as_text(words.POSITION), "posición"),
    "least_sets": Setting(_as_text(accuracies.parse_least_sets), "series mínimas"),
    "greatest_spread": Setting(arguments.arcseconds(0.001, 36000), "dispersión máxima"),
    "greatest_standard_error": Setting(arguments.arcseconds(0.001, 36000), "error estándar máximo"),
    "instrument": Setting(_name, "instrumento", "name"),
    "position_accuracy": Setting(
        arguments.measure(accuracies.parse_position_accuracy, "arcsec"), "precisión de la posición"
    ),
    "clock_accuracy": Setting(
        arguments.seconds(0.0001, 3600), "precisión del reloj", "clock_accuracy_s"
    ),
    "level_accuracy": Setting(
        arguments.arcseconds(0.001, 3600), "precisión de la nivelación", "level_accuracy_arcsec"
    ),
    "personal_equation": Setting(
        _as_text(accuracies.parse_personal_equation), "ecuación personal", "personal_equation"
    ),
}
