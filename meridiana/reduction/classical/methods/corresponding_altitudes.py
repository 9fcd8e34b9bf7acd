"""The meridian, and the clock, from one body at one altitude east and west (Roque I.1)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.equal_altitude_pair import from_equal_altitudes
from meridiana.reduction.classical.methods.pairing import pairs
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import cos, sin, wrap180, wrap360


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    one, two, rows = pairs(sights, sights.west, sights.zenith)
    yield from_equal_altitudes(one, two, rows, latitude)

    read = np.isfinite(one.direction + two.direction) & (one.setup == two.setup)
    one, two, rows = one.take(read), two.take(read), rows[read]
    # The bisector is the meridian but for the change of δ, and any of z, between the two.
    heights = one.zenith_distance, one.zenith_distance + two.zenith - one.zenith
    first, second = (
        -s.west * triangle.azimuth_at(latitude, s.dec, z)
        for s, z in zip((one, two), heights, strict=True)
    )
    arc = one.west * wrap360(one.west * (two.direction - one.direction))
    bisector = one.direction + arc / 2
    half = np.abs(one.fitted_hour_angle - two.fitted_hour_angle) / 2
    series = -one.west * (two.dec - one.dec) / (2 * cos(latitude) * sin(half))
    off_meridian = wrap180(first + second) / 2
    steps = (
        Step(N_("bisector"), "azimuth", bisector),
        Step(N_("its azimuth"), "arcsec", off_meridian),
        Step("Δδ / (2 cos φ sin t)", "arcsec", series),
    )
    yield Solved("orientation", rows, off_meridian - bisector, steps)
