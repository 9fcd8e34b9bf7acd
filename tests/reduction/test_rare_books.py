"""Books that lack something, or have more than can be used, and what is said of each."""

import pytest

import meridiana
from meridiana import InputError
from tests.nights import Night, off, reduce_text, told

KEYS = "latitude,40 00 00 N\nlongitude,105 00 00 W\ndate,2025-06-10\nzone,-06:00\n"


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("target,horizontal,horizontal b,time\nVega,10,191,22:00:05\n", "verniers disagree"),
        ("target,vertical,time\nVega,120,22:00:05\n", "points below the horizon"),
        ("horizon,sea\ntarget,vertical,time\nVega,40,22:00:05\n", "needs both keys"),
        ("target,limb,horizontal,time\nVega,left,10,22:00:05\n", "only the Sun, the Moon"),
        ("target,limb,horizontal,vertical\nSun,leading,10,50\n", "needs a time and a known body"),
        ("method,equal-altitudes\ntarget,time\nVega,22:00:05\n", "needs 3 stars or more"),
        ("method,corresponding-altitudes\ntarget,time\nVega,22:00:05\n", "one east and one west"),
    ],
)
def test_a_fault(text, fault):
    with pytest.raises(InputError, match=fault):
        reduce_text(KEYS + text)


@pytest.fixture
def night():
    return Night(40, -105).round_of_stars(6)


def test_what_could_not_be_used_is_told(night):
    night.rows.append({"target": "Vega"})
    night.read_mark("mark:tower", 20, setup="2")
    warnings = told(night.reduce(solve="azimuth"))
    assert "this row has no reading and was left out" in warnings
    assert "shares a set-up with tower, so it has no azimuth" in warnings


def test_tolerances_need_a_mark(night):
    night.rows = [row for row in night.rows if row["target"] != "mark"]
    assert "tolerances were not applied" in told(night.reduce(least_sets=2))


def test_a_stated_orientation_times_the_untimed(night):
    for row in night.rows:
        row |= {"date": "", "time": ""}
    evening = {"date": "2025-03-13", "zone": "-07:00"}
    result = night.reduce(orientation=night.orientation, solve="latitude", **evening)
    assert off(result.latitude, 40) < 0.01


def test_a_book_with_many_slips_is_printed_in_every_form(tmp_path):
    night = Night(40, -105, noise=2).round_of_stars(40, pace=60)
    for k, row in enumerate(night.rows[3:40:4]):
        row["vertical"] += (k + 1) / 20
    result = night.reduce(position="geodetic")
    for suffix in ("txt", "html", "pdf"):
        meridiana.save(result, tmp_path / f"report.{suffix}", working=True)
    text = (tmp_path / "report.txt").read_text("utf-8")
    assert "and 2 more, which --working lists" in text
    assert text.partition("Rejected\n")[2].count("Likely cause") == 10
