"""Latitude from culminations, north and south in pairs (Sterneck's method) or singly."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere.angles import floats
from meridiana.sphere.arrays import members


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """A latitude in degrees from each set, or from each sight that is in no set.

        φ = δ + z south of the zenith,   φ = δ − z north of it

    A set's value is the mean of its two sides. Each z is first reduced to the meridian, and below
    the pole δ becomes 180° − δ.

    Sources: Roque II.1; Guzmán Cortés IV.1.
    """
    dec, to_meridian = sights.meridian_dec, sights.to_meridian(latitude)
    latitudes = dec + np.sign(latitude - dec) * (sights.zenith + to_meridian)

    # A pair's mean is free of index error and of most of the refraction.
    sets = members(
        np.where(sights.labelled, sights.set, sights.set.max() + 1 + np.arange(len(sights)))
    )
    sides = [
        floats(
            [latitudes[rows][side[rows]].mean() if side[rows].any() else np.nan for rows in sets]
        )
        for side in (dec > latitude, dec <= latitude)
    ]
    steps = (
        Step(N_("to the meridian"), "arcsec", floats([to_meridian[rows].mean() for rows in sets])),
        Step(N_("δ − z, north"), "angle", sides[0]),
        Step(N_("δ + z, south"), "angle", sides[1]),
    )
    yield Solved(
        "latitude", [sights.index[rows] for rows in sets], np.nanmean(sides, axis=0), steps
    )
