import datetime as dt
from dataclasses import replace

import numpy as np
import pyproj
import pytest

import meridiana
from meridiana import InputError
from meridiana.fieldbook.reader import parse_book
from meridiana.sphere.refraction import Air
from tests.nights import Night, off, reduce_text, told


def errors(result, night):
    truth = (result.latitude, night.latitude), (result.longitude, night.longitude)
    return max(off(*pair) for pair in (*truth, (result.azimuths["mark"], night.mark)))


def nuisance(result, name):
    return next(n.value for n in result.nuisances if n.name == name)


@pytest.mark.parametrize(
    ("latitude", "longitude"),
    [(0, 30), (70, 25), (-70, -60), (-17, 179.9999), (35, -179.9999), (51.5, 0)],
)
def test_a_noise_free_night_from_a_degree_off(latitude, longitude):
    night = Night(latitude, longitude, index=17, collimation=-12, trunnion=8).round_of_stars()
    result = night.reduce(latitude=latitude + 0.7, longitude=(longitude + 181) % 360 - 180)
    assert errors(result, night) < 0.02
    found = [nuisance(result, name) for name in ("index error", "collimation", "trunnion tilt")]
    assert found == pytest.approx([17, -12, 8], abs=0.05)
    assert result.rejected == ()


@pytest.mark.parametrize(
    ("zero", "reading"), [("altitude", lambda v: 90 - v), ("nadir", lambda v: 180 - v)]
)
def test_vertical_conventions(zero, reading):
    night = Night(48, 11, index=17).round_of_stars()
    for row in night.rows[2:-2]:
        row["vertical"] = reading(row["vertical"]) % 360
    result = night.reduce(vertical=zero)
    assert errors(result, night) < 0.02
    assert nuisance(result, "index error") == pytest.approx(-17, abs=0.05)


def test_opposite_verniers_cancel_eccentricity():
    night = Night(-33, -70).round_of_stars()
    for row in night.rows:
        for circle in {"horizontal", "vertical"} & row.keys():
            error = 30 / 3600 * np.sin(np.radians(row[circle] - 40))
            row[f"{circle}_b"], row[circle] = (row[circle] + 180 - error) % 360, row[circle] + error
    assert errors(night.reduce(), night) < 0.02


def test_clock_checks_give_the_rate():
    night = Night(20, -100).round_of_stars()
    for row in night.rows[2:-2]:
        row["time"] -= dt.timedelta(seconds=2 + (row["time"] - night.start).total_seconds() / 1000)
    checks = [["+2 s", "00:29:58"], ["+3.2 s", "00:49:56.8"]]
    result = night.reduce(clock_correction=checks)
    assert errors(result, night) < 0.02
    assert "clock rate" not in [n.name for n in result.nuisances]

    unchecked = night.reduce(solve="clock latitude")
    assert nuisance(unchecked, "clock rate") == pytest.approx(3.6, abs=0.01)
    assert unchecked.clock.seconds == pytest.approx(2.9, abs=0.002)


def test_weather_that_changes():
    night = Night(40, -3, air=Air(940, 15)).round_of_stars(8)
    night.rows[-3]["temperature"] = "15 C"
    night.air = Air(932, 1)
    night.round_of_stars(8, begin=14400)
    night.rows[14] |= {"pressure": "932 hPa", "temperature": "1 C"}
    night.rows[-5]["pressure"] = "932"
    night.rows[9]["pressure"] = "940"
    result = night.reduce(pressure="940 hPa", temperature="15 C")
    assert np.nanmax(np.abs(result.sheet.residual_arcsec)) < 0.02


def test_a_wrong_refraction_is_solved_and_a_missing_one_is_told():
    night = Night(40, -3).round_of_stars()
    result = night.reduce(pressure=f"{940 / 1.03} hPa")
    assert nuisance(result, "refraction scale") == pytest.approx(3, abs=0.02)
    assert "standard atmosphere" in told(night.reduce(pressure=None))


def test_levels_are_read_in_divisions():
    night = Night(40, -3)
    night.read_mark()
    for k in range(8):
        star = night.star(10 * k)
        row = night.point(
            star, night.at_zenith_distance(star, 45)[k % 2], "LR"[k % 2], level=6.0 - 2 * k
        )
        row["vertical"] -= (1 - 2 * (k % 2)) * k / 3600
        row |= {"level": 3 - k, "altitude_level": k / 2}
    assert errors(night.reduce(level_division=2), night) < 0.02


def test_the_classical_refraction_is_a_key():
    night = Night(40, -3).round_of_stars(4)
    sheet = night.reduce(refraction="classical", solve="azimuth").sheet
    z = np.radians(sheet.pointings.zenith[2])
    expected = 60.6 * np.tan(z) * (940 / 1.333224 / 762) / (1 + 0.004 * 8)
    assert sheet.total("vertical", "refraction")[2] * 3600 == pytest.approx(expected, abs=0.01)


def test_several_marks_setups_methods_and_books():
    first = Night(-34.6, -68.3, index=9).round_of_stars(8, setup="A")
    first.read_mark("mark:Torre", 181.25, setup="A")
    first.orientation = 200.0
    first.round_of_stars(6, begin=3000, setup="B", method="hour-angle")
    first.orientation = 300.0  # joined to the sky only through the first mark
    first.read_mark(setup="C")
    first.read_mark("mark:Cerro", 90.5, setup="C")
    second = Night(-34.6, -68.3, first.start + dt.timedelta(days=40), index=-20).round_of_stars(8)
    result = meridiana.reduce(
        *(parse_book(n.text().encode(), f"{k}.csv") for k, n in enumerate((first, second)))
    )
    assert errors(result, first) < 0.02
    assert off(result.azimuths["Torre"], 181.25) < 0.02
    assert off(result.azimuths["Cerro"], 90.5) < 0.02
    assert [n.value for n in result.nuisances if n.name == "index error"] == pytest.approx(
        [9, -20], abs=0.05
    )
    assert [method.method for method in result.methods] == ["hour-angle"]


def test_books_of_two_stations_or_one_book_twice_are_refused():
    one, other = (
        parse_book(Night(lat, 10).round_of_stars(4).text().encode(), "a.csv") for lat in (40, 45)
    )
    with pytest.raises(InputError, match="different stations"):
        meridiana.reduce(one, other)
    with pytest.raises(InputError, match="repeats"):
        meridiana.reduce(one, one)


def test_longitude_and_clock_are_never_both_solved():
    with pytest.raises(InputError, match="1 s slow turns the sky just as a station 15″"):
        Night(40, 10).round_of_stars(4).reduce(solve="longitude clock")


def test_only_what_the_data_determine_is_solved():
    night = Night(40, 10)
    night.read_mark()
    for k in range(4):
        night.point("Polaris", 60 * k, "LR"[k % 2], read="th")
    result = night.reduce()
    assert (result.latitude, result.longitude, list(result.azimuths)) == (None, None, ["mark"])
    with pytest.raises(InputError, match="do not determine the latitude"):
        night.reduce(solve="latitude")


def test_what_a_held_value_does_is_what_the_report_says():
    night = Night(40, 10)
    night.read_mark()
    star = night.star(5)
    moment = night.at_zenith_distance(star, 55)[0]
    for k in range(2):
        night.point(star, moment + 60 * k, "LR"[k], read="th")
    base = night.reduce(solve="azimuth")
    held = {influence.name: influence.effects["azimuth:mark"] for influence in base.held}
    moves = {"latitude": {"latitude": 40 + 1 / 3600}, "clock correction": {"clock_correction": 1}}
    for name, keys in moves.items():
        moved = (
            night.reduce(solve="azimuth", **keys).azimuths["mark"].degrees
            - base.azimuths["mark"].degrees
        )
        assert abs(held[name]) > 0.3
        assert ((moved + 180) % 360 - 180) * 3600 == pytest.approx(held[name], abs=0.01)


def test_what_scatter_cannot_reveal_has_its_textbook_size():
    north, east, personal = (i.effects for i in Night(50, 10).round_of_stars().reduce().unseen)
    assert (north["latitude"], north["longitude"]) == pytest.approx((1, 0), abs=0.01)
    assert east["longitude"] == pytest.approx(1 / np.cos(np.radians(50)), abs=0.01)
    assert east["azimuth:mark"] == pytest.approx(np.tan(np.radians(50)), abs=0.01)
    assert personal["longitude"] == pytest.approx(-15.04, abs=0.01)


def test_sigmas_say_what_they_rest_on():
    long, short = (
        Night(40, 10, noise=4, time_noise=0.2, seed=3).round_of_stars(n) for n in (30, 4)
    )
    statistics = long.reduce().statistics
    assert (statistics.basis, statistics.angle_accuracy_arcsec) == (
        "scatter",
        pytest.approx(4, rel=0.25),
    )
    assert short.reduce(angle_accuracy=4, time_accuracy=0.2).statistics.basis == "stated"


def test_the_marks_own_pointings_are_in_the_azimuths_sigma():
    night = Night(40, 10, noise=2).round_of_stars(60, 30)
    assert 2 / 4**0.5 * 0.8 < night.reduce().azimuths["mark"].sigma_arcsec < 1.4


def test_a_doubles_own_uncertainty_does_not_average_away():
    night = Night(-20, 10)
    (transit,) = night.at_azimuth("Sirius", 0)
    for k in range(30):
        night.point("Sirius", transit + k, read="tv")
    assert night.reduce(solve="latitude").latitude.sigma_arcsec == pytest.approx(2.0, abs=0.1)


def test_past_the_earth_orientation_table_the_longitude_widens():
    program = meridiana.plan(lat=0, lon=0, date="2049-01-10", zone="UTC")
    result = meridiana.reduce(meridiana.simulate(program))
    assert result.longitude.sigma_arcsec == pytest.approx(7.5, abs=0.2)
    assert result.latitude.sigma_arcsec < 1
    assert "meridiana update" in told(result)


def test_intervals_hold_the_truth():
    """A quick guard; benchmarks/coverage.py measures it over 3,000 nights."""
    ratios = []
    for seed in range(25):
        night = Night(-30, 20, noise=2, time_noise=0.1, index=5, seed=seed).round_of_stars(12)
        result = night.reduce()
        pairs = (
            (result.latitude, -30),
            (result.longitude, 20),
            (result.azimuths["mark"], night.mark),
        )
        ratios += [off(estimate, truth) / estimate.sigma_arcsec for estimate, truth in pairs]
    assert np.sqrt(np.mean(np.square(ratios))) == pytest.approx(1, abs=0.2)


def geodetic_azimuth(astronomic, geodetic, azimuth, z):
    """The same line, taken from the plumb line's frame into the ellipsoid's."""

    def frame(latitude, longitude):
        p, w = np.radians([latitude, longitude])
        north = [-np.sin(p) * np.cos(w), -np.sin(p) * np.sin(w), np.cos(p)]
        east = [-np.sin(w), np.cos(w), 0]
        return np.array([north, east, np.cross(east, north)])

    a, z = np.radians([azimuth, z])
    line = np.array([np.cos(a) * np.sin(z), np.sin(a) * np.sin(z), np.cos(z)]) @ frame(*astronomic)
    north, east, _up = frame(*geodetic) @ line
    return np.degrees(np.arctan2(east, north)) % 360


@pytest.mark.parametrize(
    ("latitude", "longitude", "crs", "meridian"),
    [(-34.6, -68.3, 32719, -69), (47.2, 11.0, 32632, 9)],
)
def test_deflection_laplace_and_grid(latitude, longitude, crs, meridian):
    night = Night(latitude, longitude, mark=123.4).round_of_stars()
    for row in (row for row in night.rows if row["target"] == "mark"):  # on a hill
        row["vertical"] = 75.0 if row["face"] == "L" else 285.0
    shrink = np.cos(np.radians(latitude))
    gnss = {"latitude": latitude - 6 / 3600, "longitude": longitude + 9 / 3600 / shrink}
    expected = geodetic_azimuth((latitude, longitude), gnss.values(), 123.4, 75)
    found = reduce_text(night.text(position="geodetic", **gnss), crs=f"EPSG:{crs}").geodetic
    assert (found.xi_arcsec, found.eta_arcsec) == pytest.approx((6, -9), abs=0.02)
    assert off(found.azimuths["mark"], expected) < 0.02

    gamma = pyproj.Proj(crs).get_factors(gnss["longitude"], gnss["latitude"]).meridian_convergence
    assert gamma == pytest.approx((longitude - meridian) * np.sin(np.radians(latitude)), abs=0.003)
    assert found.convergence == pytest.approx(gamma, abs=0.01 / 3600)
    assert off(found.grid_azimuths["mark"], expected - gamma) < 0.03

    stated = night.reduce(position="geodetic", solve="azimuth", xi=6, eta=-9, **gnss).geodetic
    assert off(stated.azimuths["mark"], expected) < 0.02


def test_a_grid_azimuth_without_laplace_or_off_the_grid_is_told():
    text = Night(-34.6, -68.3).round_of_stars(6).text()
    said = told(reduce_text(text, crs="EPSG:32720"))
    assert "no Laplace correction" in said
    assert "outside WGS 84 / UTM zone 20S" in said
    for code in ("EPSG:4326", "EPSG:1", "nonsense"):
        with pytest.raises(InputError, match="not a map projection"):
            reduce_text(text, crs=code)


def test_a_book_in_memory_needs_no_file():
    book = parse_book(Night(10, 10).round_of_stars(6).text().encode())
    unnumbered = replace(book, rows=tuple(replace(row, line=0) for row in book.rows))
    assert meridiana.reduce(unnumbered).latitude == meridiana.reduce(book).latitude
