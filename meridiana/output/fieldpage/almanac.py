"""The year's almanac that a page carries, in the shapes of scripts/types.js."""

import datetime as dt
from collections.abc import Iterable
from typing import Any

import numpy as np

from meridiana.catalogs.ephemeris import FIRST_DATE, LAST_DATE
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.tables import PRESSURES_HPA, Series, Tables, radius_au, refraction_tables
from meridiana.catalogs.targets import PLANETS, SUN, Body, Star, Target
from meridiana.sphere.refraction import DEFAULT_HUMIDITY

_DAYS = 367
_MOST_TARGETS = 480  # of the bundled stars, those to magnitude 4
_MOST_DRAWN = 5000  # and to magnitude 6
_BRIGHT_PLANET = 1.0  # usual magnitude


def page_almanac(
    date: dt.date,
    catalog: Catalog,
    also: Iterable[Target] = (),
    days_before: int = 2,
    humidity: float = DEFAULT_HUMIDITY,
) -> dict[str, Any]:
    """For a year from a date: the Sun, the bright planets and stars, the pole stars, and `also`."""
    first = max(date - dt.timedelta(days_before), FIRST_DATE)
    end = min(date + dt.timedelta(_DAYS), LAST_DATE + dt.timedelta(1))
    tables = Tables(first, end)
    bright = catalog.stars[:_MOST_TARGETS]
    planets = [body for body in PLANETS if body.magnitude < _BRIGHT_PLANET]
    poles = filter(None, map(catalog.get, ("Polaris", "sigma Oct")))
    targets = list(dict.fromkeys([SUN, *planets, *also, *poles, *bright]))
    stars = [target for target in targets if isinstance(target, Star)]
    places: dict[Target, Series] = dict(zip(stars, tables.stars(stars), strict=True))
    places |= {body: tables.body(body) for body in targets if isinstance(body, Body)}
    return {
        "fromMs": _ms(first),
        "toMs": _ms(end),
        "ut1": _packed(tables.ut1_minus_utc()),
        "earth": _packed(tables.earth()),
        "frame": _packed(tables.frame()),
        "refraction": {
            "start": PRESSURES_HPA[0],
            "step": PRESSURES_HPA[1] - PRESSURES_HPA[0],
            "byPressure": list(map(_packed, refraction_tables(humidity))),
        },
        "targets": [_target(target, places[target], catalog) for target in targets],
        "field": [
            [round(star.ra, 2), round(star.dec, 2), round(star.magnitude, 1)]
            for star in catalog.stars[:_MOST_DRAWN]
        ],
    }


def _target(target: Target, place: Series, catalog: Catalog) -> dict[str, Any]:
    record = {
        "name": catalog.plain_name(target),
        "title": target.title,
        "magnitude": round(target.magnitude, 1),
        "place": _packed(place),
    }
    if isinstance(target, Body):
        return record | {"radiusAu": radius_au(target)}
    return record | ({"double": True} if target.double else {})


def _packed(series: Series) -> dict[str, Any]:
    """As whole numbers beyond the mean, which take the fewest digits."""
    unit = float(f"{series.unit:.1e}")
    base = series.rows.mean(axis=0).round(10)
    rows = np.rint((series.rows - base) / unit).astype(np.int64)
    return {
        "start": series.start,
        "step": series.step,
        "unit": unit,
        "base": base.tolist(),
        "rows": rows.tolist(),
    }


def _ms(date: dt.date) -> int:
    return (date - dt.date(1970, 1, 1)).days * 86_400_000
