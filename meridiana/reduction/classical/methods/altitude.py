"""Azimuth and hour angle from a single altitude."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import cos, sin, wrap180, wrap360


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """The circle's orientation and the correction to the hour angle, in degrees, from each sight.

        cos A = (sin δ − sin φ cos z) / (cos φ sin z)
        cos t = (cos z − sin φ sin δ) / (cos φ cos δ)

    The side of the meridian gives the signs of A and t. The dilution of precision is |cot q| / sin
    z for the azimuth, q being the parallactic angle, and 1 / |sin A| for the hour angle on the sky.

    Sources: del Viso and Morra, section 1; Roque I.3; Guzmán Cortés III.6.1 and V.1.
    """
    directed = sights.take(np.isfinite(sights.direction))
    azimuth = wrap360(-directed.west * triangle.azimuth_at(latitude, directed.dec, directed.zenith))
    parallactic = triangle.parallactic_angle(latitude, directed.fitted_hour_angle, directed.dec)
    yield Solved(
        "orientation",
        directed.index[:, None],
        azimuth - directed.direction,
        (Step("z", "angle", directed.zenith), Step("A", "azimuth", azimuth)),
        dilution=np.abs(cos(parallactic) / (sin(parallactic) * sin(directed.zenith) + 1e-12)),
        weakness=N_(
            "near the meridian (the Sun near noon) or the zenith, the altitude hardly tells the "
            "azimuth; observe nearer the prime vertical, or use the hour-angle method"
        ),
    )

    timed = sights.take(np.isfinite(sights.clock_hour_angle))
    hour_angle = timed.west * triangle.hour_angle_at(latitude, timed.dec, timed.zenith)
    yield Solved(
        "hour angle",
        timed.index[:, None],
        wrap180(hour_angle - timed.clock_hour_angle),
        (
            Step("z", "angle", timed.zenith),
            Step("t", "hours", hour_angle),
            Step(N_("t by the clock"), "hours", timed.clock_hour_angle),
        ),
        dilution=1 / (np.abs(sin(timed.azimuth)) + 1e-12),
        weakness=N_("near the meridian the altitude hardly changes with the time"),
    )
