"""The stars and the constellation figures of one date."""

import datetime as dt
from dataclasses import dataclass

import erfa
import numpy as np

from meridiana.catalogs.clocks import Clock, Reading
from meridiana.catalogs.constellations import constellations
from meridiana.catalogs.ephemeris import J2000_JD
from meridiana.catalogs.orientation import DAY_S
from meridiana.catalogs.sidereal import sidereal_time
from meridiana.catalogs.sky import Sky
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import Star
from meridiana.sphere.angles import Floats, floats, spherical, unit_vector

POLE_STAR_DEGREES = 88.5
"""A star of a higher declination is drawn at any limit of magnitude, and named."""
_POLE_STAR_MAGNITUDE = 5.6  # σ Octantis
_STEPS_A_LINE = 8  # segments in each line of a figure, so that it can curve


@dataclass(frozen=True)
class StarMap:
    """Right ascension and declination of date, in degrees; each figure has shape (2, points)."""

    stars: tuple[Star, ...]
    ra: Floats
    dec: Floats
    figures: tuple[Floats, ...]
    names: tuple[tuple[str, float, float], ...]
    """Each constellation's abbreviation, and where it goes."""
    faintest: float


def star_map(catalog: Catalog, faintest: float, instant: float) -> StarMap:
    """The stars down to magnitude `faintest` and the constellations, as of that instant."""

    def limit(star: Star) -> float:
        return _POLE_STAR_MAGNITUDE if abs(star.dec) > POLE_STAR_DEGREES else faintest

    stars = tuple(star for star in catalog.stars if star.magnitude <= limit(star))
    place = Sky(stars).apparent(np.arange(len(stars)), instant)
    precession = erfa.pmat06(J2000_JD, instant / DAY_S)

    def of_date(points: Floats) -> Floats:
        """Along great circles, which the projection bends."""
        vectors, count = precession @ unit_vector(*points.T), len(points)
        along = np.linspace(0, count - 1, (count - 1) * _STEPS_A_LINE + 1)
        return floats(spherical(floats([np.interp(along, range(count), part) for part in vectors])))

    figures = tuple(
        of_date(line) for constellation in constellations() for line in constellation.lines
    )
    centres = (
        (constellation.abbreviation, of_date(constellation.centre[None])[:, 0])
        for constellation in constellations()
    )
    names = tuple((name, float(ra), float(dec)) for name, (ra, dec) in centres)
    return StarMap(stars, place.ra, place.dec, figures, names, faintest)


def midnight_meridians(year: int, longitude: float) -> list[tuple[dt.date, float]]:
    """For each day, the right ascension on the meridian at the local mean midnight that ends it."""
    first = dt.date(year, 1, 1)
    days = [first + dt.timedelta(days=k) for k in range(365)]
    midnight = Clock("local mean", longitude).instant(first, Reading(DAY_S))
    sidereal = sidereal_time(midnight, longitude) + 360 / 365.2422 * np.arange(len(days))
    return list(zip(days, (sidereal % 360).tolist(), strict=True))
