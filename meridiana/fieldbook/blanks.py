"""Books to start from, for the three usual jobs."""

from dataclasses import replace

from meridiana.fieldbook.book import Book, Row
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.messages import N_
from meridiana.sphere.instrument import Face

KINDS = Vocabulary({"sun": "sol", "polaris": "polar", "stars": "estrellas"})

EXPLANATIONS = {
    "station": N_("Its name. Fill in the second column, and leave what you do not know."),
    "observer": N_("Who observed, for the page to sign."),
    "licence": N_("The signer's licence number, if any."),
    "job": N_("The job's number or name, if any."),
    "instrument": N_("Its make, model and serial number."),
    "compensator": N_("dual, single or none: the axes of the compensator that was switched on."),
    "mark name": N_("The name of the point whose azimuth is wanted, as CP-2."),
    "latitude": N_("Needed. As 34 36 52.1 S, and to the second if you can."),
    "longitude": N_("Needed. As 68 19 48.0 W."),
    "height": N_("Above the sea, as 680 m."),
    "position": N_("Write geodetic if the position is from GNSS or a control point."),
    "crs": N_("For a grid azimuth: the grid's code or name, as EPSG:32719 or UTM."),
    "solve": N_("What to find, of latitude, longitude and azimuth."),
    "date": N_("Needed. The day on which the work begins, as 2027-03-14."),
    "zone": N_("Needed. The zone that the watch keeps, as America/Lima, UTC-5 or UTC."),
    "clock correction": N_(
        "True time less the watch's, and when, as +0.4 s at 21:05. It may be 0 s."
    ),
    "clock source": N_("What the watch was compared with, as GNSS, NTP or WWV."),
    "angle accuracy": N_("Of one pointing, in arcseconds, as 5."),
    "pressure": N_("At the station, with its unit, as 935 hPa."),
    "temperature": N_("As 12 C or 54 F."),
    "angles": N_("degrees (as 123 45 06.7), gon, mil or dd.mmss. Times are as 21:05:09.5."),
    "vertical": N_("Where the vertical circle reads 0: zenith, altitude or nadir."),
    "note": N_(
        "Below: a row for each pointing. L is face left and R face right. Limbs are as on the sky. "
        "A ? is identified from its readings, but a star's name is safer."
    ),
}

_LIMBS: dict[Face, tuple[str, ...]] = {"L": ("lower", "right"), "R": ("upper", "left")}
_FACES: tuple[Face, Face] = ("L", "R")
_STARS = 4  # one in each quarter of the sky


def blank_book(kind: str, keys: Book) -> Book:
    """A book to fill in, for one of KINDS, with the mark read before and after the sky.

    `keys` holds what is already known of the station.
    """
    if kind == "stars":
        sky = [
            Row("?", set=str(star + 1), face=face)
            for star in range(_STARS)
            for face in _FACES[:: (-1) ** star]
        ]
    else:
        pole_star = "sigma Oct" if keys.latitude < 0 else "Polaris"
        sky = [
            Row("Sun", face=face, limb=_LIMBS[face]) if kind == "sun" else Row(pole_star, face=face)
            for face in _FACES
            for _repeat in range(3)
        ]
    marks = [Row("mark", face=face) for face in _FACES]
    solve = ("latitude", "longitude", "azimuth") if kind == "stars" else ("azimuth",)
    return replace(keys, rows=(*marks, *sky, *marks[::-1]), solve=solve, explained=True)
