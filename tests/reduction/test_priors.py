"""The total standard error, its budget, and the variance components, against textbook sizes."""

import numpy as np
import pytest
from scipy import stats

import meridiana
from meridiana.sphere.significance import student
from tests.nights import EXAMPLES, Night, off

PRECISE = {"latitude": "50 00 00", "longitude": "10 00 00"}


def shares(estimate):
    return {share.source: share.sigma for share in estimate.budget}


@pytest.fixture(scope="module")
def night():
    return Night(50, 10, noise=2, time_noise=0.1).round_of_stars()


@pytest.mark.parametrize(
    ("keys", "source", "arcsec"),
    [
        ({}, "clock", 15.04),
        ({"clock_correction": "0 s"}, "clock", 1.504),
        ({"clock_accuracy": "0.02 s"}, "clock", 0.301),
        ({}, "personal equation", 1.504),
        ({"personal_equation": "0 ± 0.03 s"}, "personal equation", 0.451),
        ({}, "levelling", 2 / np.cos(np.radians(50))),
        ({"level_accuracy": 5}, "levelling", 5 / np.cos(np.radians(50))),
    ],
)
def test_each_prior_has_its_share_of_the_longitude(night, keys, source, arcsec):
    longitude = night.reduce(**PRECISE, **keys).longitude
    assert shares(longitude)[source] == pytest.approx(arcsec, rel=0.005)
    sizes = list(shares(longitude).values())
    assert sizes == sorted(sizes, reverse=True)
    assert np.linalg.norm(sizes) == pytest.approx(longitude.total_sigma_arcsec)
    assert longitude.sigma_arcsec < 1.2


def test_a_longitude_from_an_unchecked_clock_says_so(night):
    assert "a clock that was not checked" in night.reduce(**PRECISE).remarks[0]
    assert night.reduce(**PRECISE, clock_correction="0 s").remarks == ()


def test_a_personal_equation_is_within_the_total_and_is_taken_out_if_stated():
    late = Night(50, 10, clock=-0.15).round_of_stars()
    unstated = late.reduce(clock_correction="0 s", level_accuracy=0.1).longitude
    assert off(unstated, 10) == pytest.approx(2.26, abs=0.02)
    assert off(unstated, 10) < unstated.total_interval_arcsec
    assert off(late.reduce(personal_equation="0.15 ± 0.03 s").longitude, 10) < 0.02


@pytest.mark.parametrize(
    ("keys", "on_sky"), [(PRECISE, 6), ({}, 180), ({"position_accuracy": 20}, 20)]
)
def test_a_position_is_as_good_as_it_is_written(keys, on_sky):
    night = Night(50, 10)
    (transit,) = night.at_azimuth(star := night.star(20), 180)
    night.point(star, transit, read="t")
    clock = night.reduce(method="transit", solve="clock", **keys).clock
    assert shares(clock)["position"] == pytest.approx(
        on_sky / np.cos(np.radians(50)) / 15.04, rel=0.005
    )


@pytest.mark.parametrize(("weather", "percent"), [({}, 1), ({"temperature": None}, 5)])
def test_refraction_is_less_sure_without_the_weather(weather, percent):
    night = Night(50, 10)
    (transit,) = night.at_azimuth(star := night.star(5), 180)
    night.point(star, transit, read="tv")
    z = np.radians(night.seen(star, transit)[1])
    found = shares(night.reduce(solve="latitude", **weather).latitude)
    assert found["refraction"] == pytest.approx(0.54 * np.tan(z) * percent, rel=0.03)
    assert found["index error"] == pytest.approx(30, rel=0.001)


def test_a_tilt_moves_the_results_as_the_sensitivities_say():
    result = Night(50, 10, tilt=(3, -4)).round_of_stars().reduce(**PRECISE)
    north, east, _personal = (influence.effects for influence in result.unseen)
    for name, estimate, truth in (
        ("latitude", result.latitude, 50),
        ("longitude", result.longitude, 10),
    ):
        assert (estimate.degrees - truth) * 3600 == pytest.approx(
            3 * north[name] - 4 * east[name], abs=0.02
        )


def test_each_kind_of_reading_gets_its_own_variance():
    night = Night(50, 10, noise=1, time_noise=0.4, seed=2).round_of_stars(150, 30)
    for row in night.rows[2:-2]:
        row["vertical"] += night.random.normal() * 5 / 3600
    found = night.reduce().statistics.components
    assert found["horizontal"] == pytest.approx(1, rel=0.5)
    assert (found["vertical"], found["timing"]) == pytest.approx((5.1, 0.4), rel=0.2)


def test_lagunillas_star_is_not_its_mark_and_its_two_groups_are_pointed_out(night):
    result = meridiana.reduce(EXAMPLES / "lagunilla-1997-polaris-azimuth.csv")
    found = result.statistics.components
    assert found["mark"] == pytest.approx(9.2, abs=0.5)  # from its readings' 18.3″ and 0.8″
    assert found["horizontal"] > 30
    assert "horizontal residuals fall in two groups 72″ apart" in result.remarks[0]


@pytest.mark.parametrize("seed", range(5))
def test_a_wide_scatter_alone_is_no_pattern(seed):
    night = Night(50, 10, noise=30, seed=seed).round_of_stars(12)
    assert night.reduce(angle_accuracy=None, clock_correction="0 s").remarks == ()


def test_students_t_is_scipys():
    for freedom in np.geomspace(1, 1e4, 60):
        assert student(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=0.002)


def test_the_classical_faces_are_as_read():
    night = Night(50, 10, index=12, collimation=20)
    night.read_mark()
    for k in range(4):
        night.point("Polaris", 30 * k, "LLRR"[k])
    azimuth, latitude = (
        night.reduce(method="polaris", solve="latitude azimuth").methods[0].determinations
    )
    lever = 1 / np.sin(np.radians(night.seen("Polaris", 45)[1])) - 1  # the mark takes the rest
    apart = [
        ((d.by_face["L"] - d.by_face["R"] + 180) % 360 - 180) * 3600 for d in (azimuth, latitude)
    ]
    assert apart == pytest.approx([2 * 20 * lever, -2 * 12], abs=0.05)
