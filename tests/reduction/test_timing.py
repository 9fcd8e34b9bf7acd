"""Which day a reading falls on, and clocks that are far out."""

import datetime as dt

import pytest

from meridiana import InputError
from meridiana.catalogs.clocks import datetimes_of, parse_zone
from meridiana.catalogs.stars import hipparcos
from meridiana.fieldbook.reader import parse_book
from meridiana.reduction.observations.session import gather
from tests.nights import Night, off, told


def instants(rows, keys):
    lines = "\n".join(f"{row.replace(' ', ',')},45" for row in rows.split(", "))
    text = f"latitude,-34\nlongitude,-60\ndate,2025-03-14\n{keys}\ntarget,time,vertical\n{lines}"
    return gather([parse_book(text.encode())], hipparcos())[0].pointings.instant


def days(rows, keys="zone,-03:00"):
    return [moment.day for moment in datetimes_of(instants(rows, keys), parse_zone("-03:00"))]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("Vega 23:50:01, Vega 00:10:01", [14, 15]),
        ("Vega 00:10:01, Vega 23:50:01", [15, 14]),
        ("Vega 02:00:01, Vega 03:00:01", [14, 14]),
        ("Vega 05:30:01, Vega 19:00:01", [15, 14]),
        ("Vega 17:00:01, Vega 07:30:01", [14, 15]),
        ("Sirius 11:50:01, Canopus 12:15:01", [14, 14]),
        ("Sun 17:30:01, Sun 07:00:01", [14, 14]),
        ("Sun 08:00:01, Vega 21:00:01", [14, 14]),
        ("Vega 21:00:01, Sun 08:00:01", [14, 15]),
        ("Sun 08:00:01, Vega 21:00:01, Vega 01:00:01", [14, 14, 15]),
        ("Sun 16:00:01, Vega 21:00:01, Vega 04:00:01", [14, 14, 15]),
        ("Sun 19:30:01, Sun 13:00:01", [14, 14]),
        ("Sun 17:30:01, Sun 17:31:01, Sun 07:00:01, Sun 07:01:01", [14, 14, 15, 15]),
        ("Vega 00:10:01, Vega 00:20:01, Vega 23:50:01", [15, 15, 14]),
        ("Vega 23:00:01, Vega 23:30:01, Vega 21:00:01, Vega 22:00:01", [14] * 4),
        ("Sun 06:00:01, Sun 19:00:01", [14, 14]),
        ("Sirius 09:00:01, Sirius 16:00:01", [14, 14]),
        (
            "Sun 16:00:01, Vega 20:00:01, Vega 00:00:01, Vega 04:00:01, Sun 09:00:01",
            [14] * 2 + [15] * 3,
        ),
        ("Vega 23:50:01, Vega 24:10:01", [14, 15]),
    ],
)
def test_the_day_of_a_reading(rows, expected):
    assert days(rows) == expected


@pytest.mark.parametrize("zone", [-12, -7, 0, 5, 9, 14])
@pytest.mark.parametrize(
    ("targets", "hours"),
    [("Sun Sun", (7, 18)), ("Vega Vega", (18, 30)), ("Sun Vega", (8, 22)), ("Vega Sun", (22, 32))],
)
def test_the_day_does_not_depend_on_the_zone_that_the_clock_keeps(zone, targets, hours):
    times = [f"{(hour + 4 + zone) % 24}:00:01" for hour in hours]  # from local mean time at 60° W
    rows = ", ".join(map(" ".join, zip(targets.split(), times, strict=True)))
    first, second = instants(rows, f"zone,{zone:+03}:00")
    assert second - first == pytest.approx(3600 * (hours[1] - hours[0]), abs=0.01)


def test_a_time_needs_a_zone_and_must_have_happened_once():
    with pytest.raises(InputError, match=r"line 6, time: a civil time needs a zone[^\n]*$"):
        days("Vega 21:00:01, Vega 22:00:01", "")
    with pytest.raises(InputError, match="line 6, time: second 60"):
        days("Vega 21:00:60")


@pytest.mark.parametrize(
    "checks", [[["1 s"], ["2 s"]], [["1 s", "00:30:00"], ["61 s", "00:50:00"]]]
)
def test_clock_checks_that_cannot_both_hold(checks):
    with pytest.raises(InputError, match="clock corrections"):
        Night(40, 10).round_of_stars(4).reduce(clock_correction=checks)


def test_a_clock_that_is_far_out_is_solved_and_told():
    night = Night(40, 10, dt.datetime(2025, 3, 14, 3, tzinfo=dt.UTC), clock=2222.2).round_of_stars()
    result = night.reduce(solve="clock latitude azimuth")
    assert result.clock.seconds == pytest.approx(2222.2, abs=0.002)
    assert "as if the clock needed" in told(result)


def test_a_longitude_that_is_far_out_is_solved_and_told():
    result = Night(40, 10).round_of_stars().reduce(longitude=-12)
    assert off(result.longitude, 10) < 0.02
    assert "miss the sky" in told(result)


def test_an_untimed_question_mark():
    night = Night(40, 10, dt.datetime(2025, 3, 14, 22, tzinfo=dt.UTC)).round_of_stars()
    row = night.rows[5]
    name, row["target"] = row["target"], "?"
    del row["time"], row["date"]
    assert f"? was identified as {name}" in told(night.reduce())
