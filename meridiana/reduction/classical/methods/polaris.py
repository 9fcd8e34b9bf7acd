"""Latitude and azimuth from a star near either pole (Guzmán Cortés IV.3 and V.3)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.hour_angle import timed_azimuth, timed_latitude
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere.angles import cos, sin, tan


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    yield timed_azimuth(sights.take(np.isfinite(sights.direction)), latitude)

    # Littrow's series, which falls short by some tenths of an arcsecond.
    s = sights.take(np.isfinite(sights.zenith))
    polar, altitude = 90 - np.abs(s.dec), 90 - s.zenith
    first = -polar * cos(s.hour_angle)
    second = np.radians(polar) * polar * sin(s.hour_angle) ** 2 * tan(altitude) / 2
    yield timed_latitude(
        s,
        latitude,
        Step("−p cos t", "angle", first),
        Step("½p² sin²t tan h", "arcsec", second),
        Step(N_("by the series"), "angle", np.sign(s.dec) * (altitude + first + second)),
    )
