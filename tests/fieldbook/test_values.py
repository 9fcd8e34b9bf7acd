import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from meridiana import InputError
from meridiana.catalogs.clocks import Reading
from meridiana.fieldbook.values import angles, measures, times
from meridiana.fieldbook.values.dates import parse_date
from meridiana.sphere import sexagesimal
from meridiana.sphere.instrument import setting_text
from tests.nights import wrap
from tests.oracle import deg


@pytest.mark.parametrize(
    "text",
    [
        *("34 36 52.1 S", "S34°36'52.1\"", "34º36′52″,1 S", "-34:36:52.1", "-34-36-52.1"),
        *("-34d36m52.1s", "34d36m52.1S", "34D36M52.1S S", "34d36m52s.1 s", "−34 36 52,1"),
        *("34° 36' 52.1'' sur", "34 36.86833333 S", "-34,614472222", " s 34  36\xa052.1 "),
    ],
)
def test_latitudes(text):
    assert angles.parse_latitude(text) == pytest.approx(-deg(34, 36, 52.1), abs=1e-8)


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("4h16m48s W", -64.2),
        ("64 12 O", -64.2),
        ("295.8", -64.2),
        ("-0 30 00", -0.5),
        ("E 0 30", 0.5),
        ("100 gon", 90),
    ],
)
def test_longitudes(text, degrees):
    assert angles.parse_longitude(text) == pytest.approx(degrees)


@pytest.mark.parametrize(
    ("text", "unit", "degrees"),
    [
        ("100,5", "gon", 90.45),
        ("1600", "mil", 90),
        ("12.3045", "dd.mmss", 12.5125),
        ("12.3", "dd.mmss", 12.5),
        ("90°", "gon", 90),
    ],
)
def test_units(text, unit, degrees):
    assert angles.parse_reading(text, unit) == pytest.approx(degrees)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-10 S", "both a sign and a letter"),
        ("95", "not between"),
        ("34 61 00", "under 60"),
        ("34 36 60", "under 60"),
        ("34.5 30", "only the last part"),
        ("34 E", "letter E"),
        *((text, "not an angle") for text in ("nan", "inf", "", "34 36 52 10", "1.234,5", "--3")),
    ],
)
def test_bad_latitudes(text, cause):
    with pytest.raises(InputError, match=cause):
        angles.parse_latitude(text)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("21:05:09.5", Reading(75909.5)),
        ("21h05m09s,5", Reading(75909.5)),
        ("21 05 09,5", Reading(75909.5)),
        ("21.05.09", Reading(75909)),
        ("9:05:09 p. m.", Reading(75909)),
        ("12:05 AM", Reading(300, rough=True)),
        ("12:05:00 pm", Reading(43500)),
        ("25:10:00", Reading(90600)),
        ("21:05:09-03:00", Reading(75909, utc_offset_s=-10800)),
        ("23:59:60.5Z", Reading(86400.5, utc_offset_s=0, leap=True)),
    ],
)
def test_times(text, reading):
    assert times.parse_time(text) == reading


@pytest.mark.parametrize(
    "text", ["21:61", "48:00:00", "13:00 pm", "12:57.9", "0.8486", "21.5", "210509"]
)
def test_bad_times(text):
    with pytest.raises(InputError):
        times.parse_time(text)


def test_stamps_and_intervals():
    assert times.parse_stamp("2027-03-15T01:02:03.456Z") == (
        dt.date(2027, 3, 15),
        Reading(3723.456, utc_offset_s=0),
    )
    assert times.parse_stamp("15/03/2027 1:02:03 am") == (dt.date(2027, 3, 15), Reading(3723))
    texts = ("+0,4 s", "−6m39.1s", "2 min", "1:02:03", "02:03.5")
    assert [times.parse_interval(text) for text in texts] == [0.4, -399.1, 120, 3723, 123.5]


@pytest.mark.parametrize(
    "text",
    [
        *(
            "1960-03-14",
            "1960/3/14",
            "19600314",
            "14/03/1960",
            "3/14/1960",
            "14.3.60",
            "14-III-1960",
        ),
        *("14 de marzo de 1960", "Monday, March 14th, 1960", "14-mar-60", "1960-03-14 00:00:00"),
    ],
)
def test_dates(text):
    assert parse_date(text) == dt.date(1960, 3, 14)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("02/03/1961", "1961-03-02 or 1961-02-03.*date order"),
        ("2027-02-30", "no date of the calendar"),
        ("14/03/27", "four digits"),
        ("1899-12-31", "outside the ephemeris"),
        ("2051-01-01", "outside the ephemeris"),
    ],
)
def test_bad_dates(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_date(text)


def test_weather():
    assert [
        measures.parse_pressure(t) for t in ("760 mmHg", "29.921 inHg", "1013,25")
    ] == pytest.approx([1013.25] * 3, abs=0.02)
    assert [measures.parse_temperature(t) for t in ("50 F", "10ºC", "283.15 K")] == pytest.approx(
        [10] * 3
    )
    for parse, text in (
        (measures.parse_pressure, "693"),
        (measures.parse_temperature, "19"),
        (measures.parse_height, "1.850"),
    ):
        with pytest.raises(InputError):
            parse(text)


@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(0, 360, exclude_max=True))
def test_any_angle_that_we_print_reads_back(latitude, longitude, azimuth):
    pairs = [
        (angles.parse_latitude(sexagesimal.latitude_text(latitude, 2)), latitude),
        (angles.parse_latitude(sexagesimal.dms(latitude, 2, signed=True)), latitude),
        (angles.parse_longitude(sexagesimal.longitude_text(longitude, 2)), longitude),
        (angles.parse_reading(sexagesimal.direction(azimuth, 2)), azimuth),
        (angles.parse_right_ascension(sexagesimal.hms(azimuth, 4)), azimuth),
    ]
    for unit in ("degrees", "gon", "mil", "dd.mmss"):
        pairs.append((angles.parse_reading(setting_text(azimuth, unit, 2), unit), azimuth))
        pairs.append((angles.parse_reading(angles.angle_text(latitude, unit), unit), latitude))
    assert max(abs(wrap(read - meant)) for read, meant in pairs) * 3600 <= 0.00501


@given(st.floats(0, 86399), st.floats(-9000, 9000))
def test_any_time_that_we_print_reads_back(seconds, interval):
    assert times.parse_time(sexagesimal.time_of_day(seconds, 2)).seconds == pytest.approx(
        seconds, abs=0.00501
    )
    assert times.parse_interval(sexagesimal.duration(interval, 2)) == pytest.approx(
        interval, abs=0.00501
    )


@given(st.text("0123456789 .,:-+°'\"hmsdNSEWapTZ/e²٣", max_size=24) | st.text(max_size=12))
def test_any_text_is_read_or_refused_with_our_own_error(text):
    parsers = (
        angles.parse_longitude,
        angles.parse_arcsec,
        times.parse_stamp,
        times.parse_interval,
        parse_date,
        measures.parse_pressure,
    )
    for parse in parsers:
        try:
            value = parse(text)
        except InputError as error:
            value = str(error)
        assert value == value  # never NaN
