"""Latitude and azimuth from two stars in one vertical plane (Enrich and Braña Villamil)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.pairing import pairs
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere.angles import acos, asin, cos, sin, wrap180, wrap360


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    # The lower star defines the plane, since an azimuth means little near the zenith.
    one, two, rows = pairs(sights, sights.target, 2 * sights.direction)
    swap = np.arange(len(one)) + len(one) * (one.zenith < two.zenith)
    both = Sights.joined([one, two])
    one, two = both.take(swap), both.take((swap + len(one)) % max(len(both), 1))

    turn = wrap180(two.direction - one.direction)
    beyond = np.abs(turn) > 90
    z1, z2 = one.zenith, np.where(beyond, two.zenith, -two.zenith)
    # What is left of `turn` takes the second star out of the plane; this puts it back.
    aside = cos(one.azimuth + turn) - cos(one.azimuth + 180 * beyond)
    sin1, sin2 = sin(one.dec), sin(two.dec) - cos(latitude) * sin(two.zenith) * aside
    steps = (Step("z₁", "angle", z1), Step("z₂", "angle", z2))
    apart = sin(z1 + z2) + 1e-15

    yield Solved(
        "latitude",
        rows,
        asin((sin1 * sin(z2) + sin2 * sin(z1)) / apart),
        (*steps, Step("δ₁", "angle", one.dec), Step("δ₂", "angle", two.dec)),
        gain=np.hypot(sin(z1), sin(z2)) / np.abs(apart * cos(one.azimuth)),
        weakness=N_("this plane is far from the meridian, or its two stars are too close together"),
    )

    cosine = (cos(z2) * sin1 - cos(z1) * sin2) / (cos(latitude) * apart)
    azimuth = wrap360(-one.west * acos(cosine))
    yield Solved(
        "orientation",
        rows,
        azimuth - one.direction,
        (*steps, Step("A", "azimuth", azimuth)),
        gain=np.abs(cos(one.azimuth) / (sin(one.azimuth) * apart + 1e-12))
        * np.hypot(cos(z1), cos(z2)),
        weakness=N_(
            "a vertical pair almost in the meridian hardly tells the azimuth; use a plane 32° to "
            "42° from it"
        ),
    )
