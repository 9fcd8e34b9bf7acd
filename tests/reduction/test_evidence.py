"""Each result's own verdict and evidence, and that its advice closes what is open."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import meridiana
from meridiana.catalogs.stars import hipparcos
from meridiana.fieldbook.writer import book_text
from tests import oracle
from tests.jobs import KINDS, make_job
from tests.nights import Night, off, reduce_text, wrap

TEXAS = (Path(__file__).parent / "survey" / "texas-sun.csv").read_text("utf-8")
RECORDS = {
    "clock_correction": "0 s at 12:00",
    "clock_source": "NTP",
    "position": "geodetic",
    "compensator": "dual",
}


def statuses(result, name="azimuth:mark"):
    return {each.code: each.status for each in result.evidence if each.result == name}


def advice(result):
    return {part for each in result.evidence for part in each.remedy.split("; ") if part}


def test_three_clean_sets_of_the_sun():
    result = reduce_text(TEXAS, crs="EPSG:2277")
    assert off(result.lines["mark"].grid, 210 + 52 / 60 + 33 / 3600) < 2
    assert result.geodetic.convergence * 3600 == pytest.approx(4921.59, abs=0.005)
    assert {code for code, status in statuses(result).items() if status != "observed"} == {"level"}
    assert {"clock", "limb", "setup", "slip", "position"} <= statuses(result).keys()


@pytest.mark.parametrize(
    ("key", "status", "verdict"),
    [
        ("", "open", "unchecked"),
        ("compensator,none", "open", "unchecked"),
        ("compensator,single", "open", "unchecked"),
        ("compensator,dual", "stated", "checked"),
        ("level accuracy,60", "stated", "checked"),
    ],
)
def test_what_is_only_asserted_says_so(key, status, verdict):
    result = reduce_text(f"{key}\n{TEXAS}")
    assert (statuses(result)["level"], result.azimuths["mark"].verdict) == (status, verdict)


def test_an_accuracy_that_covers_a_mistake_is_an_assertion_too():
    job = make_job("sun 1", 3)
    job.keys["clock_accuracy"] = "600 s"
    (clock,) = (each for each in job.reduce().evidence if each.code == "clock")
    assert (clock.status, "600 s" in clock.record) == ("stated", True)


def test_a_risk_to_the_longitude_is_not_laid_on_the_azimuth():
    night = Night(40, 10, noise=1).round_of_stars()
    keys = {"solve": "latitude longitude azimuth", "compensator": "dual"}
    result = night.reduce(**keys, latitude="40.0000000", longitude="10 00 E")
    assert (result.verdict, result.longitude.verdict) == ("unchecked", "unchecked")
    assert (result.latitude.verdict, result.azimuths["mark"].verdict) == ("checked", "checked")
    assert statuses(result, "longitude")["clock"] == "open"
    assert "open" not in statuses(result).values()

    on_grid = reduce_text(night.text(**keys, longitude="10 00 E"), crs="UTM").lines["mark"]
    assert (on_grid.astronomic.verdict, on_grid.grid.verdict) == ("checked", "unchecked")


def test_rivals_that_differ_in_the_longitude_leave_the_latitude_alone():
    night = Night(40, 10, noise=1, clock=3600).round_of_stars()
    keys = {"latitude": "40.0000000", "longitude": "10.0000000", "position": "geodetic"}
    result = night.reduce(**keys, solve="latitude longitude", compensator="dual")
    assert (result.verdict, result.longitude.verdict) == ("doubtful", "doubtful")
    assert (result.latitude.verdict, off(result.latitude, 40) < 2) == ("checked", True)


def test_a_mark_read_only_before_leaves_the_circle_open():
    job = make_job("polaris 2", 1)
    job.night.read_mark()
    assert statuses(job.reduce())["setup"] == "observed"
    while job.night.rows[-1]["target"] == "mark":
        del job.night.rows[-1]
    assert statuses(job.reduce())["setup"] == "open"


def test_the_advice_asks_only_for_what_is_missing():
    job = make_job("sun 1", 3)
    job.keys |= {"clock_correction": None}
    asked = [advice(job.reduce())]
    for key in ({"clock_correction": "0 s"}, {"clock_source": "NTP"}, RECORDS):
        job.keys |= key
        asked.append(advice(job.reduce()))
    of_clock = [" ".join(sorted(part for part in each if "clock" in part)) for each in asked]
    assert ["note a" in text for text in of_clock] == [True, False, False, False]
    assert ["`clock source`" in text for text in of_clock] == [True, True, False, False]
    assert ["note when" in text for text in of_clock] == [False, True, True, False]


def point_again(job, row, seconds, **changes):
    read = "".join(key[0] for key in ("time", "horizontal", "vertical") if key in row)
    asked = {"read": read, "limb": row["limb"], "face": row["face"]} | changes
    job.night.point(row["target"], seconds, **asked)


def follow(job, result):
    """Do all that the advice says, as an observer would."""
    night, sky, keys = job.night, job.sky, job.keys
    now = (max(row["time"] for row in sky) - night.start).total_seconds() + 60
    first_line = night.line_of(0, **keys)
    slips = " ".join(each.mistake for each in result.evidence if "repeat" in each.remedy)
    for text in sorted(advice(result)):
        if named := [key for key in RECORDS if re.search(f"`{key.replace('_', ' ')}[`,]", text)]:
            keys |= {key: RECORDS[key] for key in named}
        elif text.startswith("note when"):
            keys["clock_correction"] = RECORDS["clock_correction"]
        elif "level accuracy" in text:
            keys["level_accuracy"] = 3
        elif text.startswith("repeat"):
            for line in set(re.findall(r"\d+", slips)):
                if (row := night.rows[int(line) - first_line])["target"] == "mark":
                    night.read_mark()
                else:
                    point_again(job, row, now := now + 40)
        elif "opposite limbs" in text:
            other = {"left": "right", "right": "left", "lower": "upper", "upper": "lower"}
            for row in sky:
                point_again(
                    job, row, now := now + 40, limb=" ".join(map(other.get, row["limb"].split()))
                )
        elif text.startswith("add a star"):
            stars = [star for star in hipparcos().stars[:60] if not star.double]
            azimuth, z = oracle.many_observed(stars, night.at(now), night.station)
            aside = np.abs(np.abs(wrap(azimuth - night.seen(sky[0]["target"], now)[0])) - 90)
            star = stars[np.where((z > 25) & (z < 70), aside, 999).argmin()]
            for row in sky[2:4] * 2:
                point_again(job, row | {"target": star}, now := now + 40)
        elif text.startswith("read the vertical"):
            for row in sky:
                point_again(job, row, now := now + 40, read="thv", limb=row["limb"] + " lower")
        else:
            assert text.startswith("read the mark before and after"), text
        if not text.startswith(("note", "name", "write", "take", "read the plate")):
            night.read_mark()


@pytest.mark.sweep
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=5)
@given(
    seed=st.integers(0, 10_000), closed=st.booleans(), compensator=st.sampled_from([None, "single"])
)
def test_following_the_advice_leaves_nothing_open(kind, seed, closed, compensator):
    job = make_job(kind, seed)
    job.keys["compensator"] = compensator
    while not closed and job.night.rows[-1]["target"] == "mark":
        del job.night.rows[-1]
    result = job.reduce()
    for _round in range(2):
        if advice(result):
            follow(job, result)
            result = job.reduce()
    assert [each.text for each in result.evidence if each.status == "open"] == []
    assert result.evidence


def test_a_planned_book_asks_for_the_records_and_the_marks_name():
    program = meridiana.plan(lat=40, lon=0, date="2026-03-14", goal="azimuth")
    for book in (meridiana.field_book(program), meridiana.blank_book("sun")):
        keys = {line.partition(",")[0] for line in book_text(book).splitlines()}
        assert {"station", "observer", "licence", "job", "instrument", "mark name"} <= keys
        assert {"compensator", "position", "clock correction", "clock source"} <= keys
    named = reduce_text(f"mark name,CP-2\nmark distance,250 m\n{TEXAS}")
    assert (list(named.azimuths), named.lines["CP-2"].distance_m) == (["CP-2"], 250)
