"""Each method returns a known truth from noise-free pointings made with ERFA or astropy."""

import datetime as dt

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from meridiana import InputError
from tests import oracle
from tests.nights import Night, off, told, wrap

TOLERANCE = 0.05


@pytest.fixture(params=[(-34.6, -68.3), (41.2, 179.98)], ids=["south", "north"])
def night(request):
    """From local noon, since a row with no time is taken to be of the night that follows."""
    latitude, longitude = request.param
    noon = dt.datetime(2025, 3, 14, 12, tzinfo=dt.UTC) - dt.timedelta(minutes=round(4 * longitude))
    return Night(latitude, longitude, noon)


def pole(night):
    return np.sign(night.latitude)


def check(night, method, solve, **keys):
    """Whatever is solved starts some minutes of arc from the truth."""
    start = {
        name: getattr(night, name) + 0.04 for name in ("latitude", "longitude") if name in solve
    }
    result = night.reduce(method=method, solve=solve, **start | keys)
    assert result.rejected == ()
    for answers in (result, *result.methods):
        found = {
            "latitude": answers.latitude,
            "longitude": answers.longitude,
            "azimuth": answers.azimuths.get("mark"),
        }
        truth = {"latitude": night.latitude, "longitude": night.longitude, "azimuth": night.mark}
        for name in solve.split():
            if name == "clock":
                assert answers.clock.seconds == pytest.approx(night.clock, abs=TOLERANCE / 15)
            else:
                assert off(found[name], truth[name]) < TOLERANCE
    assert len(result.methods) == 1
    return result


def sun_noon(night):
    return night.at_azimuth("Sun", 90 + 90 * pole(night))[0]


@pytest.mark.sweep
@pytest.mark.parametrize("solve", ["azimuth", "azimuth latitude"])
@pytest.mark.parametrize("read", ["h", "thv"])
def test_elongation(night, solve, read):
    night.read_mark()
    for k, dec in enumerate((56, 62, 69, 59)):
        star, side = night.star(pole(night) * dec), (1, -1)[k % 2]

        def swing(seconds, star=star, side=side):
            return -side * np.sin(np.radians(night.seen(star, seconds)[0]))

        grid = np.arange(0, 86164, 600.0)
        near = grid[swing(grid).argmin()]
        moment = minimize_scalar(swing, bounds=(near - 600, near + 600)).x + 100 * ("t" in read)
        night.point(star, moment, "LLRR"[k], read=read, side="EW"[side < 0])
    check(night, "elongation", solve)


def vertical_pairs(night, planes, decs, read):
    for k, plane in enumerate(planes):
        low, high = (night.star(pole(night) * dec) for dec in decs)
        azimuth = 90 - 90 * pole(night) + plane
        moments = night.at_azimuth(low, azimuth), night.at_azimuth(high, azimuth + 180)
        first = min(
            moments[0], key=lambda s: night.seen(low, s)[1] * (1 if abs(plane) < 20 else -1)
        )
        night.point(low, first, "LR"[k % 2], read=read, set=k)
        night.point(high, moments[1][0], "RL"[k % 2], read=read, set=k)


@pytest.mark.sweep
@pytest.mark.parametrize("read", ["thv", "hv", "v"])
def test_vertical_pair_for_latitude(night, read):
    vertical_pairs(night, (9, 10, 11, 12), (58, 16), read)
    check(night, "vertical-pair", "latitude")


@pytest.mark.parametrize("read", ["thv", "hv"])
def test_vertical_pair_for_azimuth(night, read):
    night.read_mark()
    vertical_pairs(night, (35, 36, -35, -37), (55, 28), read)
    for row in night.rows[2:4]:
        row["side"] = "EW"[
            int((row["horizontal"] + 180 * (row["face"] == "R") + night.orientation) % 360 > 180)
        ]
    check(night, "vertical-pair", "azimuth")


@pytest.mark.sweep
@pytest.mark.parametrize("read", ["t", "tv"])
@pytest.mark.parametrize("solve", ["longitude", "clock"])
def test_equal_altitude_pair(night, read, solve):
    night.clock, night.index = -4.8 * (solve == "clock"), 25
    for k, (dec, z) in enumerate(((28, 35), (20, 42), (38, 30))):
        for side in (0, 1):
            star = night.star(pole(night) * dec, side)
            night.point(
                star,
                night.at_zenith_distance(star, z + 0.01 * side * ("v" in read))[side],
                read=read,
                set=k,
            )
    check(night, "equal-altitude-pair", solve)


@pytest.mark.sweep
def test_three_wires_are_one_passage(night):
    """Their mean time is not the middle wire's: here the curvature is worth 0.2″ and more."""
    for k, dec in enumerate((5, 12)):
        for side in (0, 1):
            star = night.star(pole(night) * dec, side)
            for wire, offset in enumerate((-0.29, 0, 0.29), 1):
                moment = night.at_zenith_distance(star, 45 + offset)[side]
                night.point(star, moment, read="t", set=k, wire=wire, vertical=45.0)
    result = check(night, "equal-altitude-pair", "longitude")
    assert result.statistics.pointings == 4
    assert np.abs(result.sheet.total("vertical", "mean of wires")).max() * 3600 > 0.2

    del night.rows[0]
    stated = [["1", "-1044"], ["2", "0"], ["3", "1044"]]
    assert check(night, "equal-altitude-pair", "longitude", wire=stated).statistics.pointings == 11


@pytest.mark.parametrize("read", ["v", "thv"])
def test_meridian_pair_cancels_an_index_error(night, read):
    night.index = 40
    for k, z in enumerate((20, 33)):
        for side in (-1, 1):
            star = night.star(night.latitude + side * z)
            moment = night.when(
                lambda s, star=star: oracle.observed(star, night.at(s), night.station)[2]
            )[0]
            night.point(star, moment + 45 * ("t" in read), read=read, set=k)
    check(night, "meridian-pair", "latitude")


def test_one_meridian_altitude_below_the_pole(night):
    star = night.star(pole(night) * 77)
    moments = night.at_azimuth(star, 90 - 90 * pole(night))
    night.point(star, max(moments, key=lambda s: night.seen(star, s)[1]), read="v")
    check(night, "meridian-pair", "latitude")


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("read", "solve"), [("th", "azimuth"), ("thv", "azimuth longitude"), ("t", "longitude")]
)
def test_corresponding_altitudes_of_the_sun_at_the_equinox(night, read, solve):
    noon = sun_noon(night)
    night.read_mark()
    for k, hours in enumerate((2, 3)):
        morning = noon - 3600 * hours
        z = night.seen("Sun", morning, "lower")[1]
        (evening,) = night.when(
            lambda s, z=z: night.seen("Sun", s, "lower")[1] - z, noon, noon + 5 * 3600, 3600
        )
        night.point("Sun", morning, read=read, limb="lower right", set=k)
        night.point("Sun", evening, read=read, limb="lower left", set=k)
    result = check(night, "corresponding-altitudes", solve)
    if "azimuth" in solve:
        exact, series = (
            step.values for step in result.methods[0].determinations[-1].solved.steps[1:]
        )
        assert np.abs(exact).min() * 3600 > 150
        assert series == pytest.approx(exact, rel=0.01)


def test_circummeridian_series_of_the_sun(night):
    night.index, noon = -12, sun_noon(night)
    for k, minutes in enumerate((-18, -11, -3, 4, 12, 19)):
        night.point(
            "Sun", noon + 60 * minutes, "LR"[k % 2], read="tv", limb=("lower", "upper")[k % 2]
        )
    steps = check(night, "circummeridian", "latitude").methods[0].determinations[0].solved.steps
    as_read = night.latitude + pole(night) * night.index / 3600 * np.array([1, -1] * 3)
    assert steps[-1].values == pytest.approx(as_read, abs=0.2 / 3600)


def test_circummeridian_from_two_altitudes(night):
    star = night.star(-pole(night) * 5)
    (transit,) = night.at_azimuth(star, 90 + 90 * pole(night))
    for minutes in (-10, 3):
        night.point(star, transit + 60 * minutes, read="tv", set=1)
    roque = check(night, "circummeridian", "latitude").methods[0].determinations[0].solved.steps[-1]
    assert (roque.label, roque.values[0]) == (
        "by two altitudes",
        pytest.approx(night.latitude, abs=0.3 / 3600),
    )


@pytest.mark.sweep
def test_altitude_of_the_sun_a_planet_and_a_star(night):
    night.index, night.collimation = 14, -9
    night.read_mark()
    for k, target in enumerate(("Sun", "Venus", night.star(pole(night) * 15))):
        moment = night.at_zenith_distance(target, 66)[k % 2]
        for face, limb in zip("LR", ("lower right", "upper left"), strict=True):
            night.point(target, moment + 90 * (face == "R"), face, limb=limb * (k == 0), set=k)
    for solve in ("azimuth", "longitude", "azimuth longitude"):
        check(night, "altitude", solve)


def test_hour_angle_sun_shot(night):
    night.collimation, morning = 20, sun_noon(night) - 4 * 3600
    night.read_mark()
    for k in range(4):
        night.point(
            "Sun",
            morning + 70 * k,
            "LLRR"[k],
            read="th",
            limb=("left", "right")[k % 2],
            level=4.0 * k,
        )
    check(night, "hour-angle", "azimuth")


def test_hour_angle_latitude(night):
    star = night.star(pole(night) * 62)
    night.point(star, night.at_zenith_distance(star, 40)[1], read="tv")
    check(night, "hour-angle", "latitude")


def test_pole_star(night):
    night.index, night.collimation = 10, 15
    night.read_mark()
    for k in range(6):
        night.point("Polaris" if night.latitude > 0 else "sigma Oct", 9000 * k, "LR"[k % 2])
    check(night, "polaris", "latitude azimuth")


def test_transit_by_mayer(night):
    """Times from Bessel's exact relation, with levels, reversal and a lower culmination."""
    night.clock, k, c = 12.34, 40.0, -7.0
    phi = np.radians(night.latitude)
    for n, (dec, b) in enumerate(
        ((-10, 3.0), (20, 2.0), (50, -1.0), (70, 2.5), (5, 1.0), (78, 4.0))
    ):
        star, face = night.star(pole(night) * dec), "LR"[n % 2]
        up, south = np.radians([b / 3600, k / 3600])
        west_end = np.array([-np.cos(up) * np.sin(south), -np.cos(up) * np.cos(south), np.sin(up)])

        def miss(seconds, star=star, west_end=west_end, sign=1 - 2 * (n % 2)):
            azimuth, z = np.radians(oracle.observed(star, night.at(seconds), night.station)[:2])
            sight = np.array([np.sin(z) * np.cos(azimuth), np.sin(z) * np.sin(azimuth), np.cos(z)])
            return np.degrees(west_end @ sight) + sign * c / 3600

        moments = sorted(night.when(miss), key=lambda s, star=star: night.seen(star, s)[1])
        night.point(star, moments[n == 5], face, read="t")["level"] = b
    (method,) = check(night, "transit", "clock").methods
    assert "".join(method.determinations[0].faces) == "LRLRLR"  # as booked, north and south
    found = {step.label: step.values[0] * 3600 for step in method.constants}
    b = found["inclination b"]
    assert (found["azimuth k"], found["collimation c"]) == pytest.approx((k, c), abs=TOLERANCE)
    assert found["Bessel's m"] == pytest.approx(b * np.cos(phi) + k * np.sin(phi), abs=TOLERANCE)
    assert found["Bessel's n"] == pytest.approx(b * np.sin(phi) - k * np.cos(phi), abs=TOLERANCE)


@pytest.mark.sweep
@pytest.mark.parametrize("count", [3, 7])
def test_equal_altitudes(night, count):
    for k, offset in enumerate((22, -20, 3, -8, 15, -25, 10)[:count]):
        star = night.star(night.latitude + offset)
        night.point(star, night.at_zenith_distance(star, 30.01)[k % 2], read="t")
    result = check(night, "equal-altitudes", "latitude longitude")
    altitude = result.methods[0].determinations[0].solved.steps[0].values[0]
    assert oracle.refracted(90 - altitude, night.air) == pytest.approx(30.01, abs=0.5 / 3600)


def test_the_sun_near_noon_is_weak_for_azimuth(night):
    night.read_mark()
    night.point("Sun", sun_noon(night) + 1500, limb="lower left")
    assert "weak geometry: near the meridian (the Sun near noon)" in told(
        night.reduce(method="altitude", solve="azimuth")
    )


def test_a_low_star_is_weak(night):
    star = night.star(pole(night) * 10)
    night.point(star, night.at_zenith_distance(star, 78)[0], read="tv")
    assert "past 75°" in told(night.reduce(method="altitude", solve="longitude"))


def test_a_vertical_pair_near_the_meridian_is_weak_for_azimuth(night):
    night.read_mark()
    vertical_pairs(night, (3, 4), (58, 16), "thv")
    assert "almost in the meridian" in told(night.reduce(method="vertical-pair", solve="azimuth"))


def test_a_star_higher_than_it_can_be_is_an_error_that_names_the_row(night):
    star = night.star(pole(night) * 5)
    row = night.point(star, night.at_azimuth(star, 90 + 90 * pole(night))[0] + 300, read="tv")
    row["vertical"] -= 0.5
    with pytest.raises(
        InputError, match=f"line {night.line_of(0, method=1, solve=1)}: impossible geometry"
    ):
        night.reduce(method="altitude", solve="longitude")


def test_a_star_that_never_elongates_is_an_error(night):
    night.read_mark()
    night.point(night.star(0), 0, read="h", side="E")
    with pytest.raises(
        InputError, match=r"line \d+: impossible geometry: this star has no elongation"
    ):
        night.reduce(method="elongation", solve="azimuth")


def test_a_missing_side_is_asked_for(night):
    night.read_mark()
    night.point(night.star(pole(night) * 60), 0, read="h")
    with pytest.raises(InputError, match="give the `side`"):
        night.reduce(method="elongation", solve="azimuth")


@pytest.mark.parametrize(("horizon", "eye"), [("artificial", None), ("sea", 9)])
def test_sextant(night, horizon, eye):
    noon = sun_noon(night)
    for minutes in (-8, 1, 9):
        row = night.point("Sun", noon + 60 * minutes, read="tv", limb="lower")
        altitude = 90 - row["vertical"]
        row["vertical"] = (altitude + 3 * 1.76 / 60 if eye else 2 * altitude) + 1.5 / 60
    check(
        night, "circummeridian", "latitude", horizon=horizon, eye_height=eye, index_error="1' 30\""
    )


def test_times_run_past_midnight_in_any_order():
    night = Night(-34.6, -68.3, dt.datetime(2025, 3, 14, 23, 45, tzinfo=dt.UTC)).round_of_stars()
    for row in night.rows:
        row.pop("date", None)
    night.rows.reverse()
    result = night.reduce()
    assert off(result.longitude, -68.3) < 0.02
    assert wrap(result.azimuths["mark"].degrees - night.mark) == pytest.approx(0, abs=0.02 / 3600)
