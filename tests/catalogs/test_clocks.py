import datetime as dt
from pathlib import Path

import astropy_iers_data
import numpy as np
import pytest

from meridiana.catalogs.clocks import Clock, Reading, datetime_of, instant_of, parse_zone, zone_text
from meridiana.catalogs.ephemeris import terrestrial_days
from meridiana.catalogs.orientation import earth_orientation
from meridiana.messages import InputError

J2000 = dt.datetime(2000, 1, 1, 12, tzinfo=dt.UTC)


def dut1(*fields):
    moment = dt.datetime(*fields, tzinfo=dt.UTC)
    return instant_of(moment) - (moment - J2000).total_seconds()


@pytest.mark.parametrize("ending", [b"", b"\n"])
def test_c04_is_read_as_numpy_reads_it(ending, tmp_path, monkeypatch):
    published = np.loadtxt(astropy_iers_data.IERS_B_FILE, usecols=(4, 5, 6, 7, 15))
    (tmp_path / "c04").write_bytes(Path(astropy_iers_data.IERS_B_FILE).read_bytes() + ending)
    monkeypatch.setattr(astropy_iers_data, "IERS_B_FILE", tmp_path / "c04")
    columns = list(vars(earth_orientation.__wrapped__()).values())[:5]
    assert np.abs(np.column_stack(columns)[: len(published)] - published).max() < 1e-12


def test_before_1962_civil_time_is_ut1_and_then_c04_rules():
    assert dut1(1914, 8, 1) == dut1(1960, 3, 14) == 0
    assert dut1(1962, 1, 1) == pytest.approx(0.0326338, abs=1e-6)
    assert abs(dut1(1968, 6, 1)) < 0.1


@pytest.mark.parametrize(
    ("year", "delta_t"), [(1900, -2.0), (1950, 29.0), (1970, 40.2), (2020, 69.4)]
)
def test_delta_t_is_the_published_one(year, delta_t):
    instant = instant_of(dt.datetime(year, 1, 1, tzinfo=dt.UTC))
    assert terrestrial_days(instant) * 86400 - instant == pytest.approx(delta_t, abs=0.2)


def test_the_table_shows_every_announced_leap_second():
    announced = np.loadtxt(Path(astropy_iers_data.IERS_LEAP_SECOND_FILE))[1:, 0]
    table = earth_orientation()
    assert table.mjd[table.step_s == 1].tolist() == announced.tolist()


def test_past_the_table_we_go_on_warn_and_widen():
    table = earth_orientation()
    known, far = (instant_of(dt.datetime(year, 1, 1, tzinfo=dt.UTC)) for year in (2020, 2049))
    assert (table.status(known), table.warnings(known)) == ("measured", [])
    assert table.ut1_sigma_s(known) < 1e-3
    assert table.status(far) == "past table"
    assert table.ut1_sigma_s(far) == 0.5
    assert "meridiana update" in table.warnings(far)[0]


def test_second_60_exists_only_in_a_leap_second():
    clock, day = Clock("civil", 0, dt.UTC), dt.date(2016, 12, 31)
    before = clock.instant(day, Reading(86399.5))
    assert clock.instant(day, Reading(86400.5, leap=True)) - before == pytest.approx(1, abs=1e-5)
    assert clock.instant(day, Reading(86400.5)) - before == pytest.approx(2, abs=1e-5)
    with pytest.raises(InputError, match="second 60"):
        clock.instant(dt.date(2017, 12, 31), Reading(86400.5, leap=True))


def test_the_repeated_and_the_missing_hour():
    clock = Clock("civil", -3.7, parse_zone("Europe/Madrid"))
    with pytest.raises(InputError, match=r"twice.*\+02:00 or \+01:00"):
        clock.instant(dt.date(2025, 10, 26), Reading(9000))
    with pytest.raises(InputError, match="did not exist"):
        clock.instant(dt.date(2025, 3, 30), Reading(9000))
    settled = clock.instant(dt.date(2025, 10, 26), Reading(9000, utc_offset_s=3600))
    assert datetime_of(settled) == dt.datetime(2025, 10, 26, 1, 30, tzinfo=dt.UTC)


@pytest.mark.parametrize("kind", ["civil", "sidereal", "local mean"])
@pytest.mark.parametrize(("longitude", "zone"), [(-101, "-06:00"), (-157.4, "+14"), (179.9, "+12")])
@pytest.mark.parametrize("seconds", [0.5, 43000, 86399.5])
def test_a_reading_comes_back(kind, longitude, zone, seconds):
    clock, day = Clock(kind, longitude, parse_zone(zone)), dt.date(2024, 2, 29)
    instant = clock.instant(day, Reading(seconds))
    assert clock.readings(np.array([instant])) == [(day, pytest.approx(seconds, abs=1e-3))]


@pytest.mark.parametrize(
    ("typed", "zone"),
    [("UTC-3", "-03:00"), ("+0530", "+05:30"), ("−6", "-06:00"), ("america/lima", "America/Lima")],
)
def test_zones(typed, zone):
    assert zone_text(parse_zone(typed)) == zone


@pytest.mark.parametrize("typed", ["Mendoza", "+25", "", "../x"])
def test_a_bad_zone(typed):
    with pytest.raises(InputError, match="no time zone"):
        parse_zone(typed)
