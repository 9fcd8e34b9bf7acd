"""Azimuth from a timed direction, and latitude from a timed altitude."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import atan2, cos, sin


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """The circle's orientation from each direction, and a latitude from each altitude; degrees.

        tan A = −sin t / (cos φ tan δ − sin φ cos t)
        tan M = tan δ / cos t,   cos (φ − M) = cos z sin M / sin δ

    Source: Roque II.6 for the latitude. The azimuth is the triangle's four-parts formula.
    """
    yield timed_azimuth(sights.take(np.isfinite(sights.direction)), latitude)
    with_altitude = sights.take(np.isfinite(sights.zenith))
    auxiliary = atan2(
        sin(with_altitude.dec), cos(with_altitude.dec) * cos(with_altitude.hour_angle)
    )
    yield timed_latitude(with_altitude, latitude, Step("M", "angle", auxiliary))


def timed_azimuth(sights: Sights, latitude: float) -> Solved:
    """The circle's orientation in degrees: each azimuth from φ, δ and t, less its direction."""
    azimuth, zenith = triangle.horizontal(latitude, sights.hour_angle, sights.dec)
    return Solved(
        "orientation",
        sights.index[:, None],
        azimuth - sights.direction,
        (Step("t", "hours", sights.hour_angle), Step("A", "azimuth", azimuth)),
        dilution=1 / (sin(zenith) + 1e-12),
        weakness=N_(
            "near the zenith a small error of pointing or levelling is a large one of azimuth"
        ),
    )


def timed_latitude(sights: Sights, approximate: float, *series: Step) -> Solved:
    """A latitude in degrees from each sight: the root that is nearer the approximate one.

    It solves cos z = sin φ sin δ + cos φ cos δ cos t exactly. `series` are the textbook's terms,
    which the working shows beside it.
    """
    first, second = triangle.latitudes_from(sights.hour_angle, sights.dec, sights.zenith)
    return Solved(
        "latitude",
        sights.index[:, None],
        np.where(np.abs(first - approximate) < np.abs(second - approximate), first, second),
        (Step("z", "angle", sights.zenith), Step("t", "hours", sights.hour_angle), *series),
        dilution=1 / (np.abs(cos(sights.azimuth)) + 1e-12),
        weakness=N_("near the prime vertical the altitude hardly changes with the latitude"),
    )
