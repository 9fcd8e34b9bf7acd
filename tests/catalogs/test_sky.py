import datetime as dt
from contextlib import closing

import numpy as np
import pytest
from skyfield.api import load, load_file, wgs84

from meridiana.catalogs.clocks import instant_of
from meridiana.catalogs.orientation import earth_orientation
from meridiana.catalogs.sidereal import sidereal_time
from meridiana.catalogs.sky import Sky
from meridiana.catalogs.stars import hipparcos
from meridiana.messages import InputError
from meridiana.sphere.refraction import Air
from meridiana.sphere.station import Station
from tests import oracle
from tests.oracle import deg

STATIONS = [
    Station(-34.6, -68.3, 680),
    Station(48.1, 11.6, 520),
    Station(0, 179.999),
    Station(70, -179.999),
]


def utc(*fields):
    return dt.datetime(*fields, tzinfo=dt.UTC)


@pytest.mark.parametrize("station", STATIONS)
@pytest.mark.parametrize(
    "start", [utc(1975, 6, 1, 20), utc(2016, 12, 31, 19), utc(2026, 12, 1, 22)]
)
def test_stars_agree_with_erfa(station, start):
    """Includes polar motion, a leap second, and the date at which skyfield's own UT1 is stale."""
    stars = [*hipparcos().stars[:12], *map(hipparcos().find, ["Polaris", "sigma Oct", "61 Cyg"])]
    moments = [start + dt.timedelta(hours=1.7 * k) for k in range(6)]
    instants = np.array([instant_of(moment) for moment in moments])
    sky, air = Sky(stars), Air(940, 3, 0.4)
    for k, star in enumerate(stars):
        ours = sky.local(k, instants, station)
        azimuth, zenith, *_ = oracle.observed(star, moments, station)
        assert (
            oracle.arcsec_between(ours.azimuth, ours.zenith_distance, azimuth, zenith).max() < 5e-3
        )
        refracted = oracle.observed(star, moments, station, air)[1]
        error = (air.refraction.observed(ours.zenith_distance) - refracted) * 3600
        assert np.all(np.abs(error[zenith < 80]) < 0.02)


@pytest.mark.parametrize("station", STATIONS[:2])
@pytest.mark.parametrize("name", ["Sun", "Venus", "Mars", "Jupiter"])
def test_bodies_agree_with_astropy(name, station):
    moments = [utc(2024, 3, 9, hour, 7, 13) for hour in (1, 9, 17)]
    instants = np.array([instant_of(moment) for moment in moments])
    ours = Sky([hipparcos().find(name)]).local(0, instants, station)
    azimuth, zenith, _ = oracle.body_observed(name, moments, station)
    error = oracle.arcsec_between(ours.azimuth, ours.zenith_distance, azimuth, zenith)
    assert error.max() < 0.01


@pytest.mark.parametrize("station", STATIONS[:2])
def test_the_moon_agrees_with_a_topocentric_light_time_solution(station):
    """skyfield's own path for an observer, since astropy's Moon stands 1″ from both."""
    moment, table = utc(2024, 3, 9, 9, 7, 13), earth_orientation()
    scale = load.timescale()
    scale.polar_motion_table = table.mjd + 2400000.5, table.x_arcsec, table.y_arcsec
    with closing(load_file(oracle.DE421)) as kernel:
        site = kernel["earth"] + wgs84.latlon(station.latitude, station.longitude, station.height)
        seen = site.at(scale.from_datetime(moment)).observe(kernel["moon"]).apparent().altaz()
    ours = Sky([hipparcos().find("Moon")]).local(0, instant_of(moment), station)
    theirs = seen[1].degrees, 90 - seen[0].degrees
    assert oracle.arcsec_between(ours.azimuth, ours.zenith_distance, *theirs) < 0.05


@pytest.mark.parametrize(
    ("name", "moment", "ra_hours", "dec", "ra_s", "dec_arcsec"),
    [
        ("Arcturus", utc(1914, 8, 1), deg(14, 11, 46.42), deg(19, 37, 40.2), 46.38, 40.6),
        ("Achernar", utc(1961, 3, 3, 1), None, -deg(57, 26, 21), None, 21.4),
        ("beta Crucis", utc(1961, 3, 3, 1), None, -deg(59, 28, 28), None, 28.0),
        ("Polaris", utc(1996, 12, 7, 4), deg(2, 30, 27.8), deg(89, 15, 9.4), 27.85, 9.5),
    ],
)
def test_yearbook_places(name, moment, ra_hours, dec, ra_s, dec_arcsec):
    """Against the printed yearbook, then the seconds of an independent modern computation."""
    place = Sky([hipparcos().find(name)]).apparent(0, instant_of(moment))
    assert place.dec == pytest.approx(dec, abs=0.5 / 3600)
    assert abs(place.dec) * 3600 % 60 == pytest.approx(dec_arcsec, abs=0.06)
    if ra_hours:
        assert place.ra / 15 == pytest.approx(ra_hours, abs=0.1 / 3600)
        assert place.ra * 240 % 60 == pytest.approx(ra_s, abs=0.05 if name == "Polaris" else 0.01)


def test_yearbook_sidereal_times():
    """In 1918 civil time is UT1; the yearbook of 1996 is tabled in UT1 too."""
    greenwich = sidereal_time(instant_of(utc(1918, 1, 23, 12)))
    assert greenwich / 15 == pytest.approx(deg(20, 8, 2.74), abs=0.04 / 3600)
    ut1 = (utc(1996, 1, 26, 6) - utc(2000, 1, 1, 12)).total_seconds()
    assert sidereal_time(ut1, -90) / 15 == pytest.approx(deg(8, 19, 18.4), abs=0.05 / 3600)


def test_the_ephemeris_spans_1900_to_2050():
    sky = Sky([hipparcos().find("Sun")])
    for moment in (utc(1900, 1, 1), utc(2050, 12, 31, 23)):
        assert sky.apparent(0, instant_of(moment)).dec == pytest.approx(-23.05, abs=0.05)
    with pytest.raises(InputError, match="1900-01-01 to 2050-12-31"):
        sky.apparent(0, instant_of(utc(2060, 1, 1)))


def test_when_finds_a_transit_that_erfa_confirms():
    stars, station, near = hipparcos().stars[:5], STATIONS[0], utc(2025, 3, 1, 3)
    found = Sky(stars).when(np.arange(5), instant_of(near), station, lambda dec: 0.0)
    for star, instant in zip(stars, found, strict=True):
        moment = near + dt.timedelta(seconds=instant - instant_of(near))
        assert oracle.observed(star, moment, station)[2] == pytest.approx(0, abs=0.02 / 3600)
