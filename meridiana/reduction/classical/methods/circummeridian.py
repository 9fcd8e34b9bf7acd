"""Latitude from timed altitudes either side of a transit."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.hour_angle import timed_latitude
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere.angles import Floats, cos, sin, tan, wrap180
from meridiana.sphere.arrays import members

# Of the two squared hour angles. The formula divides by their difference, so it must be large.
_LEAST_RATIO = 2.0


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """A latitude in degrees from each sight, by the exact triangle.

    The working shows beside it the textbook's reduction to the meridian zenith distance ζ:

        ζ = z − B m + B² n cot ζ,   φ = δ ± ζ
        B = cos φ cos δ / sin ζ,   m = 2 sin² ½t,   n = 2 sin⁴ ½t

    Sources: Guzmán Cortés IV.2 for the series; Roque II.3 for a set of two altitudes.
    """
    # Below the pole, δ becomes 180° − δ and the hour angle counts from there.
    below_pole = np.abs(sights.hour_angle) > 90
    dec = np.where(below_pole, np.sign(sights.dec) * 180 - sights.dec, sights.dec)
    t, zeta = wrap180(2 * sights.hour_angle) / 2, np.abs(latitude - dec)
    b = cos(latitude) * cos(dec) / sin(zeta)
    first_term = -b * np.degrees(2 * sin(t / 2) ** 2)
    second_term = b**2 * np.degrees(2 * sin(t / 2) ** 4) / tan(zeta)
    southward, by_series = np.sign(latitude - dec), sights.zenith + first_term + second_term
    steps = [
        Step("−Bm", "arcsec", first_term),
        Step("B²n cot ζ", "arcsec", second_term),
        Step(N_("by the series"), "angle", dec + southward * by_series),
    ]
    if np.isfinite(culmination := _two_altitudes(sights, t)).any():
        steps.append(Step(N_("by two altitudes"), "angle", dec + southward * culmination))
    yield timed_latitude(sights, latitude, *steps)


def _two_altitudes(sights: Sights, t: Floats) -> Floats:
    """The meridian zenith distance from each set of two sights in one face; else NaN.

    ζ = ½ (z₁ + z₂) + ½ (z₁ − z₂) (t₂² + t₁²) / (t₂² − t₁²)
    """
    zeta = np.full(len(sights), np.nan)
    for rows in (rows for rows in members(sights.set) if len(rows) == 2):
        (z1, z2), (square1, square2) = sights.zenith[rows], t[rows] ** 2
        if (
            max(square1, square2) > _LEAST_RATIO * min(square1, square2)
            and sights.face[rows[0]] == sights.face[rows[1]]
        ):
            zeta[rows] = (z1 + z2) / 2 + (z1 - z2) / 2 * (square2 + square1) / (square2 - square1)
    return zeta
