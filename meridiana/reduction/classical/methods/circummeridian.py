"""Latitude from timed altitudes either side of a transit (Roque II.3; Guzmán Cortés IV.2)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.hour_angle import timed_latitude
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere.angles import Floats, cos, sin, tan, wrap180
from meridiana.sphere.arrays import members


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    s = sights
    # Below the pole, δ becomes 180° − δ and the hour angle counts from there.
    dec = np.where(np.abs(s.hour_angle) > 90, np.sign(s.dec) * 180 - s.dec, s.dec)
    t, meridian = wrap180(2 * s.hour_angle) / 2, np.abs(latitude - dec)
    b = cos(latitude) * cos(dec) / sin(meridian)
    first = -b * np.degrees(2 * sin(t / 2) ** 2)
    second = b**2 * np.degrees(2 * sin(t / 2) ** 4) / tan(meridian)
    steps = [
        Step("−Bm", "arcsec", first),
        Step("B²n cot ζ", "arcsec", second),
        Step(
            N_("by the series"),
            "angle",
            dec + np.sign(latitude - dec) * (s.zenith + first + second),
        ),
    ]
    if np.isfinite(culmination := _two_altitudes(s, t)).any():
        steps.append(
            Step(N_("by two altitudes"), "angle", dec + np.sign(latitude - dec) * culmination)
        )
    yield timed_latitude(s, latitude, *steps)


def _two_altitudes(s: Sights, t: Floats) -> Floats:
    """Roque's meridian zenith distance, for each set of two at unlike hour angles."""
    found = np.full(len(s), np.nan)
    for rows in (rows for rows in members(s.set) if len(rows) == 2):
        (z1, z2), (p1, p2) = s.zenith[rows], t[rows] ** 2
        if max(p1, p2) > 2 * min(p1, p2) and s.face[rows[0]] == s.face[rows[1]]:
            found[rows] = (z1 + z2) / 2 + (z1 - z2) / 2 * (p2 + p1) / (p2 - p1)
    return found
