"""Latitude, clock and the altitude itself, from three or more stars timed at it (Gauss)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, cos, floats, sin, wrap180
from meridiana.sphere.arrays import members
from meridiana.sphere.least_squares import covariance

_QUANTITIES: tuple[Quantity, Quantity] = ("latitude", "hour angle")


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    free = [k for k, quantity in enumerate(_QUANTITIES) if quantity in wanted] + [2]
    timed = np.where(np.isfinite(sights.clock_hour_angle), sights.set, -1)
    sets = [rows for rows in members(timed) if len(rows) >= len(free)]
    if not sets:
        return
    solutions = [_solve(sights.take(rows), latitude, free) for rows in sets]
    values, gains, scatter = (floats(part) for part in zip(*solutions, strict=True))
    steps = (
        Step(N_("true altitude"), "angle", 90 - values[:, 2]),
        Step(N_("scatter"), "arcsec", scatter),
    )
    for k in free[:-1]:
        sigma = float(scatter[0] * gains[0, k]) if len(sets) == 1 and scatter[0] > 0 else None
        yield Solved(
            _QUANTITIES[k],
            [sights.index[rows] for rows in sets],
            values[:, k],
            steps,
            gain=gains[:, k] * (cos(latitude) if k else 1),
            weakness=N_("these stars are bunched in azimuth; spread them round the horizon"),
            sigma=sigma,
        )


def _solve(s: Sights, latitude: float, free: list[int]) -> tuple[Floats, Floats, float]:
    """Latitude, hour angle and zenith distance; their gains; the scatter, or NaN if none shows."""
    values = floats(
        [latitude, wrap180(s.hour_angle - s.clock_hour_angle)[0], s.zenith_distance.mean()]
    )
    unlike = s.zenith - s.zenith.mean()
    gains = np.zeros(3)
    for _step in range(4):
        azimuth, zenith = triangle.horizontal(values[0], s.clock_hour_angle + values[1], s.dec)
        design = np.stack([-cos(azimuth), -cos(latitude) * sin(azimuth), -np.ones(len(s))], axis=1)
        miss = values[2] + unlike - zenith
        if (inverse := covariance(design.T @ design, free)) is None:
            return np.full(3, np.nan), gains, np.nan
        values[free] += inverse @ design[:, free].T @ miss
        gains[free] = np.sqrt(np.diag(inverse))
    freedom = len(s) - len(free)
    return values, gains, float(np.sqrt((miss**2).sum() / freedom)) if freedom else np.nan
