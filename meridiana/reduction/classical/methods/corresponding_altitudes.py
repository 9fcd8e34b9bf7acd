"""The meridian, and the clock, from one body at one altitude east and west."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.equal_altitude_pair import from_equal_altitudes
from meridiana.reduction.classical.methods.pairing import pairs
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import cos, sin, wrap180, wrap360


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """The correction to the hour angle and the circle's orientation, in degrees, from each pair.

    The meridian bisects the two directions H₁ and H₂, but for the Sun's change of declination Δδ:

        reading of the meridian = ½ (H₁ + H₂) ∓ Δδ / (2 cos φ sin t)

    t is half the interval. That term is only shown: the bisector's azimuth comes from the exact
    triangles. The hour angle is found as for an equal-altitude pair.

    Source: Roque I.1, which misprints cos δ for cos φ.
    """
    first, second, rows = pairs(sights, sights.west, sights.zenith)
    yield from_equal_altitudes(first, second, rows, latitude)

    read = np.isfinite(first.direction + second.direction) & (first.setup == second.setup)
    first, second, rows = first.take(read), second.take(read), rows[read]
    # The bisector is the meridian but for the change of δ, and any of z, between the two.
    zenith_distances = first.zenith_distance, first.zenith_distance + second.zenith - first.zenith
    first_azimuth, second_azimuth = (
        -sight.west * triangle.azimuth_at(latitude, sight.dec, z)
        for sight, z in zip((first, second), zenith_distances, strict=True)
    )
    arc = first.west * wrap360(first.west * (second.direction - first.direction))
    bisector = first.direction + arc / 2
    half_interval = np.abs(first.fitted_hour_angle - second.fitted_hour_angle) / 2
    series = -first.west * (second.dec - first.dec) / (2 * cos(latitude) * sin(half_interval))
    off_meridian = wrap180(first_azimuth + second_azimuth) / 2
    steps = (
        Step(N_("bisector"), "azimuth", bisector),
        Step(N_("its azimuth"), "arcsec", off_meridian),
        Step("Δδ / (2 cos φ sin t)", "arcsec", series),
    )
    yield Solved("orientation", rows, off_meridian - bisector, steps)
