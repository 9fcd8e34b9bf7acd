"""What comes from the machine and from elsewhere: zones, predictions, shells and notebooks."""

import datetime as dt
import json
import os
import pickle
import subprocess
import sys
import zoneinfo
from dataclasses import replace
from importlib import resources
from pathlib import Path

import icalendar
import pytest

import meridiana
from meridiana.catalogs.clocks import parse_zone
from meridiana.catalogs.orientation import date_text, earth_orientation
from meridiana.cli.main import expanded
from meridiana.fieldbook.reader import parse_book
from meridiana.fieldbook.writer import book_text
from tests.nights import Night, off, told

LIMA = {"lat": "12 03 10 S", "lon": "77 02 20 W", "date": "2025-03-14", "zone": "America/Lima"}


@pytest.fixture
def system_zones(tmp_path):
    """Gives the system zone data of some version, in which Lima is an hour ahead of the truth."""

    def install(version):
        (tmp_path / "America").mkdir()
        wrong = resources.files("tzdata.zoneinfo").joinpath("America", "La_Paz").read_bytes()
        (tmp_path / "America" / "Lima").write_bytes(wrong)
        (tmp_path / "tzdata.zi").write_text(f"# version {version}\n")
        zoneinfo.reset_tzpath([tmp_path])
        zoneinfo.ZoneInfo.clear_cache()

    yield install
    zoneinfo.reset_tzpath()
    zoneinfo.ZoneInfo.clear_cache()


@pytest.mark.parametrize(("version", "used"), [("2015a", "UTC-05:00"), ("2099a", "UTC-04:00")])
def test_the_newer_zone_data_are_used_and_the_other_named(cli, system_zones, version, used):
    system_zones(version)
    doubt = (
        f"UTC-04:00 by this computer's zone data but UTC-05:00 by the tzdata package; {used} was"
    )
    when = "--date", "2025-03-14", "--zone", "America/Lima"
    planned = cli("plan", "--lat", "-12", "--lon", "-77", *when)
    assert f"America/Lima ({used})" in planned.out
    for run in (planned, cli("time", *when), cli("almanac", "Sun", *when)):
        assert doubt in " ".join(run.err.split())
    assert doubt in told(Night(-12, -77).round_of_stars(4).reduce(zone="America/Lima"))


def test_a_planned_book_keeps_its_offset_whatever_the_zone_data_become(system_zones):
    filled = meridiana.simulate(meridiana.plan(**LIMA, goal="longitude", target=2), seed=1)
    text = book_text(filled)
    assert "zone,America/Lima (UTC-05:00)" in text
    system_zones("2099a")
    book = parse_book(text.encode())
    result = meridiana.reduce(book)
    assert book.zone == "America/Lima"
    assert off(result.longitude, book.longitude) < 5
    assert (
        "UTC-05:00 was used, but on 2025-03-14 the zone data have America/Lima (UTC-04:00)"
        in told(result)
    )
    assert "zone,UTC+00:00" in book_text(replace(book, zone="+00:00"))


def test_a_named_zone_is_still_a_zoneinfo():
    zone = parse_zone("america/lima")
    assert {zone, pickle.loads(pickle.dumps(zone))} == {zoneinfo.ZoneInfo("America/Lima")}


@pytest.mark.parametrize(
    ("days", "solve", "warned"),
    [(200, "longitude", True), (200, "latitude", False), (-9, "longitude", False)],
)
def test_a_longitude_from_predicted_ut1_is_warned_of(days, solve, warned):
    day = dt.datetime.fromisoformat(date_text(earth_orientation().last_measured_mjd + days))
    night = Night(-34.6, -68.3, start=day.replace(tzinfo=dt.UTC)).round_of_stars(6)
    said = told(night.reduce(solve=solve))
    assert ("predicted UT1" in said and "meridiana update" in said) == warned


def test_second_60_is_printed_as_such(cli):
    when = "--date", "2016-12-31", "--time", "18:59:60.5", "--zone", "-05:00"
    assert "2016-12-31 18:59:60.500-05:00" in cli("time", *when).out
    assert "2016-12-31 18:59:60-05:00" in cli("almanac", "Sun", *when).out
    (record,) = json.loads(cli("time", *when, "--format", "json").out)["rows"]
    assert record["utc"] == "2016-12-31T23:59:60.500Z"
    assert record["ut1_minus_utc_s"] == pytest.approx(-0.4087, abs=1e-3)
    for time in ("2016-12-31 23:59:59.999", "2016-12-31 23:59:60.000", "2017-01-01 00:00:00.000"):
        assert time in cli("time", "--time", time).out


def test_a_calendars_position_has_no_exponent(tmp_path):
    meridiana.save(meridiana.plan(lat=0.00002, lon=-0.00003, date="2025-03-14"), tmp_path / "p.ics")
    data = (tmp_path / "p.ics").read_bytes()
    assert b"GEO:0.000020;-0.000030" in data
    assert icalendar.Calendar.from_ical(data).walk("VEVENT")[0]["geo"].latitude == 0.00002


def test_patterns_are_expanded_as_a_unix_shell_would(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("job [1]").mkdir()
    for name in ("b.csv", "a.csv", "job [1]/c.csv"):
        Path(name).touch()
    words = ["reduce", "*.csv", "*.xlsx", "--working", "job [1]/?.csv"]
    assert list(map(Path, expanded(words))) == list(
        map(Path, ["reduce", "a.csv", "b.csv", "*.xlsx", "--working", "job [1]/c.csv"])
    )


def test_a_chart_is_drawn_under_a_notebooks_backend(tmp_path):
    command = [sys.executable, "-m", "meridiana", "chart", "--lat", "10", "-o", tmp_path / "c.svg"]
    backend = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    subprocess.run(command, env=os.environ | backend, check=True, capture_output=True)
    assert (tmp_path / "c.svg").stat().st_size
