"""Our fixed words as they are shown in the current language."""

import datetime as dt

from meridiana.catalogs.clocks import seconds_of_day
from meridiana.catalogs.targets import Target
from meridiana.messages import N_, _
from meridiana.sphere.methods import METHOD_NAMES
from meridiana.sphere.sexagesimal import latitude_text, longitude_text, time_of_day
from meridiana.sphere.station import Station

_TRANSLATED = {
    *METHOD_NAMES,
    *(N_("latitude"), N_("longitude"), N_("azimuth"), N_("clock"), N_("mark"), N_("circle")),
    *(N_("L"), N_("R"), N_("mean"), N_("W"), N_("upper"), N_("lower"), N_("left"), N_("right")),
    *(N_("measured"), N_("predicted"), N_("before table"), N_("past table")),
    *(N_("centre"), N_("leading"), N_("trailing")),
    *(N_("easting"), N_("northing"), N_("westing"), N_("southing")),
    *(N_("checked"), N_("unchecked"), N_("doubtful")),
    *(N_("degrees"), N_("erect"), N_("inverted")),
}


def word(text: str) -> str:
    """A method, quantity, face, side, limb or status; anything else is the user's and stays."""
    return _(text) if text in _TRANSLATED else text


def face_words(face: str) -> str:
    return _("face {face}").format(face=word(face))


def limb_words(limb: tuple[str, ...]) -> str:
    return " ".join(map(word, limb))


def clock_text(moment: dt.datetime | None, seconds: bool = True) -> str:
    if moment is None:
        return "—"
    since_midnight = seconds_of_day(moment)
    return time_of_day(since_midnight) if seconds else time_of_day(since_midnight + 30)[:5]


def star_key(moment: dt.datetime, target: Target) -> str:
    """For a page: the Unix time, and the name that finds the target."""
    return f"{moment.timestamp():.3f} {target.name}"


def position_text(station: Station) -> str:
    place = latitude_text(station.latitude), longitude_text(station.longitude)
    return f"{place[0]}, {place[1]}, {station.height:g} m"


def titled(title: str, name: str) -> str:
    return f"{title}: {name}" if name else title
