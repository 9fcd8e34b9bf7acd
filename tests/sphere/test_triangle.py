import erfa
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from meridiana.sphere import triangle
from meridiana.sphere.pointing import design_matrix, whitening
from meridiana.sphere.refraction import Air
from tests.nights import wrap
from tests.oracle import arcsec_between

latitudes = st.floats(-89, 89) | st.just(0.0)
hour_angles = st.floats(-180, 180) | st.sampled_from([0.0, 90.0, 180.0])


def by_erfa(latitude, hour_angle, dec):
    azimuth, altitude = np.degrees(erfa.hd2ae(*np.radians([hour_angle, dec, latitude])))
    return azimuth, 90 - altitude


@given(latitudes, hour_angles, latitudes)
def test_the_triangle_is_erfas_both_ways(latitude, hour_angle, dec):
    place = by_erfa(latitude, hour_angle, dec)
    assert arcsec_between(*triangle.horizontal(latitude, hour_angle, dec), *place) < 1e-6
    back = triangle.equatorial(latitude, *place)
    assert (wrap(back[0] - hour_angle), back[1]) == pytest.approx((0, dec), abs=1e-9)


@given(latitudes, st.floats(1, 179), latitudes)
def test_each_solution_finds_the_same_triangle(latitude, hour_angle, dec):
    azimuth, z = by_erfa(latitude, hour_angle, dec)
    assume(
        abs(triangle.drift(latitude, azimuth, z)[0]) > 0.01
        and abs(np.cos(np.radians(azimuth))) > 0.01
    )
    assert triangle.hour_angle_at(latitude, dec, z) == pytest.approx(hour_angle, abs=1e-6)
    assert triangle.azimuth_at(latitude, dec, z) == pytest.approx(360 - azimuth, abs=1e-6)
    assert np.abs(np.subtract(triangle.vertical_crossings(latitude, dec, azimuth), z)).min() < 1e-6
    assert np.abs(np.subtract(triangle.latitudes_from(hour_angle, dec, z), latitude)).min() < 1e-6


@pytest.mark.parametrize(("latitude", "dec"), [(-31.4, -57.6), (48, 89.3), (5, 40)])
def test_at_elongation_the_azimuth_turns_back(latitude, dec):
    hour_angle, swing = triangle.elongation(latitude, dec)
    sines = [
        abs(np.sin(np.radians(by_erfa(latitude, hour_angle + step, dec)[0])))
        for step in (-0.1, 0, 0.1)
    ]
    assert sines[0] < sines[1] > sines[2]
    assert sines[1] == pytest.approx(np.sin(np.radians(swing)))


def test_what_cannot_be_is_nan():
    assert np.isnan([triangle.elongation(40, 30), triangle.elongation(40, -60)]).all()
    assert np.isnan(triangle.hour_angle_at(40, 0, 30))


def test_refraction_is_erfas_and_grows_to_the_horizon():
    refraction = Air(1013.25, 10, 0.5).refraction
    assert refraction.at(45) * 3600 == pytest.approx(58.1, abs=0.1)
    assert np.all(np.diff(refraction.at(np.arange(0, 90.5, 0.1))) > 0)
    assert refraction.at(90) * 60 == pytest.approx(34, abs=1)


def test_the_design_matrix_is_the_derivative():
    latitude, hour_angle, dec, step = -34.6, 40.0, -10.0, 1e-5
    azimuth, z = by_erfa(latitude, hour_angle, dec)
    design = design_matrix(latitude, np.array([azimuth]), np.array([z]), 1.0, 0.0)[0]
    for column, moved in enumerate(([latitude + step, hour_angle], [latitude, hour_angle + step])):
        change = np.subtract(by_erfa(*moved, dec), (azimuth, z)) / step
        assert design[:, column] == pytest.approx(change * [np.sin(np.radians(z)), 1], abs=1e-5)


def test_whitening_inverts_the_covariance_with_the_time_in_it():
    path = np.array([[9.0, -11.0]])
    (matrix,) = whitening(path, np.ones((1, 2), bool), np.full((1, 2), 2.0), 0.3)
    covariance = 4 * np.eye(2) + 0.09 * path.T @ path
    assert matrix.T @ matrix == pytest.approx(np.linalg.inv(covariance))
