"""Latitude from culminations, north and south in pairs or singly (Sterneck; Roque II.1)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere.angles import floats
from meridiana.sphere.arrays import members


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    s = sights
    dec = np.where(np.abs(s.fitted_hour_angle) > 90, np.sign(s.dec) * 180 - s.dec, s.dec)
    to_meridian = np.abs(latitude - dec) - s.zenith_distance
    latitudes = dec + np.sign(latitude - dec) * (s.zenith + to_meridian)

    # A pair's mean is free of index error and of most of the refraction.
    sets = members(np.where(s.labelled, s.set, s.set.max() + 1 + np.arange(len(s))))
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
    yield Solved("latitude", [s.index[rows] for rows in sets], np.nanmean(sides, axis=0), steps)
