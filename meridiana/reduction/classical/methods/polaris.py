"""Latitude and azimuth from a star near either pole."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.hour_angle import timed_azimuth, timed_latitude
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere.angles import cos, sin, tan


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """The circle's orientation from each direction, and a latitude from each altitude; degrees.

        sin A = −sin t cos δ / sin z
        φ = h − p cos t + ½ p² sin²t tan h,   with the polar distance p = 90° − |δ|

    Both values come from the exact triangle. The working shows Littrow's series beside the
    latitude; it falls short by some tenths of an arcsecond.

    Source: Guzmán Cortés IV.3 and V.3.
    """
    yield timed_azimuth(sights.take(np.isfinite(sights.direction)), latitude)

    with_altitude = sights.take(np.isfinite(sights.zenith))
    p, h, t = 90 - np.abs(with_altitude.dec), 90 - with_altitude.zenith, with_altitude.hour_angle
    first_term, second_term = -p * cos(t), np.radians(p) * p * sin(t) ** 2 * tan(h) / 2
    by_series = np.sign(with_altitude.dec) * (h + first_term + second_term)
    yield timed_latitude(
        with_altitude,
        latitude,
        Step("−p cos t", "angle", first_term),
        Step("½p² sin²t tan h", "arcsec", second_term),
        Step(N_("by the series"), "angle", by_series),
    )
