"""The look-ups that an almanac answers: a target's place, and one moment by every clock."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from meridiana.catalogs.clocks import (
    NOON_S,
    SECONDS_PER_DEGREE,
    Clock,
    LeapSecond,
    datetimes_of,
    datetimes_to_show,
    seconds_of_day,
)
from meridiana.catalogs.ephemeris import J2000_JD, terrestrial_days
from meridiana.catalogs.orientation import DAY_S, Status, earth_orientation
from meridiana.catalogs.sidereal import sidereal_time
from meridiana.catalogs.sky import SOLAR_PARALLAX, Sky
from meridiana.catalogs.targets import SUN, Target
from meridiana.sphere.angles import ARCSEC, Floats, asin, floats, sin, wrap180, wrap360
from meridiana.sphere.refraction import LOWEST_SEEN, Air
from meridiana.sphere.station import Station

_GREENWICH = Station(51.48, 0)


@dataclass(frozen=True)
class Place:
    """A target's apparent place at one moment, in degrees.

    The last four fields need a station. Without one, the transit is that at Greenwich.
    """

    time: dt.datetime
    ra: float
    dec: float
    greenwich_hour_angle: float
    semidiameter_arcsec: float
    horizontal_parallax_arcsec: float
    transit: dt.datetime
    """The upper transit that is nearest to that day's noon."""
    hour_angle: float | None = None
    azimuth: float | None = None
    altitude: float | None = None
    """As it is seen, with refraction."""
    true_altitude: float | None = None


@dataclass(frozen=True)
class Times:
    """One moment by every clock. Solar times are seconds from 0h; sidereal ones are degrees."""

    civil: dt.datetime
    utc: dt.datetime
    ut1_minus_utc_s: float
    ut1_status: Status
    ut1_sigma_s: float
    julian_date_ut1: float
    tt_minus_ut1_s: float
    greenwich_sidereal_time: float
    equation_of_time_s: float
    """Apparent solar time less mean."""
    local_mean_time_s: float | None = None
    local_apparent_time_s: float | None = None
    local_sidereal_time: float | None = None


def places(
    target: Target, instants: Floats, zone: dt.tzinfo, station: Station | None, air: Air
) -> list[Place]:
    """The target's place at each instant, with its times in `zone`.

    The Greenwich hour angle is the sidereal time less α. The horizontal parallax π follows from the
    solar parallax π₀ and the distance r in au: sin π = sin π₀ / r.
    """
    sky, times = Sky([target]), datetimes_to_show(instants, zone)
    apparent = sky.apparent(0, instants)
    to_noon = floats([NOON_S - seconds_of_day(time) for time in times])
    transits = sky.when(0, instants + to_noon, station or _GREENWICH, lambda dec: 0.0)
    columns = [
        apparent.ra,
        apparent.dec,
        wrap360(sidereal_time(instants) - apparent.ra),
        apparent.semidiameter / ARCSEC,
        asin(sin(SOLAR_PARALLAX) / apparent.distance_au) / ARCSEC,
    ]
    local = np.empty((len(instants), 0))
    if station:
        seen = sky.local(0, instants, station)
        z = seen.zenith_distance
        through_air = np.where(z < LOWEST_SEEN, air.refraction.observed(z), z)
        local = np.stack([seen.hour_angle, seen.azimuth, 90 - through_air, 90 - z], axis=1)
    rows = zip(
        times, floats(columns).T.tolist(), datetimes_of(transits, zone), local.tolist(), strict=True
    )
    return [
        Place(time, ra, dec, hour_angle, semidiameter, parallax, transit, *at_station)
        for time, (ra, dec, hour_angle, semidiameter, parallax), transit, at_station in rows
    ]


def times(instant: float, zone: dt.tzinfo, longitude: float | None) -> Times:
    """One instant by every clock; the local ones need the east `longitude`, in degrees.

    The equation of time is the hour angle of the true Sun less that of the mean Sun.
    """
    table = earth_orientation()
    greenwich = float(sidereal_time(instant))
    solar_hour_angle = greenwich - Sky([SUN]).apparent(0, instant).ra
    equation_of_time = (
        float(wrap180(solar_hour_angle - instant % DAY_S / SECONDS_PER_DEGREE)) * SECONDS_PER_DEGREE
    )
    local: tuple[float, ...] = ()
    if longitude is not None:
        mean = Clock("local mean", longitude).readings(floats([instant]))[0][1]
        local = mean, (mean + equation_of_time) % DAY_S, float(sidereal_time(instant, longitude))
    civil, utc = (datetimes_to_show(floats([instant]), scale)[0] for scale in (zone, dt.UTC))
    return Times(
        civil,
        utc,
        float(table.ut1_minus_utc(table.utc(instant - (2 if isinstance(utc, LeapSecond) else 0)))),
        table.status(instant),
        table.ut1_sigma_s(instant),
        J2000_JD + instant / DAY_S,
        float(terrestrial_days(instant)) * DAY_S - instant,
        greenwich,
        equation_of_time,
        *local,
    )
