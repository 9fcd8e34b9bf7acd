"""Latitude from the small difference of two meridian zenith distances (Horrebow and Talcott)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.pairing import pairs
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere.angles import Floats


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """A latitude in degrees from each pair of a southern and a northern star.

        φ = ½ (δ south + δ north) + ½ (z south − z north)

    The circle's own zero cancels, and of the refraction only the difference remains.

    Sources: Roque II.1 for the mean of such a pair; "Talcott Method", in The Free Dictionary's
    encyclopedia, for measuring only the difference.
    """
    first, second, rows = pairs(sights, np.sign(_declination(sights) - latitude), sights.zenith)
    southward = np.sign(latitude - _declination(first))
    half_sum = (_declination(first) + _declination(second)) / 2
    half_difference = southward * (first.zenith - second.zenith) / 2
    to_meridian = southward * (_to_meridian(first, latitude) - _to_meridian(second, latitude)) / 2
    steps = (
        Step(N_("half the sum of δ"), "angle", half_sum),
        Step(N_("half the difference of z"), "arcsec", half_difference),
        Step(N_("to the meridian"), "arcsec", to_meridian),
    )
    yield Solved("latitude", rows, half_sum + half_difference + to_meridian, steps)


def _declination(sights: Sights) -> Floats:
    """The declination in degrees, counted on past the pole for a lower culmination."""
    lower = np.abs(sights.fitted_hour_angle) > 90
    return np.where(lower, np.sign(sights.dec) * 180 - sights.dec, sights.dec)


def _to_meridian(sights: Sights, latitude: float) -> Floats:
    """Degrees to add to the zenith distance of a star that was taken beside the meridian."""
    return np.abs(latitude - _declination(sights)) - sights.zenith_distance
