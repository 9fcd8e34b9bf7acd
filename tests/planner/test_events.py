"""Every planned direction is ERFA's, and a brute-force search finds nothing that --all missed."""

import datetime as dt
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import meridiana
from meridiana.catalogs.clocks import instant_of
from meridiana.catalogs.stars import hipparcos
from meridiana.catalogs.targets import Star
from meridiana.planner.close_pairs import close_pairs
from meridiana.sphere.methods import METHOD_NAMES
from tests import oracle
from tests.nights import wrap

SITES = [(-34.6, -68.3, "-03:00"), (48.1, 179.9, "+12:00")]
STEP_S = 60


def plan(site, **options):
    lat, lon, zone = site
    return meridiana.plan(lat=lat, lon=lon, zone=zone, height=500, date="2026-03-14", **options)


def listing(site, method, **options):
    window = {"start": "22:00", "end": "01:00", "mag": 3.5, "doubles": True}
    return plan(site, methods=method, all_events=True, **window | options)


def test_a_few_exact_readings_are_not_bent_toward_the_priors():
    program = plan((48.1, 179.9, "+12:00"), methods="elongation")
    truth = {"index_error": 11, "collimation": -7, "angle_noise": 0, "time_noise": 0}
    result = meridiana.reduce(meridiana.simulate(program, azimuth=123, **truth))
    assert result.statistics.basis == "stated"
    assert result.azimuths["mark"].degrees == pytest.approx(123, abs=0.02 / 3600)


@pytest.mark.sweep
@pytest.mark.parametrize("site", [*SITES, (0.0, -179.9, "-12:00"), (70.0, 25.0, "+02:00")])
@pytest.mark.parametrize("method", [None, *METHOD_NAMES])
def test_a_program_is_true_and_feasible_and_its_book_reduces(site, method):
    program = plan(site, methods=method)
    if site[0] == 0 and method in ("elongation", "polaris"):
        assert program.events == ()
        assert "near the equator" in program.warnings[0]
        return
    for event in (*program.events, *program.spares, *program.setup.star):
        azimuth, z = oracle.observed(event.target, event.time, program.station, program.air)[:2]
        assert oracle.arcsec_between(event.azimuth, event.zenith_distance, azimuth, z) < 0.05
        sign = 1 if event.face == "L" else -1
        assert wrap(event.horizontal - event.azimuth + 90 * (1 - sign)) == pytest.approx(
            0, abs=1e-9
        )
        assert event.vertical == pytest.approx(sign * event.zenith_distance % 360)
        assert not event.target.double
    for one, other in itertools.pairwise(program.pointings):
        same = getattr(one, "target", None) == getattr(other, "target", None)
        least = 90 if not same else 45 if one.face != other.face else 20
        assert (other.time - one.time).total_seconds() >= least - 0.003
    assert program.nights[0].dusk <= program.pointings[0].time < program.nights[0].dawn

    truth = {
        "azimuth": 359.9999,
        "index_error": 11,
        "collimation": -7,
        "angle_noise": 0,
        "time_noise": 0,
    }
    if len(program.events) > 1:
        result = meridiana.reduce(meridiana.simulate(program, **truth))
        found = {
            "latitude": result.latitude,
            "longitude": result.longitude,
            "azimuth": result.azimuths.get("mark"),
        }
        for goal in program.goals:
            expected = {"latitude": site[0], "longitude": site[1], "azimuth": 359.9999}[goal]
            assert abs(wrap(found[goal].degrees - expected)) * 3600 < 0.02
        assert (result.rejected, [m.method for m in result.methods]) == (
            (),
            [method] * bool(method),
        )


class Tracks:
    """Every star's path through the program's span, by ERFA, a minute at a time."""

    def __init__(self, program, mag=3.5):
        night = program.nights[0]
        self.stars = [star for star in hipparcos().stars if star.magnitude <= mag]
        self.start = instant_of(night.start)
        self.seconds = np.arange(0, (night.end - night.start).total_seconds() + 1, STEP_S)
        moments = [night.start + dt.timedelta(seconds=s) for s in self.seconds]
        paths = oracle.tracks(self.stars, moments, program.station)
        self.azimuth, self.z, self.hour_angle, self.dec = paths

    def zeros(self, values):
        """(star, seconds) wherever a quantity of shape (moments, stars) changes sign."""
        rows, stars = np.nonzero(
            (values[:-1] * values[1:] < 0) & (np.abs(np.diff(values, axis=0)) < 90)
        )
        part = values[rows, stars] / (values[rows, stars] - values[rows + 1, stars])
        return list(zip(stars.tolist(), (self.seconds[rows] + STEP_S * part).tolist(), strict=True))

    def at(self, values, star, seconds):
        return np.interp(seconds, self.seconds, np.unwrap(values[:, star], period=360))


def listed(program):
    """Each set as the sorted (HIP, seconds) of its events."""
    sets, start = {}, instant_of(program.nights[0].start)
    for event in program.events:
        sets.setdefault(event.set, []).append((event.target.hip, event.instant - start))
    return [sorted(events) for events in sets.values()]


def assert_none_missed(program, tracks, expected, tolerance_s):
    found = listed(program)
    assert len(expected) >= 2
    for events in expected:
        hips, seconds = zip(*sorted((tracks.stars[k].hip, s) for k, s in events), strict=True)
        assert any(
            tuple(h for h, _s in other) == hips
            and np.abs(np.subtract([s for _h, s in other], seconds)).max() < tolerance_s
            for other in found
        ), hips


@pytest.mark.parametrize("site", SITES)
def test_no_elongation_is_missed(site):
    program = listing(site, "elongation")
    tracks = Tracks(program)
    turning = np.gradient(np.unwrap(tracks.azimuth, period=360, axis=0), axis=0)
    expected = [[(k, s)] for k, s in tracks.zeros(turning) if tracks.at(tracks.z, k, s) < 75]
    assert_none_missed(program, tracks, expected, 30)
    assert len(program.events) == len(expected)
    assert all((event.side == "E") == (event.azimuth < 180) for event in program.events)


@pytest.mark.parametrize("site", SITES)
def test_no_transit_is_missed(site):
    program = listing(site, "transit")
    tracks = Tracks(program)
    expected = [
        [(k, s)]
        for k, s in tracks.zeros(np.sin(np.radians(tracks.hour_angle)))
        if tracks.at(tracks.z, k, s) < 75
    ]
    assert_none_missed(program, tracks, expected, 0.02)
    assert len(program.events) == len(expected)


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize("plane", [8, 37, -36])
def test_no_vertical_pair_is_missed(site, plane):
    program = listing(site, "vertical-pair", azimuths=plane % 360, mag=4.6)
    tracks = Tracks(program, 4.6)
    off_plane = np.sin(np.radians(tracks.azimuth - plane)) * np.sin(np.radians(tracks.z))
    passages = [(k, s, tracks.at(tracks.z, k, s)) for k, s in tracks.zeros(off_plane)]

    def north(k, s, _z):
        return np.cos(np.radians(tracks.at(tracks.azimuth, k, s))) > 0

    def past_elongation(k, s, z):
        ratio = np.tan(np.radians(site[0])) / np.tan(np.radians(tracks.dec[0, k]))
        past = 0 < ratio < 1 and abs(wrap(tracks.at(tracks.hour_angle, k, s))) - np.degrees(
            np.arccos(ratio)
        )
        return z < 75 and 7.5 <= past <= 30

    def by_the_rules(one, other):
        if not 90 <= abs(one[1] - other[1]) <= 2400 or one[0] == other[0]:
            return False
        if abs(plane) > 15:
            return other[2] <= 15 and past_elongation(*one)
        return (
            max(one[2], other[2]) <= 40
            and abs(one[2] - other[2]) <= 10
            and north(*one)
            and not north(*other)
        )

    expected = [
        [a[:2], b[:2]] for a, b in itertools.product(passages, repeat=2) if by_the_rules(a, b)
    ]
    assert_none_missed(program, tracks, expected, 1)
    assert len(listed(program)) == len(expected)
    assert all(abs(wrap(2 * (event.azimuth - plane))) < 1e-3 for event in program.events)


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize(("hours", "degrees"), [(2, 2), (4, 1)])
def test_no_equal_altitude_pair_is_missed(site, hours, degrees):
    program = listing(site, "equal-altitude-pair", pair_hours=hours, pair_degrees=degrees)
    tracks, later, expected = Tracks(program), 480 // STEP_S, []
    ahead = wrap(tracks.hour_angle[0] - tracks.hour_angle[0, :, None])
    alike = np.abs(tracks.dec[0] - tracks.dec[0, :, None]) <= degrees
    for east, west in zip(*np.nonzero(alike & (ahead > 0) & (ahead <= 30 * hours)), strict=True):
        for _, s in tracks.zeros((tracks.z[:-later, east] - tracks.z[later:, west])[:, None]):
            sides = (
                wrap(tracks.at(tracks.hour_angle, east, s)),
                wrap(tracks.at(tracks.hour_angle, west, s + 480)),
            )
            if -90 < sides[0] < 0 < sides[1] and tracks.at(tracks.z, east, s) < 75:
                expected.append([(east, s), (west, s + 480)])
    assert_none_missed(program, tracks, expected, 3)
    assert len(listed(program)) == len(expected)
    for _label, pair in itertools.groupby(
        sorted(program.events, key=lambda e: e.set), lambda e: e.set
    ):
        first, second = pair
        assert (first.side, second.side) == ("E", "W")
        assert first.zenith_distance == pytest.approx(second.zenith_distance, abs=0.04 / 3600)


def test_a_span_of_a_whole_day_lists_each_transit_once_a_sidereal_day():
    program = plan(
        SITES[0],
        methods="transit",
        all_events=True,
        start="12:00",
        end="12:00",
        mag=3,
        twilight="none",
        doubles=True,
    )
    upper = [
        e
        for e in program.events
        if abs(e.target.dec + 34.6) < 74 and abs(wrap(e.sidereal_time - e.target.ra)) < 5
    ]
    stars = [s for s in hipparcos().stars if s.magnitude <= 3 and abs(s.dec + 34.6) < 74]
    assert {e.target for e in upper} == set(stars)
    assert len({(e.target, round(e.instant)) for e in upper}) == len(upper) <= len(stars) + 2


def test_the_sun_is_planned_by_its_limbs():
    program = plan(SITES[0], methods="altitude", stars="Sun")
    assert "solar filter" in " ".join(program.warnings)
    for event in program.events[:4]:
        azimuth, z, _km = oracle.body_observed("Sun", event.time, program.station)
        assert oracle.arcsec_between(event.azimuth, event.true_zenith_distance, azimuth, z) < 0.05
        assert event.limb == {"L": ("lower", "right"), "R": ("upper", "left")}[event.face]
        assert not isinstance(event.target, Star)
    left = next(event for event in program.events if event.face == "L")
    assert left.vertical - left.zenith_distance == pytest.approx(16.1 / 60, abs=0.003)


points = st.lists(st.tuples(st.floats(-90, 90), st.floats(0, 100)), max_size=25).map(
    lambda p: np.reshape(p, (-1, 2)).T
)


@given(points, points, st.floats(0.5, 50), st.floats(0.1, 60))
def test_close_pairs_are_those_of_a_double_loop(first, second, tolerance, reach):
    first, second = first.round(3), second.round(3)
    low, high = first[1] - reach - 1e-5, first[1] + reach + 1e-5
    found = close_pairs(first[0], second[0], tolerance, low, high, second[1])
    close = (
        (np.abs(first[0][:, None] - second[0]) <= tolerance)
        & (low[:, None] <= second[1])
        & (second[1] <= high[:, None])
    )
    assert sorted(zip(*found, strict=True)) == list(zip(*np.nonzero(close), strict=True))


def test_a_dropped_azimuth_names_the_limit_that_ruled_its_pairs_out():
    site = {"lat": -31.4, "lon": -64.2, "zone": "-03:00", "date": "2026-03-14", "end": "23:00"}
    program = meridiana.plan(**site, methods="vertical-pair", min_zenith=20)
    assert "ruled out by the least zenith distance, 20°" in " ".join(program.warnings)
