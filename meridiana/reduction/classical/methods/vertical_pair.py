"""Latitude and azimuth from two stars in one vertical plane."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.pairing import pairs
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere.angles import acos, asin, cos, sin, wrap180, wrap360


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """A latitude and the circle's orientation, in degrees, from each pair.

        sin φ = (sin δ₁ sin z₂ + sin δ₂ sin z₁) / sin (z₁ + z₂)
        cos A = (cos z₂ sin δ₁ − cos z₁ sin δ₂) / (cos φ sin (z₁ + z₂))

    Star 1 is the lower, and A is its azimuth from north. z₂ is negative if both stars are on one
    side of the zenith. Neither equation needs the time.

    Source: Enrich and Braña Villamil, equations 3 and 4.
    """
    # The lower star defines the plane, since an azimuth means little near the zenith.
    first, second, rows = pairs(sights, sights.target, 2 * sights.direction)
    swap = np.arange(len(first)) + len(first) * (first.zenith < second.zenith)
    both = Sights.joined([first, second])
    lower, upper = both.take(swap), both.take((swap + len(first)) % max(len(both), 1))

    turn = wrap180(upper.direction - lower.direction)
    beyond = np.abs(turn) > 90
    z1, z2 = lower.zenith, np.where(beyond, upper.zenith, -upper.zenith)
    # What is left of `turn` takes the second star out of the plane; this puts it back.
    out_of_plane = cos(lower.azimuth + turn) - cos(lower.azimuth + 180 * beyond)
    sin_dec1 = sin(lower.dec)
    sin_dec2 = sin(upper.dec) - cos(latitude) * sin(upper.zenith) * out_of_plane
    steps = (Step("z₁", "angle", z1), Step("z₂", "angle", z2))
    sin_arc = sin(z1 + z2) + 1e-15

    yield Solved(
        "latitude",
        rows,
        asin((sin_dec1 * sin(z2) + sin_dec2 * sin(z1)) / sin_arc),
        (*steps, Step("δ₁", "angle", lower.dec), Step("δ₂", "angle", upper.dec)),
        dilution=np.hypot(sin(z1), sin(z2)) / np.abs(sin_arc * cos(lower.azimuth)),
        weakness=N_("this plane is far from the meridian, or its two stars are too close together"),
    )

    cos_azimuth = (cos(z2) * sin_dec1 - cos(z1) * sin_dec2) / (cos(latitude) * sin_arc)
    azimuth = wrap360(-lower.west * acos(cos_azimuth))
    yield Solved(
        "orientation",
        rows,
        azimuth - lower.direction,
        (*steps, Step("A", "azimuth", azimuth)),
        dilution=np.abs(cos(lower.azimuth) / (sin(lower.azimuth) * sin_arc + 1e-12))
        * np.hypot(cos(z1), cos(z2)),
        weakness=N_(
            "a vertical pair almost in the meridian hardly tells the azimuth; use a plane 32° to "
            "42° from it"
        ),
    )
