import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from meridiana.sphere import sexagesimal as text
from meridiana.sphere.angles import mean_angle, median_angle, wrap180, wrap360
from meridiana.sphere.instrument import setting_text


@given(st.floats(-1e5, 1e5))
def test_wrapping_keeps_the_direction_and_the_range(angle):
    assert 0 <= wrap360(angle) < 360
    assert -180 <= wrap180(angle) < 180
    assert np.exp(1j * np.radians(wrap180(angle))) == pytest.approx(
        np.exp(1j * np.radians(angle)), abs=1e-9
    )


def test_means_wrap_at_north():
    assert mean_angle([359.5, 0.5, 1.5]) == pytest.approx(0.5)
    assert median_angle(np.array([359.8, 0.1, 0.3, 170, 200])) == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        (text.direction(359.999999, 0), "0°00′00″"),
        (text.dms(59.96 / 3600), "0°01′00.0″"),
        (text.dms(-0.5, 0), "-0°30′00″"),
        (text.dms(-1e-9), "0°00′00.0″"),
        (text.hms(359.99999), "0h00m00.0s"),
        (text.time_of_day(86399.7), "00:00:00"),
        (text.duration(399.1), "+6m39.1s"),
        (text.duration(-59.97), "-1m00.0s"),
        (text.longitude_text(181, 0), "179°00′00″ W"),
        (text.bearing(157 + 53 / 60 + 40 / 3600), "S 22°06′20″ E"),
        (text.bearing(193.5), "S 13°30′00″ W"),
        (text.bearing(359), "N 1°00′00″ W"),
        (setting_text(359.999999, "gon"), "0.0000"),
        (setting_text(90, "mil"), "1600.000"),
        (setting_text(12.5125, "dd.mmss"), "12.3045"),
    ],
)
def test_printing(printed, expected):
    assert printed == expected
