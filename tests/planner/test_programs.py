"""Goals, real sites, and the odd corners of the Earth."""

import datetime as dt
import json
from dataclasses import replace
from itertools import groupby

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time

import meridiana
from meridiana import InputError
from meridiana.catalogs.clocks import Reading, seconds_of_day
from meridiana.catalogs.stars import hipparcos
from meridiana.catalogs.targets import SUN
from meridiana.sphere.methods import METHOD_NAMES
from tests import oracle
from tests.nights import Night, off, wrap


def plan(**options):
    return meridiana.plan(
        **{"lat": -34.6, "lon": -68.3, "zone": "-03:00", "date": "2026-03-14"} | options
    )


def names(program):
    return {event.target.name for event in (*program.events, *program.spares)}


def minutes(program):
    return (program.nights[0].end - program.nights[0].start).total_seconds() / 60


def test_the_prediction_is_the_adjustments_sigma_and_the_program_is_balanced():
    program = plan(start="22:00", end="22:44", goal="latitude,longitude")
    result = meridiana.reduce(meridiana.simulate(program, seed=2))
    # Of a visit's variance, 0.5″ squared is shared and does not follow the night's scatter.
    scale = ((result.statistics.angle_accuracy_arcsec**2 / 6 + 0.25) / (4 / 6 + 0.25)) ** 0.5
    for goal in program.goals:
        found, predicted = getattr(result, goal), vars(program.predicted)
        assert found.sigma_arcsec / scale == pytest.approx(predicted[f"{goal}_arcsec"], rel=0.01)
        assert found.total_sigma_arcsec == pytest.approx(
            predicted[f"total_{goal}_arcsec"], rel=0.01
        )
    for held in (h for h in result.held if h.name in ("refraction scale", "index error")):
        assert max(map(abs, held.effects.values())) < 0.05


def test_an_azimuth_program_leans_little_on_the_held_position():
    result = meridiana.reduce(meridiana.simulate(plan(goal="azimuth")))
    assert max(abs(held.effects["azimuth:mark"]) for held in result.held[:2]) < 0.15


def test_a_pair_broken_by_cloud_is_left_out_with_a_warning():
    book = meridiana.simulate(plan(methods="equal-altitude-pair"))
    clouded = replace(book.rows[1], time=None, horizontal=None, vertical=None)
    result = meridiana.reduce(replace(book, rows=(book.rows[0], clouded, *book.rows[2:])))
    assert "the rest of this equal-altitude-pair set was not observed" in result.warnings[0]
    assert result.statistics.pointings == sum(row.observed for row in book.rows) - 2


def test_marks_open_and_close_an_azimuth_program():
    pointings = plan(goal="azimuth", mark_azimuth=350).pointings
    lines = groupby(
        pointings, lambda p: "stars" if hasattr(p, "target") else (p.face, p.horizontal)
    )
    *opening, stars, last, very_last = (line for line, _pointings in lines)
    assert (opening, stars) == ([("L", 350), ("R", 170)], "stars")
    assert {last, very_last} == set(opening)
    star = next(p for p in pointings if hasattr(p, "target"))
    assert wrap(star.from_mark - star.horizontal) == pytest.approx(10)


def test_a_target_gives_the_shortest_program_or_says_what_can_be_had():
    program = plan(goal="latitude", target=0.8)
    assert program.predicted.latitude_arcsec <= 0.8
    assert len(program.events) == 12  # a visit of four gives 1.12″, two 0.79″ at the very best
    short = plan(goal="latitude", target=0.1, start="22:00", end="22:20")
    assert f"this program reaches {short.predicted.latitude_arcsec:.2f}″" in short.warnings[-1]


def test_constraints_compose():
    limits = {
        "min_zenith": 35,
        "max_zenith": 60,
        "horizon": "0:50,170:50,180:0,350:0",
        "mag": 3.2,
        "moon": 40,
    }
    program = plan(date="2026-03-30", exclude="Achernar,alpha Mus", **limits)
    assert len(program.events) > 20
    assert not names(program) & {"Achernar", "α Mus"}
    for event in (*program.events, *program.spares):
        assert 35 <= event.zenith_distance <= (40 if 0 < event.azimuth < 170 else 60)
        assert event.magnitude <= 3.2
    moon = oracle.body_observed("Moon", [event.time for event in program.events], program.station)
    stars = np.array([(e.azimuth, e.true_zenith_distance) for e in program.events]).T
    assert moon[1].max() < 90
    assert oracle.arcsec_between(*moon[:2], *stars).min() / 3600 > 39.9


def test_doubles_and_crowded_stars_only_when_named():
    night = {"methods": "transit", "start": "20:50", "end": "06:00", "pace": 5}
    assert not names(plan(**night)) & {
        "Sirius",
        "Acrux",
        "Rigil Kentaurus",
        "Xamidimura",
        "Pipirima",
    }
    assert "Acrux" in names(plan(**night, include="Acrux"))


def test_spares_are_other_stars():
    program = plan()
    assert program.spares
    assert not {e.target for e in program.spares} & {e.target for e in program.events}


def test_twilight_is_where_astropy_has_the_sun():
    for twilight, depth in (("civil", 6), ("astronomical", 18)):
        program = plan(twilight=twilight)
        night = program.nights[0]
        z = oracle.body_observed("Sun", [night.sunset, night.dusk, night.dawn], program.station)[1]
        assert z - 90 == pytest.approx([50 / 60, depth, depth], abs=0.02)


def test_sirius_and_canopus_make_the_published_daylight_pair():
    """Enrich and Braña took it on 27 June 1960 from 13:32 to 13:59, one plane at 13°50′."""
    program = plan(
        lat="34 37 S",
        lon="68 20 W",
        date="1960-06-27",
        methods="vertical-pair",
        start="13:00",
        end="14:30",
    )
    assert names(program) == {"Sirius", "Canopus"}
    assert "never sweep" in " ".join(program.warnings)
    assert program.setup.magnetic_declination is None


def test_by_day_only_what_is_bright_and_clear_of_the_sun():
    program = plan(start="15:00", end="16:00", date="2026-06-10")
    others = [event for event in program.events if event.target is not SUN]
    assert {event.target.name for event in others} <= {"Sirius", "Canopus", "Venus", "Jupiter"}
    sun = oracle.body_observed("Sun", [event.time for event in others], program.station)
    directions = np.array([(e.azimuth, e.true_zenith_distance) for e in others]).T
    assert oracle.arcsec_between(*sun[:2], *directions).min() / 3600 > 20
    result = meridiana.reduce(meridiana.simulate(program))
    assert off(result.latitude, -34.6) < 4 * result.latitude.sigma_arcsec


def test_polaris_at_dusk():
    program = plan(lat=40, lon=-3.7, zone="+01:00", methods="polaris", start="19:00", end="20:00")
    after_sunset = (program.events[0].time - program.nights[0].sunset).total_seconds() / 60
    assert names(program) == {"Polaris"}
    assert 0 < after_sunset < 20


@pytest.mark.parametrize("method", ["hour-angle", "circummeridian", "corresponding-altitudes"])
def test_a_sun_program_reduces(method):
    program = plan(methods=method, stars="Sun", date="2026-06-10")
    result = meridiana.reduce(meridiana.simulate(program, angle_noise=0, time_noise=0, azimuth=5))
    found = [(result.latitude, -34.6), (result.longitude, -68.3), (result.azimuths.get("mark"), 5)]
    errors = [off(estimate, truth) for estimate, truth in found if estimate]
    assert len(errors) == len(program.goals) > 0
    assert max(errors) < 0.02


def test_polar_day_and_polar_night():
    arctic = {"lat": 78.2, "lon": 15.6, "zone": "Arctic/Longyearbyen"}
    day = plan(**arctic, date="2026-06-21")
    assert "the Sun does not set" in day.warnings[0]
    assert SUN in {event.target for event in day.events}
    assert "emptied by daylight" in " ".join(
        plan(**arctic, date="2026-06-21", methods="elongation").warnings
    )
    night = plan(**arctic, date="2026-12-21")
    assert (len(night.events), night.nights[0].sunset) == (84, None)


@pytest.mark.parametrize("latitude", [90, -90, 89.99])
def test_at_the_pole_there_is_a_latitude(latitude):
    program = plan(lat=latitude, date="2026-12-21" if latitude > 0 else "2026-06-21")
    assert program.predicted.latitude_arcsec < 1
    assert "does not determine" in " ".join(program.warnings)


@pytest.mark.parametrize(
    ("options", "limit"),
    [
        ({"mag": -1.5}, "--mag"),
        ({"max_zenith": 1}, "--max-zenith"),
        ({"horizon": 85}, "--horizon"),
        ({"stars": "Achernar", "start": "03:00", "end": "03:10"}, "--from"),
        ({"stars": "Sirius"}, "--star"),
    ],
)
def test_an_empty_program_names_its_limit(options, limit):
    program = plan(methods="elongation", **options)
    assert program.events == ()
    assert limit in program.warnings[0].partition("emptied by")[2]


def test_the_night_that_the_clocks_change():
    program = plan(
        lat=40.4,
        lon=-3.7,
        zone="Europe/Madrid",
        date="2025-10-26",
        start="01:30",
        end="03:30",
        pace=300,
    )
    assert "the clocks change" in program.warnings[0]
    assert minutes(program) > 170
    assert off(meridiana.reduce(meridiana.simulate(program)).longitude, -3.7) < 4


def test_a_book_with_only_its_morning_rows_filled_keeps_its_day():
    program = plan(start="23:40", end="00:30", goal="latitude,longitude")
    book = meridiana.simulate(program)
    rows = tuple(
        replace(row, time=None, horizontal=None, vertical=None)
        if row.planned_date.day == 14
        else row
        for row in book.rows
    )
    assert off(meridiana.reduce(replace(book, rows=rows)).longitude, -68.3) < 4


def test_several_nights_make_one_book_and_a_better_result():
    one, three = plan(), plan(nights=3)
    assert [night.date.day for night in three.nights] == [14, 15, 16]
    assert three.predicted.latitude_arcsec == pytest.approx(
        one.predicted.latitude_arcsec / 3**0.5, rel=0.1
    )
    result = meridiana.reduce(meridiana.simulate(three, azimuth=80))
    assert len(result.orientations) == 3
    assert off(result.azimuths["mark"], 80) < 2


@pytest.mark.sweep
@pytest.mark.parametrize(
    "setting",
    [
        {"angles": "gon", "vertical": "nadir"},
        {"angles": "mil", "azimuth_from": "south"},
        {"angles": "dd.mmss", "vertical": "altitude"},
    ],
)
def test_a_planned_book_filled_in_by_erfa_reduces_without_other_edits(cli, tmp_path, setting):
    program = plan(
        methods="elongation,vertical-pair,equal-altitude-pair",
        height=600,
        pressure=940,
        temperature=8,
        **setting,
    )
    book, night = (
        meridiana.field_book(program),
        Night(-34.601, -68.302, program.events[0].time, orientation=0.3),
    )
    zero = {"zenith": lambda v: v, "nadir": lambda v: 180 - v, "altitude": lambda v: 90 - v}[
        book.vertical
    ]
    rows = []
    for row, pointing in zip(book.rows, program.pointings, strict=False):
        seconds = (pointing.time - night.start).total_seconds()
        seen = night.seen(pointing.target, seconds) if row.target != "mark" else (night.mark, 90)
        horizontal, vertical = night.readings(*seen, row.face)
        rows.append(
            replace(
                row,
                time=Reading(seconds_of_day(pointing.time)),
                horizontal=horizontal,
                vertical=zero(vertical) % 360,
            )
        )
    meridiana.save(replace(book, rows=(*rows, *book.rows[len(rows) :])), tmp_path / "night.csv")
    run = cli("reduce", tmp_path / "night.csv", "--format", "json")
    data = json.loads(run.out)
    found = data["latitude"], data["longitude"], data["azimuths"]["mark"]
    assert [part["degrees"] for part in found] == pytest.approx(
        [-34.601, -68.302, night.mark], abs=0.02 / 3600
    )
    assert run.err == ""
    assert off(meridiana.reduce(meridiana.simulate(program, azimuth=7)).azimuths["mark"], 7) < 4


@pytest.mark.sweep
@pytest.mark.parametrize("method", METHOD_NAMES)
def test_every_method_converges_from_a_degree_off_with_the_circle_set_by_compass(method):
    exact = {"angle_noise": 0, "time_noise": 0}
    book = meridiana.simulate(plan(methods=method), orientation=0.5, azimuth=123, **exact)
    start = {name: getattr(book, name) + (name in book.solve) for name in ("latitude", "longitude")}
    result = meridiana.reduce(replace(book, **start))
    for answers in (result, *result.methods):
        found = [
            (answers.latitude, -34.6),
            (answers.longitude, -68.3),
            (answers.azimuths.get("mark"), 123),
        ]
        assert max(off(estimate, truth) for estimate, truth in found if estimate) < 0.02
    assert result.rejected == ()


def test_the_simulator_agrees_with_erfa_and_its_seed_repeats():
    program = plan(height=600, pressure=940, temperature=8)
    errors = {
        "index_error": 20,
        "collimation": -15,
        "trunnion": 9,
        "orientation": 37.5,
        "clock": 1.5,
    }
    book = meridiana.simulate(program, lat=-34.61, angle_noise=0, time_noise=0, **errors)
    night = Night(-34.61, -68.3, index=20, collimation=-15, trunnion=9)
    night.start = dt.datetime(2026, 3, 14, tzinfo=program.zone)
    for row in (row for row in book.rows if row.time):
        expected = night.readings(*night.seen(row.target, row.time.seconds + 1.5), row.face)
        assert (row.horizontal, row.vertical) == pytest.approx(expected, abs=0.02 / 3600)
    assert (
        meridiana.simulate(program, seed=4)
        == meridiana.simulate(program, seed=4)
        != meridiana.simulate(program, seed=5)
    )


def test_the_compass_is_the_published_model():
    """A test value of the WMM2025 report: 2025.0, 80° N, 0° E, at the sea, is 1.28°."""
    assert plan(lat=80, lon=0, zone="UTC", date="2025-01-01").setup.magnetic_declination == 1.3


def test_astropy_in_and_out():
    place = EarthLocation.from_geodetic(-68.3 * u.deg, -34.6 * u.deg, 0.68 * u.km)
    program = meridiana.plan(
        place,
        zone="-03:00",
        start=Time("2026-03-15T01:00:00"),
        end=Time("2026-03-15T01:30:00"),
        pace=2 * u.min,
        max_zenith=1 * u.rad,
        temperature=280 * u.K,
    )
    plain = plan(
        height=680, start="22:00", end="22:30", pace=120, max_zenith=np.degrees(1), temperature=6.85
    )
    table = meridiana.table(program)
    assert list(table["target"]) == [event.target.name for event in plain.events]
    assert table["azimuth"].quantity.to_value(u.deg) == pytest.approx(
        [e.azimuth for e in plain.events]
    )
    with pytest.raises(InputError, match="pace"):
        plan(pace=3 * u.m)

    star = hipparcos().find("Achernar")
    motion = {
        "pm_ra_cosdec": star.pm_ra_mas_yr * u.mas / u.yr,
        "pm_dec": star.pm_dec_mas_yr * u.mas / u.yr,
    }
    coord = SkyCoord(star.ra * u.deg, star.dec * u.deg, obstime=Time("J1991.25"), **motion)
    own, named = (plan(methods="hour-angle", stars=s).events[0] for s in (coord, "Achernar"))
    assert own.azimuth == pytest.approx(named.azimuth, abs=0.05 / 3600)
    assert meridiana.almanac(coord, date=Time("2026-03-14"))["dec"].unit == u.deg


def test_a_station_file_and_a_catalogue_of_ones_own(tmp_path):
    (site := tmp_path / "site.toml").write_text(
        '[station]\nname = "Pilar 1"\nlatitude = "34 36 S"\nlongitude = -68.3\nzone = "-03:00"\n'
        'horizon = [[0, 20], [180, 25]]\n[instrument]\nname = "T2"\npace = 120\nangles = "gon"\n'
    )
    rows = [
        f"Own {s.hip};{s.ra};{s.dec};{s.magnitude}".replace(".", ",")
        for s in hipparcos().stars[:200]
    ]
    (own := tmp_path / "stars.csv").write_text("name;ra;dec;mag\n" + "\n".join(rows))
    program = meridiana.plan(site, date="2026-03-14", pace=150, catalog=own)
    assert (program.station.name, program.instrument.name, program.instrument.pace_s) == (
        "Pilar 1",
        "T2",
        150,
    )
    assert all(name.startswith("Own") for name in names(program))
    assert (
        off(meridiana.reduce(meridiana.simulate(program, catalog=own), catalog=own).latitude, -34.6)
        < 3
    )

    site.write_text("lat = 95\nlongtude = 3\n")
    with pytest.raises(InputError, match=r"line 1, lat: '95'.*\n.*line 2, longtude: .*`longitude`"):
        meridiana.plan(site)
