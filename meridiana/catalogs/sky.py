"""Where targets stand, for any number of targets each at its own instant.

skyfield gives geocentric apparent places at a few nodes, which are interpolated; Earth rotation,
polar motion, parallax and diurnal aberration are then applied in closed form. A star's direction
agrees with ERFA's `atco13` to 0.005″. Refraction is left to `sphere.refraction`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import erfa
import numpy as np
from numpy.typing import ArrayLike

from meridiana.catalogs.ephemeris import body_vectors, star_columns, star_vectors
from meridiana.catalogs.interpolation import Tabulated
from meridiana.catalogs.orientation import DAY_S, earth_orientation
from meridiana.catalogs.sidereal import sidereal_time
from meridiana.catalogs.targets import Body, Star, Target
from meridiana.sphere import triangle
from meridiana.sphere.angles import (
    ARCSEC,
    SIDEREAL_RATE,
    Floats,
    Number,
    asin,
    floats,
    spherical,
    unit_vector,
    wrap180,
)
from meridiana.sphere.station import Station

SOLAR_PARALLAX = 8.794143 * ARCSEC
"""Degrees that the Earth's equatorial radius subtends at 1 au."""

# Seconds between nodes, which trade calls to skyfield against the error of interpolation. A star's
# apparent place moves by a fraction of an arcsecond in a day, and the Moon's by 13°.
_STAR_STEP_S = DAY_S / 2
_BODY_STEP_S = 600.0

# The search for an hour angle ends with a step this short, since the next would be far shorter.
_MOST_STEPS, _CONVERGED_S = 8, 0.1

_AU_KM = erfa.DAU / 1000
_WGS84 = 1  # ERFA's number for that ellipsoid


@dataclass(frozen=True)
class Apparent:
    """A geocentric place on the true equator and equinox of date, as in an almanac. Degrees."""

    ra: Floats
    dec: Floats
    distance_au: Floats
    """Infinite for a star."""
    semidiameter: Floats


@dataclass(frozen=True)
class Local:
    """A topocentric place without refraction, referred to the conventional pole. Degrees.

    With the station's latitude these make an exact position triangle.
    """

    hour_angle: Floats
    declination: Floats
    azimuth: Floats
    zenith_distance: Floats
    semidiameter: Floats


class Sky:
    """The places of a list of targets. `which` indexes that list, and broadcasts with `instant`."""

    def __init__(self, targets: Sequence[Target], body_step_s: float = _BODY_STEP_S) -> None:
        self.targets = tuple(targets)
        is_star = np.array([isinstance(target, Star) for target in targets], dtype=bool)
        stars = [target for target in targets if isinstance(target, Star)]
        bodies = [target for target in targets if isinstance(target, Body)]
        self._tables = [Tabulated(_STAR_STEP_S, partial(star_vectors, star_columns(stars)))]
        self._tables += [Tabulated(body_step_s, partial(body_vectors, body)) for body in bodies]
        self._table = np.where(is_star, 0, np.cumsum(~is_star))
        self._column = np.where(is_star, np.cumsum(is_star) - 1, 0)
        self._radius_km = floats([0.0, *(body.radius_km for body in bodies)])

    def apparent(self, which: ArrayLike, instant: Number) -> Apparent:
        """The geocentric apparent places of those targets; NaN where the instant is NaN."""
        index, instants = np.broadcast_arrays(np.asarray(which, dtype=np.intp), floats(instant))
        table, known = self._table[index], np.isfinite(instants)
        vectors = np.full((3, *index.shape), np.nan)
        for number, tabulated in enumerate(self._tables):
            if np.any(rows := known & (table == number)):
                vectors[:, rows] = tabulated(instants[rows], self._column[index[rows]])
        distance = np.where(table == 0, np.inf, np.linalg.norm(vectors, axis=0))
        semidiameter = asin(self._radius_km[table] / _AU_KM / distance)
        return Apparent(*spherical(vectors), distance, semidiameter)

    def local(self, which: ArrayLike, instant: Number, station: Station) -> Local:
        """The places of those targets as seen from the station, without refraction."""
        return localize(self.apparent(which, instant), instant, station)

    def when(
        self,
        which: ArrayLike,
        near: Number,
        station: Station,
        hour_angle: Callable[[Floats], Number],
    ) -> Floats:
        """The instant closest to `near` at which each target has `hour_angle(declination)`.

        NaN where that hour angle is NaN. Good to a millisecond, but for the Moon.
        """
        index, instant = (np.array(array) for array in np.broadcast_arrays(which, floats(near)))
        present_hour_angle, dec = np.full(instant.shape, np.nan), np.full(instant.shape, np.nan)
        moving = np.isfinite(instant)
        for _step in range(_MOST_STEPS):
            place = self.apparent(index[moving], instant[moving])
            present_hour_angle[moving], dec[moving], _length = _topocentric(
                place, instant[moving], station
            )
            step = np.where(
                moving, wrap180(hour_angle(dec) - present_hour_angle) / SIDEREAL_RATE, 0.0
            )
            instant += step
            if not np.any(moving := np.abs(step) > _CONVERGED_S):
                break
        return instant


def localize(place: Apparent, instant: Number, station: Station) -> Local:
    """The topocentric places of geocentric apparent ones."""
    hour_angle, declination, length = _topocentric(place, instant, station)
    azimuth, zenith_distance = triangle.horizontal(station.latitude, hour_angle, declination)
    return Local(hour_angle, declination, azimuth, zenith_distance, place.semidiameter / length)


def _topocentric(place: Apparent, instant: Number, station: Station) -> tuple[Floats, ...]:
    """The hour angle and declination at the station, and its distance over the geocentric one.

    The direction is turned by the sidereal time into the Earth's frame, and by polar motion to the
    conventional pole. Subtracting the station's geocentric position gives the parallax, and adding
    its velocity over that of light gives the diurnal aberration (0.32″ at most).
    """
    instants = np.nan_to_num(instant, nan=0.0)
    x, y, z = unit_vector(place.ra - sidereal_time(instants), place.dec)
    pole_x, pole_y = (
        np.radians(arcsec * ARCSEC) for arcsec in earth_orientation().pole_arcsec(instants)
    )
    x, y, z = x + pole_x * z, y - pole_y * z, z - pole_x * x + pole_y * y

    longitude, latitude = np.radians([station.longitude, station.latitude])
    site = erfa.gd2gc(_WGS84, longitude, latitude, station.height)
    inverse_distance = 1 / (place.distance_au * erfa.DAU)
    x = x - site[0] * inverse_distance
    y = y - site[1] * inverse_distance
    z = z - site[2] * inverse_distance
    length = np.sqrt(x * x + y * y + z * z)

    spin = np.radians(SIDEREAL_RATE) / erfa.CMPS * length  # diurnal aberration
    east, declination = spherical(np.stack([x - spin * site[1], y + spin * site[0], z]))
    return wrap180(station.longitude - east), declination, length
