"""Azimuth from a timed direction, and latitude from a timed altitude (Roque II.4 and II.6)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import atan2, cos, sin


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    yield timed_azimuth(sights.take(np.isfinite(sights.direction)), latitude)
    s = sights.take(np.isfinite(sights.zenith))
    auxiliary = atan2(sin(s.dec), cos(s.dec) * cos(s.hour_angle))
    yield timed_latitude(s, latitude, Step("M", "angle", auxiliary))


def timed_azimuth(s: Sights, latitude: float) -> Solved:
    azimuth, zenith = triangle.horizontal(latitude, s.hour_angle, s.dec)
    return Solved(
        "orientation",
        s.index[:, None],
        azimuth - s.direction,
        (Step("t", "hours", s.hour_angle), Step("A", "azimuth", azimuth)),
        gain=1 / (sin(zenith) + 1e-12),
        weakness=N_(
            "near the zenith a small error of pointing or levelling is a large one of azimuth"
        ),
    )


def timed_latitude(s: Sights, near: float, *series: Step) -> Solved:
    """The exact relation; `series` are the textbook's terms, shown beside it."""
    first, second = triangle.latitudes_from(s.hour_angle, s.dec, s.zenith)
    return Solved(
        "latitude",
        s.index[:, None],
        np.where(np.abs(first - near) < np.abs(second - near), first, second),
        (Step("z", "angle", s.zenith), Step("t", "hours", s.hour_angle), *series),
        gain=1 / (np.abs(cos(s.azimuth)) + 1e-12),
        weakness=N_("near the prime vertical the altitude hardly changes with the latitude"),
    )
