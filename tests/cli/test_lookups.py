import datetime as dt
import json

import numpy as np
import pytest

from meridiana.catalogs.stars import hipparcos
from meridiana.sphere.refraction import Air
from meridiana.sphere.station import Station
from tests import oracle
from tests.oracle import deg

# Enrich and Braña's table for 34°37′ S: |δ| and t for A = 10°, 20°, 30° and 40°.
PRINTED = {
    -20: "14 52 0 14.0  15 37 0 27.9  16 52 0 41.2  18 33 0 53.7",
    10: "44 26 0 09.6  43 55 0 18.9  43 06 0 27.3  41 59 0 34.5",
    30: "63 47 0 45.3  61 29 1 23.9  58 02 1 52.7  53 49 2 11.9",
    50: "80 24 3 31.6  73 15 4 21.5  65 39 4 33.1  58 00 4 33.3",
    70: "72 55 9 45.0  67 04 8 18.0  59 46 7 24.3  51 53 6 47.6",
}


@pytest.fixture
def rows(cli):
    return lambda *line: json.loads(cli(*line, "--format", "json").out)["rows"]


@pytest.mark.parametrize("latitude", ["34 37 S", "34 37 N"])
def test_the_printed_table_of_verticals(rows, latitude):
    table = rows("table", "verticals", "--lat", latitude)
    found = {(row["true_zenith_distance"], row["azimuth_from_pole"]): row for row in table}
    for z, line in PRINTED.items():
        for plane, (d, m, h, minutes) in zip(
            (10, 20, 30, 40), np.reshape(line.split(), (4, 4)).astype(float), strict=True
        ):
            assert abs(found[z, plane]["dec"]) == pytest.approx(deg(d, m), abs=1 / 60)
            assert found[z, plane]["hour_angle"] * 4 == pytest.approx(60 * h + minutes, abs=0.5)


def test_elongations(rows, cli):
    (row,) = rows("table", "elongations", "--lat", "31 24 52 S", "--lat", 10, "--dec", "62 38 30 S")
    assert row["azimuth_from_pole"] == pytest.approx(deg(32, 34, 50), abs=1 / 3600)
    assert "Achernar" in cli("table", "elongations", "--lat", -31.4).out
    assert "on the equator no star does" in cli("table", "elongations", "--lat", 0).err


def test_the_almanac_prints_the_yearbooks_arcturus(cli):
    out = cli("almanac", "Arcturus", "--date", "1914-08-01").out
    assert "14h11m46.38" in out
    assert "+19°37′40.6" in out


def test_the_almanac_at_a_station_over_a_range(rows):
    station = ("--lat", 20, "--lon", -101, "--height", 1800, "--zone", -6)
    table = rows(
        "almanac",
        "Polaris",
        "--date",
        "2025-01-31",
        "--time",
        "23:00",
        "--to",
        "2025-02-01 01:00",
        "--step",
        "30m",
        *station,
    )
    assert [row["time"][11:16] for row in table] == ["23:00", "23:30", "00:00", "00:30", "01:00"]
    star, where = hipparcos().find("Polaris"), Station(20, -101, 1800)
    for row in table:
        azimuth, z, *_ = oracle.observed(
            star, dt.datetime.fromisoformat(row["time"]), where, Air.standard(1800)
        )
        assert oracle.arcsec_between(azimuth, z, row["azimuth"], 90 - row["altitude"]) < 0.01
        transit = oracle.observed(star, dt.datetime.fromisoformat(row["transit"]), where)[2]
        assert transit == pytest.approx(0, abs=0.2 / 3600)


def test_the_sun_of_6_november_1918(rows):
    """Roque's yearbook: apparent noon at Córdoba fell at 11:43:42.28 of local mean time."""
    (row,) = rows(
        "time",
        "--date",
        "1918-11-06",
        "--time",
        "11:43:42.28",
        "--clock",
        "local mean",
        "--lon",
        "4h16m48s W",
    )
    assert row["local_apparent_time_s"] == pytest.approx(43200, abs=0.2)
    assert row["equation_of_time_s"] == pytest.approx(16 * 60 + 17.72, abs=0.2)
    days = rows("almanac", "Sun", "--date", "1918-11-04", "--to", "1918-11-06")
    assert len(days) == 3


def test_the_suns_size_at_perihelion(rows):
    """The almanacs' 959.63″ and 8.794″ at 1 au, with the Earth at 0.98333 au."""
    (row,) = rows("almanac", "Sun", "--date", "2025-01-04")
    assert row["semidiameter_arcsec"] == pytest.approx(959.63 / 0.98333, abs=0.03)
    assert row["horizontal_parallax_arcsec"] == pytest.approx(8.794 / 0.98333, abs=0.001)


def test_time_says_whether_ut1_is_measured(cli, rows):
    (row,) = rows("time", "--date", "1918-01-23", "--time", "12:00")
    assert row["greenwich_sidereal_time"] / 15 == pytest.approx(deg(20, 8, 2.74), abs=0.04 / 3600)
    assert "-0.1772 s ± 0.0000 s, measured" in cli("time", "--date", "2020-01-01").out
    late = cli("time", "--date", "2049-01-01")
    assert "past table" in late.out
    assert "meridiana update" in late.err


@pytest.mark.parametrize(("lat", "lon", "plane"), [(-34.6, -68.3, 40), (0, 179.9, 0), (52, 5, 270)])
def test_the_stars_that_cross_a_plane_are_in_it_by_erfa(rows, lat, lon, plane):
    night = ("--lat", lat, "--lon", lon, "--date", "2025-03-14", "--mag", 2.5)
    table = rows("table", "crossings", *night, "--azimuth", plane)
    assert len(table) >= 10
    assert [row["time"] for row in table] == sorted(row["time"] for row in table)
    for row in table[::4]:
        star, when = hipparcos().find(row["target"]), dt.datetime.fromisoformat(row["time"])
        azimuth, z, *_ = oracle.observed(star, when, Station(lat, lon), Air.standard(0))
        side = plane + 180 * (np.cos(np.radians(azimuth - plane)) < 0)
        assert oracle.arcsec_between(azimuth, z, side, row["zenith_distance"]) < 0.05
