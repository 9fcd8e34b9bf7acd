"""Clock or longitude from an eastern and a western star at one altitude (Zinger's method)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.pairing import pairs
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import Ints, cos, sin, tan, wrap180


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """The correction to the clock's hour angles, in degrees, from each pair of stars.

        ΔT = ½ (αE + αW) − ½ (TE + TW)
             + ½ (δW − δE) (tan φ − tan δ cos t) / sin t + ½ (zW − zE) / (cos φ |sin A|)

    T is the clock's sidereal time, and δ, t and A are the pair's means. The working shows these
    terms; the value itself is exact, from `from_equal_altitudes`.

    Source: Guzmán Cortés III.6.2.
    """
    yield from_equal_altitudes(*pairs(sights, sights.target, sights.zenith), latitude)


def from_equal_altitudes(first: Sights, second: Sights, rows: Ints, latitude: float) -> Solved:
    """The degrees Δt to add to both hour angles of each pair, so that z₁ − z₂ is as read.

    Newton's method solves z(t₁ + Δt) − z(t₂ + Δt) = z₁ − z₂, with dz/dt = −cos φ sin A.
    """
    timed = np.isfinite(first.clock_hour_angle + second.clock_hour_angle)
    first, second, rows = first.take(timed), second.take(timed), rows[timed]
    correction = wrap180(first.hour_angle - first.clock_hour_angle)
    for _step in range(4):
        (azimuth1, z1), (azimuth2, z2) = (
            triangle.horizontal(latitude, sight.clock_hour_angle + correction, sight.dec)
            for sight in (first, second)
        )
        rate = cos(latitude) * (sin(azimuth2) - sin(azimuth1)) + 1e-15
        correction = correction + (first.zenith - second.zenith - z1 + z2) / rate

    t = first.west * (first.clock_hour_angle - second.clock_hour_angle) / 2
    half_dec_difference = first.west * (first.dec - second.dec) / 2  # west less east
    half_z_difference = first.west * (first.zenith - second.zenith) / 2
    mean_dec = (first.dec + second.dec) / 2
    terms = (
        -(first.clock_hour_angle + second.clock_hour_angle) / 2,
        half_dec_difference * (tan(latitude) - tan(mean_dec) * cos(t)) / sin(t),
        half_z_difference / (cos(latitude) * np.abs(sin(azimuth1) - sin(azimuth2)) / 2 + 1e-15),
    )
    labels = "½(αE+αW) − ½(TE+TW)", N_("for δW−δE"), N_("for zW−zE")
    steps = [Step(label, "seconds", term) for label, term in zip(labels, terms, strict=True)]
    return Solved(
        "hour angle",
        rows,
        correction,
        (*steps, Step(N_("by the series"), "seconds", np.sum(terms, axis=0))),
        dilution=2 / (np.abs(sin(azimuth1) - sin(azimuth2)) + 1e-12),
        weakness=N_("the two pointings are not far enough east and west of the meridian"),
    )
