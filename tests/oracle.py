"""Directions from ERFA and astropy alone, as the second opinion. Only catalogue rows are ours."""

import datetime as dt
import warnings
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import astropy_iers_data
import erfa
import numpy as np
import skyfield_data
from astropy import coordinates
from astropy.time import Time
from astropy.utils import iers

DE421 = str(Path(skyfield_data.__file__).parent / "data" / "de421.bsp")
MAS = np.radians(1 / 3.6e6)

iers.conf.auto_download = False
iers.conf.auto_max_age = None
coordinates.solar_system_ephemeris.set(DE421)


@cache
def _tables():
    return iers.IERS_B.open(astropy_iers_data.IERS_B_FILE), iers.IERS_A.open(
        astropy_iers_data.IERS_A_FILE
    )


def earth(utc1, utc2):
    """UT1−UTC in seconds and the pole in radians, as astropy reads the IERS files."""
    final, rapid = _tables()
    table = final if np.max(utc1 + utc2) - erfa.DJM0 < final["MJD"][-1].value else rapid
    x, y = table.pm_xy(utc1, utc2)
    return table.ut1_utc(utc1, utc2).value, x.to_value("rad"), y.to_value("rad")


def julian(moments):
    """ERFA's two-part UTC of one aware datetime or a list of them."""
    listed = [moments] if isinstance(moments, dt.datetime) else moments
    fields = np.array([m.astimezone(dt.UTC).timetuple()[:6] for m in listed]).T
    seconds = fields[5] + np.array([m.microsecond for m in listed]) / 1e6
    with warnings.catch_warnings(action="ignore", category=erfa.ErfaWarning):
        utc1, utc2 = erfa.dtf2d("UTC", *fields[:5], seconds)
    return (utc1, utc2) if listed is moments else (utc1[0], utc2[0])


def observed(star, moments, station, air=None):
    """Azimuth, zenith distance, hour angle and declination by `atco13`; airless without `air`."""
    with warnings.catch_warnings(action="ignore", category=erfa.ErfaWarning):
        angles = erfa.atco13(*_at_j2000(star), *_circumstances(moments, station, air))
    return tuple(np.degrees(angles[:4]))


def _at_j2000(star):
    ra, dec = np.radians([star.ra, star.dec])
    motion = star.pm_ra_mas_yr * MAS / np.cos(dec), star.pm_dec_mas_yr * MAS
    parallax = np.maximum(star.parallax_mas, 0) / 1000
    epochs = *erfa.epj2jd(star.epoch), erfa.DJ00, 0
    return *erfa.pmsafe(ra, dec, *motion, parallax, 0, *epochs)[:4], parallax, 0


def _circumstances(moments, station, air):
    utc = julian(moments)
    dut1, x, y = earth(*utc)
    site = *np.radians([station.longitude, station.latitude]), station.height
    weather = (air.pressure_hpa, air.temperature_c, air.humidity) if air else (0, 0, 0)
    return *utc, dut1, *site, x, y, *weather, 0.574


def many_observed(stars, moment, station):
    """`observed` for a list of stars at one moment."""
    return tuple(part[0] for part in tracks(stars, [moment], station)[:2])


def tracks(stars, moments, station):
    """Airless `observed` of shape (4, moments, stars), by the three steps that make `atco13`."""
    columns = ("ra", "dec", "pm_ra_mas_yr", "pm_dec_mas_yr", "parallax_mas", "epoch")
    together = SimpleNamespace(**{c: np.array([getattr(s, c) for s in stars]) for c in columns})
    with warnings.catch_warnings(action="ignore", category=erfa.ErfaWarning):
        frame = erfa.apco13(*_circumstances(moments, station, None))[0][:, None]
        return np.degrees(erfa.atioq(*erfa.atciq(*_at_j2000(together), frame), frame)[:4])


def refracted(true, air):
    """The observed zenith distance, by ERFA's constants."""
    a, b = erfa.refco(air.pressure_hpa, air.temperature_c, air.humidity, 0.574)
    seen = true
    for _ in range(6):
        tangent = np.tan(np.radians(np.minimum(seen, 85)))
        seen = true - np.degrees(a * tangent + b * tangent**3)
    return seen


def body_observed(name, moments, station):
    """Airless azimuth, zenith distance, and distance in km, by astropy from the DE421 file."""
    site = coordinates.EarthLocation.from_geodetic(
        station.longitude, station.latitude, station.height
    )
    with warnings.catch_warnings(action="ignore"):
        time = Time(*julian(moments), format="jd", scale="utc")
        body = coordinates.get_body(name.lower(), time, site)
        seen = body.transform_to(coordinates.AltAz(obstime=time, location=site))
    return seen.az.deg, 90 - seen.alt.deg, seen.distance.km


def arcsec_between(azimuth1, zenith1, azimuth2, zenith2):
    points = np.radians([azimuth1, 90 - np.asarray(zenith1), azimuth2, 90 - np.asarray(zenith2)])
    return np.degrees(erfa.seps(*points)) * 3600


def deg(degrees, minutes=0, seconds=0):
    """An unsigned sexagesimal value."""
    return degrees + minutes / 60 + seconds / 3600
