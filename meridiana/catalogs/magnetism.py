"""Where the compass points."""

import datetime as dt
import importlib

from meridiana.sphere.station import Station

_MODELS = {2010: "2010", 2015: "2015v2", 2020: "2020", 2025: "2025"}  # each serves five years
_WEAK_FIELD_NT = 2000  # horizontal intensity under which, near a magnetic pole, a compass fails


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
