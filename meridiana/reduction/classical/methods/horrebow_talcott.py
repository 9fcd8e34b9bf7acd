"""Latitude from the small difference of two meridian zenith distances (Horrebow and Talcott)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.pairing import pairs
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """A latitude in degrees from each pair of a southern and a northern star.

        φ = ½ (δ south + δ north) + ½ (z south − z north)

    The circle's own zero cancels, and of the refraction only the difference remains.

    Sources: Roque II.1 for the mean of such a pair; "Talcott Method", in The Free Dictionary's
    encyclopedia, for measuring only the difference.
    """
    first, second, rows = pairs(sights, np.sign(sights.meridian_dec - latitude), sights.zenith)
    southward = np.sign(latitude - first.meridian_dec)
    half_sum = (first.meridian_dec + second.meridian_dec) / 2
    half_difference = southward * (first.zenith - second.zenith) / 2
    to_meridian = southward * (first.to_meridian(latitude) - second.to_meridian(latitude)) / 2
    steps = (
        Step(N_("half the sum of δ"), "angle", half_sum),
        Step(N_("half the difference of z"), "arcsec", half_difference),
        Step(N_("to the meridian"), "arcsec", to_meridian),
    )
    yield Solved("latitude", rows, half_sum + half_difference + to_meridian, steps)
