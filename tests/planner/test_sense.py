"""The classical methods keep to their sources, and no nonsense passes in silence."""

import re
from collections import Counter

import numpy as np
import pypdf
import pytest

import meridiana
from tests.nights import off, wrap

SYDNEY = {"lat": -33.87, "lon": 151.21, "zone": "Australia/Sydney", "date": "2026-04-04"}
BUENOS_AIRES = {"lat": -34.6, "lon": -58.4, "zone": "-03:00", "date": "2026-09-10"}
MADRID = {"lat": 40.4, "lon": -3.7, "zone": "Europe/Madrid", "date": "2026-03-14"}
FLAGS = ["--lat", -34.6, "--lon", -58.4, "--zone", "-03:00", "--date", "2026-09-10"]


def told(place, **options):
    return " ".join(meridiana.plan(**place | options).warnings)


@pytest.mark.parametrize("lat", [-34.6, 5, 48])
def test_corresponding_altitudes_of_the_sun_keep_two_hours_from_noon(lat):
    program = meridiana.plan(
        **BUENOS_AIRES | {"lat": lat}, methods="corresponding-altitudes", stars="Sun"
    )
    morning, afternoon = ([e.instant for e in program.events if e.side == s] for s in "EW")
    assert min(afternoon) - max(morning) >= 4 * 3600 - 60


def test_zingers_pairs_stand_near_the_prime_vertical():
    events = meridiana.plan(**SYDNEY, methods="equal-altitude-pair").events
    assert len(events) >= 6
    assert max(abs(event.azimuth % 180 - 90) for event in events) < 35
    assert max(abs(event.target.dec - SYDNEY["lat"]) for event in events) < 20


def test_circummeridian_series_lie_north_and_south():
    events = meridiana.plan(**BUENOS_AIRES, methods="circummeridian").events
    assert {bool(np.cos(np.radians(event.azimuth)) > 0) for event in events} == {True, False}
    assert "one side" in told(BUENOS_AIRES, methods="circummeridian", start="21:00", end="21:30")


@pytest.mark.parametrize("place", [SYDNEY, BUENOS_AIRES])
def test_meridian_pairs_keep_off_the_zenith(place):
    def nearest(**options):
        program = meridiana.plan(**place, methods="meridian-pair", end="05:00", **options)
        return min(event.zenith_distance for event in program.events)

    assert nearest(all_events=True) < 3 <= nearest(diagonal=True)


@pytest.mark.parametrize(("lat", "date", "mag"), [(-20, "2026-09-10", 3), (40.4, "2026-03-14", 2)])
def test_no_plane_of_a_series_waits_more_than_forty_minutes(lat, date, mag):
    options = {"lat": lat, "lon": 0, "zone": "UTC", "date": date, "mag": mag}
    sets = {}
    for event in meridiana.plan(**options, methods="vertical-pair").events:
        sets.setdefault(event.set, []).append(event.instant)
    assert max(np.ptp(instants) for instants in sets.values()) <= 2400


def test_vertical_pairs_promise_an_azimuth_only_from_planes_that_give_one():
    night = meridiana.plan(**BUENOS_AIRES, methods="vertical-pair")
    assert any(32 <= abs(wrap(2 * event.azimuth)) / 2 <= 42 for event in night.events)
    brief = meridiana.plan(**BUENOS_AIRES, methods="vertical-pair", start="21:00", end="21:40")
    assert (brief.goals, brief.marks) == (("latitude",), ())
    assert "32° to 42°" in brief.warnings[0]
    assert "needs a diagonal eyepiece" in brief.warnings[1]
    assert "diagonal" not in told(BUENOS_AIRES, methods="vertical-pair", diagonal=True)


@pytest.mark.parametrize(("place", "origin"), [(BUENOS_AIRES, "north"), (MADRID, "south")])
def test_a_transit_of_the_sun_gives_the_longitude_in_a_known_meridian(place, origin):
    program = meridiana.plan(**place, methods="transit", stars="Sun", azimuth_from=origin)
    assert [abs(wrap(2 * event.horizontal)) < 1e-3 for event in program.events] == [True, True]
    assert "known meridian" in " ".join(program.warnings)
    truth = place["lon"] + 0.01
    book = meridiana.simulate(program, lon=truth, angle_noise=0, time_noise=0)
    assert off(meridiana.reduce(book).longitude, truth) < 0.02


def test_scarce_events_are_remarked_on():
    quito = {"lat": -0.22, "lon": -78.51, "zone": "-05:00", "date": "2026-03-14"}
    assert "only 3 pointings in" in told(quito, methods="elongation")


def test_a_pair_is_printed_as_a_pair(cli):
    program = meridiana.plan(**BUENOS_AIRES, methods="equal-altitude-pair")
    printed = cli("plan", *FLAGS, "--method", "equal-altitude-pair").out
    line = next(line for line in printed.partition("Pairs")[2].splitlines() if " z " in line)
    assert [event.target.title in line for event in program.events[:2]] == [True, True]
    assert line.endswith("08:00")


def test_a_hopeless_goal_is_dropped_and_spoils_nothing():
    program = meridiana.plan(**MADRID, stars="Polaris")
    assert (program.goals, program.predicted.longitude_arcsec) == (("latitude", "azimuth"), None)
    assert "longitude, which was dropped" in program.warnings[0]
    assert program.predicted.azimuth_arcsec < 1.5
    assert meridiana.field_book(program).solve == ("latitude", "azimuth")


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"all_events": True, "target": 1, "end": "21:00"}, "--target"),
        ({"methods": "polaris", "almucantar": 40}, "--almucantar"),
        ({"pair_hours": 3}, "--pair-hours"),
        ({"methods": "transit", "azimuths": 10}, "--azimuth"),
        ({"stars": "Polaris", "mag": 2}, "--mag"),
        ({"methods": "meridian-pair", "repeat_time": 5}, "--repeat-time"),
    ],
)
def test_an_option_with_no_effect_is_named(options, flag):
    assert f"{flag} has no effect" in told(MADRID, **options)


def test_a_named_star_that_is_not_used_is_named():
    assert "times: α Car (Canopus)" in told(MADRID, stars="Regulus,Canopus")


def test_the_book_may_be_written_twice(cli, tmp_path):
    books = [tmp_path / "night.csv", tmp_path / "night.xlsx"]
    assert cli("plan", *FLAGS, "--book", books[0], "--book", books[1]).status == 0
    assert len({len(meridiana.field_book(book).rows) for book in books}) == 1


@pytest.mark.parametrize(
    ("lon", "zone", "queried"),
    [
        (74.08, "America/Bogota", True),
        (-74.08, "America/Bogota", False),
        (-74.08, "UTC", False),
        (75.99, "Asia/Shanghai", False),
        (-157.4, "Pacific/Kiritimati", False),
    ],
)
def test_a_zone_far_from_the_longitude_is_queried(lon, zone, queried):
    place = {"lat": 4.6, "lon": lon, "zone": zone, "date": "2026-03-14"}
    assert ("wrong sign" in told(place, goal="latitude", target=5)) == queried


def test_the_limit_that_really_emptied_a_program():
    mcmurdo = {"lat": -77.85, "lon": 166.67, "zone": "+12:00", "date": "2026-06-21"}
    cause = told(mcmurdo, methods="polaris").partition("emptied by")[2]
    assert ("--min-zenith" in cause, "--mag" in cause) == (True, False)
    assert meridiana.plan(**mcmurdo, methods="polaris", min_zenith=10).events
    assert "--diagonal" in told(MADRID, stars="Capella", start="20:00", end="20:30")


def test_a_change_of_clocks_is_told_only_if_it_falls_in_the_work():
    autumn = MADRID | {"date": "2026-10-24"}
    assert told(autumn) == ""
    # The hour that comes twice is kept apart in the book, though the work ends before the change.
    program = meridiana.plan(**MADRID | {"date": "2026-10-25"}, start="01:40", target=0.7)
    assert (program.warnings, program.events[-1].time.hour) == ((), 2)
    assert meridiana.reduce(meridiana.simulate(program)).findings == ()


def test_a_named_method_that_the_program_leaves_out_is_told():
    hours = {"start": "21:45", "end": "23:45"}
    assert "no pointing" not in told(BUENOS_AIRES, methods=["meridian-pair", "elongation"], **hours)
    program = meridiana.plan(
        **BUENOS_AIRES, methods=["meridian-pair", "elongation"], **hours, stars="Achernar"
    )
    assert "meridian-pair" not in program.methods  # one star makes no pair
    assert any("no pointing of meridian-pair" in warning for warning in program.warnings)


def test_a_whole_day_has_a_star_s_transit_twice():
    day = {"start": "20:08", "end": "20:08", "twilight": "none", "all_events": True}
    program = meridiana.plan((40, -105), date="2026-03-14", zone="-07:00", methods="transit", **day)
    upper = Counter(event.target.name for event in program.events if 90 < event.azimuth < 270)
    assert set(upper.values()) == {1, 2}


def test_a_pack_for_the_sun_has_a_chart_of_each_limb(tmp_path):
    program = meridiana.plan((40, -105), date="2026-06-10", stars="Sun", start="9:00", end="9:20")
    meridiana.save(program, tmp_path / "sun.pdf")
    text = "".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "sun.pdf").pages)
    assert len(re.findall(r"\d+ +Sun\n[\d:]+ +[LR] ", text)) >= 2 * len(
        {e.set for e in program.events}
    )
