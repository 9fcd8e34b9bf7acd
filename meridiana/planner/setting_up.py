"""How to orient the circle before the work: by a bright star, and by compass."""

import datetime as dt
import importlib

import numpy as np

from meridiana.catalogs.orientation import earth_orientation
from meridiana.planner.candidates import Candidates, grouped
from meridiana.planner.events import events_of, horizontal_setting
from meridiana.planner.night_sky import NightSky
from meridiana.planner.program import Setup
from meridiana.sphere.station import Station

_MINUTES_BEFORE = (15, 10, 5)
_EASY_ZENITH = 30.0
_MODELS = {2010: "2010", 2015: "2015v2", 2020: "2020", 2025: "2025"}  # each serves five years
_WEAK_FIELD_NT = 2000


def setup_for(sky: NightSky, taken: Candidates, begins: float, zone: dt.tzinfo) -> Setup:
    """The Sun serves only a program that has its filter on already."""
    table = earth_orientation()
    minute = float(table.ut1(table.utc(begins) // 60 * 60))
    bright = np.argsort(sky.brightness.magnitude, kind="stable")[:60]
    bright = bright[~sky.brightness.is_sun[bright] | np.isin(bright, taken.which)]
    moments = [sky.at(bright, np.full(len(bright), minute - 60 * k)) for k in _MINUTES_BEFORE]
    found = grouped(moments)
    for constraint in sky.site:
        found = found.where_all(constraint.allows(found))
    easy = found.where_all(found.zenith_distance > _EASY_ZENITH)
    found = easy if len(easy) else found
    star = events_of(sky, found.take(found.group == 0)).events(zone)
    declination = magnetic_declination(sky.request.station, sky.span.date)
    return Setup(star, declination, float(horizontal_setting(sky.request, declination or 0.0, 1)))


def magnetic_declination(station: Station, date: dt.date) -> float | None:
    """Degrees east by the World Magnetic Model; None for a date or a place that it cannot serve."""
    from pygeomag import GeoMag

    if (name := _MODELS.get(date.year // 5 * 5)) is None:
        return None
    coefficients = getattr(importlib.import_module(f"pygeomag.wmm.wmm_{name}"), f"WMM_{name}")
    year = date.year + (date.timetuple().tm_yday - 1) / 366
    field = GeoMag(coefficients_data=coefficients).calculate(
        station.latitude, station.longitude, station.height / 1000, year
    )
    return round(float(field.d), 1) if field.h > _WEAK_FIELD_NT else None
