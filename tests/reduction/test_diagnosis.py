"""Each blunder is found, and the message names it."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np
import pytest

import meridiana
from meridiana import InputError
from meridiana.catalogs.stars import hipparcos
from meridiana.fieldbook.reader import parse_book
from tests.jobs import make_job
from tests.nights import EXAMPLES, Night, off, reduce_text, told
from tests.oracle import deg

BAD = 7


@pytest.fixture
def night():
    start = dt.datetime(2025, 3, 14, 3, 30, tzinfo=dt.UTC)
    return Night(
        -34.6, -68.3, start, index=8, collimation=5, noise=2, time_noise=0.1
    ).round_of_stars()


def only_rejection(night, index=BAD):
    result = night.reduce()
    assert [r.line for r in result.rejected] == [night.line_of(index)]
    assert off(result.latitude, night.latitude) < 2.5
    assert off(result.azimuths["mark"], night.mark) < 4
    return result.rejected[0].reason


def test_a_clean_night_loses_nothing(night):
    result = night.reduce()
    assert (result.rejected, result.warnings, result.findings) == ((), (), ())


@pytest.mark.parametrize("circle", ["horizontal", "vertical"])
@pytest.mark.parametrize(
    ("size", "name"), [(1 / 60, "1′"), (-1 / 6, "10′"), (1, "1°"), (-10, "10°")]
)
def test_a_slip_in_a_reading(night, circle, size, name):
    night.rows[BAD][circle] = (night.rows[BAD][circle] + size) % 360
    sense = "too high" if size > 0 else "too low"
    assert f"Likely cause: a slip of {name} in the {circle} reading, {sense}" in only_rejection(
        night
    )


def test_a_slip_of_a_minute_in_a_time(night):
    night.rows[BAD]["time"] += dt.timedelta(minutes=1)
    assert "a slip of a minute in the time, too late" in only_rejection(night)


def test_the_wrong_star(night):
    real, night.rows[BAD]["target"] = hipparcos().find(night.rows[BAD]["target"]).label, "Pollux"
    assert f"the wrong star, since {real} fits" in only_rejection(night)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("08:52:25", "08:53:25", "a minute in the time"),
        ("54 47 53", "54 57 53", "10′ in the vertical"),
        ("Pollux", "Castor", "since Pollux fits"),
    ],
)
def test_a_pair_at_one_altitude_goes_together_and_the_culprit_is_named(old, new, cause):
    text = (EXAMPLES / "uriangato-1996-equal-altitudes.csv").read_text("utf-8")
    line = text.count("\n", 0, text.index(old)) + 1
    reasons = {r.line: r.reason for r in reduce_text(text.replace(old, new)).rejected}
    assert cause in reasons.pop(line)
    assert list(reasons.values()) == [f"it is of no use without line {line}"]


def test_every_star_four_minutes_late_is_a_longitude_a_degree_out():
    text = (EXAMPLES / "uriangato-1996-equal-altitudes.csv").read_text("utf-8")
    assert "a longitude 1° out" in told(reduce_text("clock correction,4 min\n" + text))


def test_an_ephemeris_twelve_hours_off():
    night = Night(19.7, -99.3)
    for k in range(4):
        later = meridiana.almanac("Sun", time=night.at(54000 + 60 * k + 43200))
        night.point("Sun", 54000 + 60 * k, read="tv", limb="lower", dec=later["dec"][0])
    assert "Likely cause: an ephemeris +12 h off" in told(night.reduce(solve="longitude"))


def test_a_slip_that_too_few_pointings_cannot_show_is_not_hidden_in_the_index_error():
    text = (EXAMPLES / "cordoba-1914-azimuth.csv").read_text("utf-8")
    result = reduce_text(text.replace("163 14 20", "164 14 20"))
    assert result.verdict == "doubtful"
    assert (
        off(result.azimuths["mark"], deg(157, 53, 40)) < result.azimuths["mark"].total_sigma_arcsec
    )


@pytest.mark.parametrize("index", [1, BAD], ids=["mark", "star"])
def test_the_wrong_face(night, index):
    row = night.rows[index]
    row.pop("vertical", None)
    row["face"] = "L" if row["face"] == "R" else "R"
    assert "the wrong face" in only_rejection(night, index)


def test_a_face_that_the_vertical_reading_denies_is_told(night):
    night.rows[2]["face"] = "R"
    assert "shows the other face" in told(night.reduce())


def test_faces_labelled_the_other_way_round_would_turn_the_mark(night):
    for row in night.rows:
        row["face"] = "R" if row["face"] == "L" else "L"
    with pytest.raises(InputError, match="every face is the opposite"):
        night.reduce()


def test_the_wrong_limb():
    text = (EXAMPLES / "uriangato-1996-sun-azimuth.csv").read_text("utf-8")
    result = reduce_text(text.replace("lower right,,17:13:50", "upper right,,17:13:50"))
    assert ["the wrong limb, since 'lower right' fits" in r.reason for r in result.rejected] == [
        True
    ]


def test_several_blunders_do_not_hide_each_other(night):
    for index in (4, 9, 13):
        night.rows[index]["vertical"] += 1 / 60
    assert [r.line for r in night.reduce().rejected] == [night.line_of(k) for k in (4, 9, 13)]


def test_keep_all_keeps_it_and_says_that_the_scatter_is_wide(night):
    night.rows[BAD]["vertical"] += 1 / 6
    result = reduce_text(night.text(), keep_all=True)
    assert result.rejected == ()
    assert "look for a blunder" in told(result)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"zone": "+01:00"}, r"wrong zone or daylight-saving hour.*\+1 h"),
        ({"zone": "-03:00"}, "wrong zone or daylight-saving hour.*-3 h"),
        ({"zone": "+12:00"}, "12 h out"),
        ({"longitude": 68.3}, "longitude of the wrong sign, since 68°18′00″ W fits"),
        ({"latitude": 34.6}, "latitude of the wrong sign"),
    ],
)
def test_a_mistake_in_the_keys_is_named_with_its_answer(night, keys, named):
    result = night.reduce(**{"latitude": "34 36 00 S", "longitude": "68 18 00 W"} | keys)
    assert re.search(named, result.findings[0].text)
    answers = [rival.values["longitude"] for rival in result.rivals] or [result.longitude.degrees]
    assert answers[0] == pytest.approx(night.longitude, abs=3 / 3600)
    assert off(result.latitude, night.latitude) < 2.5
    assert off(result.azimuths["mark"], night.mark) < 4


def test_the_wrong_day(night):
    for row in night.rows[2:-2]:
        row["date"] += dt.timedelta(days=1)
    result = night.reduce(date="2025-03-15")
    assert "the wrong day, since 2025-03-14 fits" in told(result)
    assert result.verdict == "doubtful"


def test_the_wrong_day_for_the_sun():
    text = (EXAMPLES / "uriangato-1996-sun-noon.csv").read_text("utf-8")
    assert "the wrong day, since 1996-01-26 fits" in told(
        reduce_text(text.replace("01-26", "01-27"))
    )


def test_the_wrong_day_for_a_part(night):
    for row in night.rows[10:-2]:
        row["date"] += dt.timedelta(days=1)
    result = night.reduce(latitude="34 36 00 S", longitude="68 18 00 W")
    assert (result.findings[0].code, result.findings[0].lines[0]) == ("day", night.line_of(10))
    assert off(result.longitude, night.longitude) < 3


@pytest.mark.parametrize("solve", ["clock", "azimuth"])
def test_a_longitude_a_degree_out(night, solve):
    result = night.reduce(longitude=-67.3, solve=solve)
    assert "a longitude 1° out, since 68°18′00″ W fits" in result.findings[0].text
    assert result.rejected == ()


def test_a_stated_latitude_that_is_wrong_is_told_and_costs_no_pointing(night):
    result = night.reduce(latitude="34 36 50 S", solve="longitude")
    assert "a latitude that is out, since the readings put it +50" in told(result).replace(
        "+49", "+50"
    )
    assert (result.latitude, result.rejected) == (None, ())


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("latitude", "longitude", "read"),
    [
        *((34.6, 111.7, read) for read in ("horizontal", "vertical", None)),  # the antipode
        *((89, 0, "horizontal"), (89, 0, "vertical"), (0, 0, None)),
        *((-80, 170, "vertical"), (-34.6, 68.3, "horizontal")),
    ],
)
def test_a_start_anywhere_on_earth(night, latitude, longitude, read):
    for row in night.rows[2:-2] if read else ():
        del row[read]
    result = night.reduce(latitude=latitude, longitude=longitude, solve="latitude longitude")
    assert off(result.latitude, night.latitude) < 5
    assert off(result.longitude, night.longitude) < 5
    assert result.rejected == ()


@pytest.mark.parametrize("size", [40 / 3600, 1.0])
def test_a_circle_that_moved_among_the_stars(night, size):
    for row in night.rows[11:]:
        row["horizontal"] += size
    result = night.reduce()
    assert f"lines {night.line_of(10)}, {night.line_of(11)}: the circle moved" in told(result)
    assert result.rejected == ()
    assert off(result.azimuths["mark"], night.mark) < 4


def test_a_circle_that_moved_between_mark_readings_alone(night):
    for row in night.rows[-2:]:
        row["horizontal"] += 1 / 60
    result = night.reduce()
    assert "the circle moved" in told(result)
    azimuth = result.azimuths["mark"]
    assert result.verdict == "doubtful"
    assert off(azimuth, night.mark) < azimuth.total_interval_arcsec


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(8))
def test_of_two_mark_readings_that_nothing_else_checks_both_are_named(seed):
    """With every star near one altitude in face left, only the marks tell the collimation."""
    night = Night(40, 10, collimation=8, noise=2, seed=seed)
    night.read_mark()
    for k in range(10):
        night.point("Polaris", 600 * k)
    night.read_mark()
    night.rows[1]["horizontal"] += 1 / 60
    result = night.reduce(solve="azimuth")
    named = {finding.lines for finding in result.findings if finding.code == "slip"}
    assert named == {(night.line_of(1, solve=1),), (night.line_of(13, solve=1),)}


def test_a_circle_that_was_set_anew_gets_an_orientation_of_its_own(night):
    for row in night.rows[13:]:
        row["horizontal"] = (row["horizontal"] + 60) % 360
    result = night.reduce()
    assert [finding.code for finding in result.findings] == ["setup"]
    assert [round(e.degrees, 2) for e in result.orientations.values()] == [37.5, 337.5]
    assert off(result.azimuths["mark"], night.mark) < 4


def test_a_large_index_error_that_both_faces_confirm_is_reported_and_does_no_harm():
    job = make_job("sun 2", 3, index=400)
    result = job.reduce()
    assert [(f.code, f.put_right) for f in result.findings] == [("instrument", True)]
    assert result.verdict != "doubtful"
    assert all(miss < estimate.total_interval_arcsec for estimate, miss in job.errors(result))


def test_a_long_book_loses_its_slips_alone_though_one_circle_is_poor():
    night = Night(48, 11, noise=2, time_noise=0.1, seed=5).round_of_stars(220, 20)
    for row in night.rows[2:-2]:
        row["vertical"] += night.random.normal() * 6 / 3600
    slipped = range(5, 220, 20)
    for k in slipped:
        night.rows[k]["horizontal"] += 1 / 30
    result = night.reduce()
    assert [r.line for r in result.rejected] == [night.line_of(k) for k in slipped]


@pytest.mark.sweep
@pytest.mark.parametrize("unnamed", [[BAD], range(2, 18)], ids=["one", "all"])
@pytest.mark.parametrize("start", [0.01, 0.5])
def test_a_question_mark_is_identified(night, unnamed, start):
    expected = night.reduce()
    names = [hipparcos().find(night.rows[k]["target"]).label for k in unnamed]
    for k in unnamed:
        night.rows[k]["target"] = "?"
    result = night.reduce(latitude=night.latitude + start)
    assert [w.split(" as ")[1] for w in result.warnings if "identified" in w] == names
    assert off(result.latitude, expected.latitude.degrees) < 0.01


def test_a_question_mark_in_a_pair_with_one_circle():
    text = (EXAMPLES / "uriangato-1996-equal-altitudes.csv").read_text("utf-8")
    assert "? was identified as Spica" in told(reduce_text(text.replace("Spica", "?")))


def test_a_star_below_the_horizon_is_rejected(night):
    real, night.rows[BAD]["target"] = hipparcos().find(night.rows[BAD]["target"]).label, "Vega"
    assert re.match(rf"Vega is \d+° below the horizon.*{real} fits", only_rejection(night))


def test_a_sign_that_bars_the_way_to_any_solution():
    place = {"lat": "34 36 52 S", "lon": "68 19 48 W", "date": "2026-03-14"}
    book = meridiana.simulate(meridiana.plan(**place, methods="meridian-pair"), seed=11)
    result = meridiana.reduce(replace(book, longitude=-book.longitude))
    assert result.findings[0].code == "sign"
    assert off(result.latitude, book.latitude) < 4


def test_a_solved_latitude_that_is_not_the_stated_one_may_be_a_lean():
    night = Night(40, 10, tilt=(60, 0)).round_of_stars()
    result = night.reduce(latitude="40 00 00", longitude="10 00 00", solve="latitude")
    assert (result.verdict, [item.code for item in result.unchecked]) == ("unchecked", ["level"])


def test_a_pair_with_one_star_is_an_error():
    text = (EXAMPLES / "san-rafael-1960-latitude.csv").read_text("utf-8")
    with pytest.raises(InputError, match="line 17, set: this vertical-pair has one star"):
        reduce_text(text.replace("a,Canopus,,20:59,195 16 00,161 02 15\n", ""))


def test_a_slip_in_a_real_pair_is_found():
    text = (EXAMPLES / "san-rafael-1960-latitude.csv").read_text("utf-8")
    result = reduce_text(text.replace("198 26 20", "198 36 20"))
    assert [r.line for r in result.rejected] == [18]
    assert "10′ in the vertical" in result.rejected[0].reason
    assert off(result.methods[0].latitude, -34.614) < 2


def test_a_move_between_the_two_readings_of_the_mark_may_be_at_either_end():
    job = make_job("sun 2", 100_633)
    for row in job.night.rows[len(job.night.rows) // 2 :]:
        row["horizontal"] += 1 / 60
    result = job.reduce()
    assert (result.verdict, len(result.rivals)) == ("doubtful", 3)


def test_an_index_error_and_a_collimation_together():
    job = make_job("four stars", 3, index=300, collimation=-250)
    result = job.reduce()
    assert result.corrected == ("instrument",)
    assert max(miss for _estimate, miss in job.errors(result)) < 10


def test_a_tripod_that_sinks(night):
    for k, row in enumerate(night.rows):
        row["horizontal"] = (row["horizontal"] + 6 * np.clip(k - 2, 0, 15) / 3600) % 360
    assert "a tripod that turned by -1" in told(night.reduce())


def test_one_wrong_zone_in_every_book(night):
    later = replace(night, start=night.start + dt.timedelta(days=1), rows=[]).round_of_stars()
    books = [parse_book(each.text(zone="+01:00").encode()) for each in (night, later)]
    result = meridiana.reduce(books)
    assert "daylight-saving hour" in told(result)
    assert any(len(finding.lines) == 0 for finding in result.findings if finding.code == "hour")
