"""Azimuth and hour angle from an altitude (del Viso and Morra; Roque I.3; Guzmán Cortés V)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import cos, sin, wrap180, wrap360


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    s = sights.take(np.isfinite(sights.direction))
    azimuth = wrap360(-s.west * triangle.azimuth_at(latitude, s.dec, s.zenith))
    turn = triangle.parallactic_angle(latitude, s.fitted_hour_angle, s.dec)
    yield Solved(
        "orientation",
        s.index[:, None],
        azimuth - s.direction,
        (Step("z", "angle", s.zenith), Step("A", "azimuth", azimuth)),
        gain=np.abs(cos(turn) / (sin(turn) * sin(s.zenith) + 1e-12)),
        weakness=N_(
            "near the meridian (the Sun near noon) or the zenith, the altitude hardly tells the "
            "azimuth; observe nearer the prime vertical, or use the hour-angle method"
        ),
    )

    s = sights.take(np.isfinite(sights.clock_hour_angle))
    hour_angle = s.west * triangle.hour_angle_at(latitude, s.dec, s.zenith)
    yield Solved(
        "hour angle",
        s.index[:, None],
        wrap180(hour_angle - s.clock_hour_angle),
        (
            Step("z", "angle", s.zenith),
            Step("t", "hours", hour_angle),
            Step(N_("t by the clock"), "hours", s.clock_hour_angle),
        ),
        gain=1 / (np.abs(sin(s.azimuth)) + 1e-12),
        weakness=N_("near the meridian the altitude hardly changes with the time"),
    )
