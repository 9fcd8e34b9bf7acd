"""A year of the sky as tables, each fine enough for a cubic through four of its rows."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import erfa
import numpy as np

from meridiana.catalogs.ephemeris import (
    body_vectors,
    frames_of_date,
    star_columns,
    unbent_star_vectors,
)
from meridiana.catalogs.orientation import DAY_S, earth_orientation
from meridiana.catalogs.sidereal import sidereal_time
from meridiana.catalogs.targets import MOON, Body, Star
from meridiana.sphere.angles import ARCSEC, SIDEREAL_RATE, Floats, floats, wrap180
from meridiana.sphere.refraction import DEFAULT_HUMIDITY, Refraction

# Days between rows. A cubic then follows a star's aberration, or a body's motion, to 0.05″.
_STAR_STEP, _BODY_STEP, _MOON_STEP = 20.0, 1.0, 0.2
_EARTH_STEP = 2.0  # days between rows of sidereal time, the pole, and precession and nutation

# The precision to which each table is kept. A coarser one makes the field page smaller.
_UT1_UNIT_S = 1e-4  # 0.0015″ of rotation
_EARTH_UNIT_DEGREES = 1e-7  # 0.0004″
_FRAME_UNIT_RADIANS = 1e-9  # 0.0002″
_DIRECTION_UNIT_RADIANS = 4e-8  # 0.008″
_REFRACTION_UNIT_ARCSEC = 1e-6

_TEMPERATURES_C = floats(range(-100, 71, 5))
PRESSURES_HPA = floats(range(200, 1201, 200))


@dataclass(frozen=True)
class Series:
    """Rows of values at even steps, which are worth keeping to `unit`."""

    start: float
    step: float
    rows: Floats
    unit: float


@dataclass(frozen=True)
class Tables:
    """Tables from 0h UTC of one date to that of another. Their argument is the instant."""

    first: dt.date
    end: dt.date

    def ut1_minus_utc(self) -> Series:
        """UT1−UTC in seconds. The argument of this one table is UTC, and not the instant."""
        instants = self._nodes(1.0)
        return _series(instants, earth_orientation().ut1_minus_utc(instants)[:, None], _UT1_UNIT_S)

    def earth(self) -> Series:
        """Sidereal time less its even growth from the first row, and the pole, in degrees."""
        instants = self._nodes(_EARTH_STEP)
        rest = sidereal_time(instants) - (instants - instants[0]) * SIDEREAL_RATE
        pole = floats(earth_orientation().pole_arcsec(instants)) * ARCSEC
        rows = np.column_stack([rest[0] + wrap180(rest - rest[0]), *pole])
        return _series(instants, rows, _EARTH_UNIT_DEGREES)

    def frame(self) -> Series:
        """The matrix from J2000 to the true equator and equinox, by rows."""
        instants = self._nodes(_EARTH_STEP)
        return _series(instants, frames_of_date(instants).reshape(-1, 9), _FRAME_UNIT_RADIANS)

    def stars(self, stars: Sequence[Star]) -> list[Series]:
        """For each star, the unit vector of its apparent place, on the axes of J2000."""
        instants = self._nodes(_STAR_STEP)
        vectors = (
            unbent_star_vectors(star_columns(stars), instants) if stars else np.empty((0, 3, 0))
        )
        return [
            _series(instants, rows, _DIRECTION_UNIT_RADIANS) for rows in np.moveaxis(vectors, 2, 0)
        ]

    def body(self, body: Body) -> Series:
        """The body's geocentric apparent place in au, on the true equator and equinox."""
        instants = self._nodes(_MOON_STEP if body is MOON else _BODY_STEP)
        vectors = body_vectors(body, instants)[:, :, 0]
        nearest_au = float(np.linalg.norm(vectors, axis=1).min())
        return _series(instants, vectors, _DIRECTION_UNIT_RADIANS * nearest_au)

    def _nodes(self, step_days: float) -> Floats:
        """The instants of the rows, with one to spare at each end for the cubic."""
        first, end = ((date - dt.date(2000, 1, 1)).days - 0.5 for date in (self.first, self.end))
        count = int(np.ceil((end - first) / step_days))
        return floats(first + step_days * np.arange(-1, count + 2)) * DAY_S


def refraction_tables(humidity: float = DEFAULT_HUMIDITY) -> list[Series]:
    """For each of PRESSURES_HPA, the constants A and B in arcseconds, by the temperature."""
    airs = (Refraction.modern(hpa, _TEMPERATURES_C, humidity) for hpa in PRESSURES_HPA)
    return [
        _series(_TEMPERATURES_C, floats([air.a_arcsec, air.b_arcsec]).T, _REFRACTION_UNIT_ARCSEC)
        for air in airs
    ]


def radius_au(body: Body) -> float:
    """The body's equatorial radius, in au."""
    return float(body.radius_km * 1000 / erfa.DAU)


def _series(arguments: Floats, rows: Floats, unit: float) -> Series:
    return Series(float(arguments[0]), round(float(arguments[1] - arguments[0]), 3), rows, unit)
