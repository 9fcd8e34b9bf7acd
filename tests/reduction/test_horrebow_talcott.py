"""Planned pairs, observed in ERFA's sky from a place that the plan did not know."""

import pytest

import meridiana
from meridiana.planner.program import stops
from tests import oracle
from tests.nights import Night, off


def observed_pairs(latitude, longitude, read, off_meridian_s=0.0):
    """Each pair has a zero of its own, as a telescope that is clamped anew would give it."""
    place = {"lat": round(latitude, 2), "lon": longitude, "date": "2025-03-14", "zone": "UTC"}
    program = meridiana.plan(**place, methods="Talcott", diagonal=True, target=0.9)
    night = Night(latitude, longitude, start=program.events[0].time)
    for (event,) in stops(program.events):
        seconds = (event.time - night.start).total_seconds()
        hour_angle = oracle.observed(event.target, event.time, night.station)[2]
        assert abs((hour_angle + 90) % 180 - 90) < 0.001
        night.index = 200.0 * (-1) ** int(event.set) + 31 * int(event.set)
        night.point(event.target, seconds + off_meridian_s, event.face, read=read, set=event.set)
    return night, place, program


@pytest.mark.sweep
@pytest.mark.parametrize(("read", "off_meridian_s"), [("v", 0), ("tv", 25)])
@pytest.mark.parametrize(
    ("latitude", "longitude"), [(39.1372, -77.2), (-34.6145, 179.99), (0.0031, 0), (69.6523, 19)]
)
def test_the_latitude_owes_nothing_to_the_circles_zero(latitude, longitude, read, off_meridian_s):
    night, place, program = observed_pairs(latitude, longitude, read, off_meridian_s)
    for first, second in zip(program.events[::2], program.events[1::2], strict=True):
        assert abs(first.true_zenith_distance - second.true_zenith_distance) <= 20 / 60
        assert abs(abs(first.azimuth - second.azimuth) % 360 - 180) < 0.01
    result = night.reduce(method="horrebow-talcott", solve="latitude", latitude=place["lat"])
    (classical,) = result.methods
    assert len(classical.determinations[0].values) == len(program.events) / 2 >= 2
    assert off(result.latitude, latitude) < 0.05
    assert off(classical.latitude, latitude) < 0.05
    assert result.findings == ()


def test_one_star_is_no_pair():
    night = observed_pairs(39.1372, -77.2, "v")[0]
    del night.rows[0]
    with pytest.raises(meridiana.InputError, match="has one star"):
        night.reduce(method="horrebow-talcott")
