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
    """The latitude and the correction to the hour angle, in degrees, from each set.

    Every star of a set is at one unknown zenith distance z, so each gives an equation in φ, Δt and
    z:

        cos z = sin φ sin δ + cos φ cos δ cos (t + Δt)

    They are solved by least squares, in the linear form dz = −cos A dφ − cos φ sin A dt.

    Source: Roque's introduction recommends the method, as that of Gauss and Cagnoli, but does not
    give its equation, which is the triangle's cosine rule.
    """
    free = [k for k, quantity in enumerate(_QUANTITIES) if quantity in wanted] + [2]
    timed = np.where(np.isfinite(sights.clock_hour_angle), sights.set, -1)
    sets = [rows for rows in members(timed) if len(rows) >= len(free)]
    if not sets:
        return
    solutions = [_solve(sights.take(rows), latitude, free) for rows in sets]
    values, dilutions, scatter = (floats(part) for part in zip(*solutions, strict=True))
    steps = (
        Step(N_("true altitude"), "angle", 90 - values[:, 2]),
        Step(N_("scatter"), "arcsec", scatter),
    )
    for k in free[:-1]:
        sigma = float(scatter[0] * dilutions[0, k]) if len(sets) == 1 and scatter[0] > 0 else None
        yield Solved(
            _QUANTITIES[k],
            [sights.index[rows] for rows in sets],
            values[:, k],
            steps,
            dilution=dilutions[:, k] * (cos(latitude) if k else 1),
            weakness=N_("these stars are bunched in azimuth; spread them round the horizon"),
            sigma=sigma,
        )


def _solve(sights: Sights, latitude: float, free: list[int]) -> tuple[Floats, Floats, float]:
    """φ, Δt and z in degrees; their dilutions of precision; and the scatter, NaN if none shows."""
    correction = wrap180(sights.hour_angle - sights.clock_hour_angle)[0]
    values = floats([latitude, correction, sights.zenith_distance.mean()])
    z_offsets = sights.zenith - sights.zenith.mean()
    dilutions = np.zeros(3)
    for _step in range(4):
        azimuth, zenith = triangle.horizontal(
            values[0], sights.clock_hour_angle + values[1], sights.dec
        )
        design = np.stack(
            [-cos(azimuth), -cos(latitude) * sin(azimuth), -np.ones(len(sights))], axis=1
        )
        misclosure = values[2] + z_offsets - zenith
        if (cofactors := covariance(design.T @ design, free)) is None:
            return np.full(3, np.nan), dilutions, np.nan
        values[free] += cofactors @ design[:, free].T @ misclosure
        dilutions[free] = np.sqrt(np.diag(cofactors))
    freedom = len(sights) - len(free)
    scatter = float(np.sqrt((misclosure**2).sum() / freedom)) if freedom else np.nan
    return values, dilutions, scatter
