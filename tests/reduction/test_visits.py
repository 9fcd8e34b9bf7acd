"""The error that the pointings of a visit share."""

import numpy as np
import pytest

from meridiana.sphere.visits import SharedErrors, number_visits
from tests.nights import Night, wrap


def test_a_visit_ends_with_another_target_or_a_long_pause():
    as_before = np.array([0, 1, 1, 0, 0, 1, 1, 1], dtype=bool)
    instant = np.array([0, 20, 60, 150, 240, 260, 2000, 2020.0])
    assert number_visits(as_before, instant).tolist() == [0, 0, 0, -1, 4, 4, 6, 6]


def test_decorrelating_twice_inverts_the_dense_covariance():
    random = np.random.default_rng(0)
    visit = np.array([5, -1, 5, 0, 0, 5, -1])
    axes = random.normal(size=(7, 2, 2)) * (visit >= 0)[:, None, None]
    flat, rows = axes.reshape(14, 2), np.repeat(visit, 2)
    weight = np.linalg.inv(np.eye(14) + flat @ flat.T * (rows == rows[:, None]))
    shared = SharedErrors(visit, axes)
    twice = shared.decorrelated(shared.decorrelated(np.eye(14).reshape(7, 2, 14)))
    assert twice.reshape(14, 14) == pytest.approx(weight)
    assert np.eye(2) - shared.absorbed()[2] == pytest.approx(weight[4:6, 4:6])


def polaris_night(seed, visits, repeats):
    """Zenith distances of 1″, which each visit moves by 0.5″."""
    night = Night(48, 11, noise=1, seed=seed)
    for visit in range(visits):
        shared = night.random.normal() * 0.5 / 3600
        for k in range(repeats):
            face = "LR"[2 * k // repeats]
            row = night.point("Polaris", 20 * (visit * repeats + k), face, read="tv", set=visit)
            row["vertical"] += shared if face == "L" else -shared
    return night.reduce(solve="latitude", angle_accuracy=1, position_accuracy=0.1)


def pointings_share(result):
    return next(s.sigma for s in result.latitude.budget if s.source == "pointings at the sky")


def test_repeating_does_not_reduce_what_a_visit_shares():
    one, several = polaris_night(1, 1, 200), polaris_night(1, 25, 8)
    assert pointings_share(one) == pytest.approx((1 / 200 + 0.25) ** 0.5, rel=0.02)
    assert pointings_share(several) == pytest.approx((1 / 200 + 0.25 / 25) ** 0.5, rel=0.1)
    assert several.statistics.freedom == pytest.approx(198, abs=0.6)


def test_the_standard_error_of_visits_is_their_scatter():
    results = [polaris_night(seed, 3, 8) for seed in range(40)]
    errors = [wrap(r.latitude.degrees - 48) * 3600 / r.latitude.sigma_arcsec for r in results]
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(1, abs=0.25)
    assert [r.findings for r in results if r.findings] == []
