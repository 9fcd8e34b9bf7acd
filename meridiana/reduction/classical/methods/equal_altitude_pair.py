"""Clock or longitude from an eastern and a western star at one altitude (Zinger).

As in Guzmán Cortés III.6.2, but solved exactly; the textbook's terms are shown beside it.
"""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.pairing import pairs
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import Ints, cos, sin, tan, wrap180


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    yield from_equal_altitudes(*pairs(sights, sights.target, sights.zenith), latitude)


def from_equal_altitudes(one: Sights, two: Sights, rows: Ints, latitude: float) -> Solved:
    """The hour angle to add to both, for their zenith distances to differ as they were read."""
    timed = np.isfinite(one.clock_hour_angle + two.clock_hour_angle)
    one, two, rows = one.take(timed), two.take(timed), rows[timed]
    shift = wrap180(one.hour_angle - one.clock_hour_angle)
    for _step in range(4):
        (a1, z1), (a2, z2) = (
            triangle.horizontal(latitude, s.clock_hour_angle + shift, s.dec) for s in (one, two)
        )
        rate = cos(latitude) * (sin(a2) - sin(a1)) + 1e-15
        shift = shift + (one.zenith - two.zenith - z1 + z2) / rate

    half = one.west * (one.clock_hour_angle - two.clock_hour_angle) / 2
    west_less_east = one.west * (one.dec - two.dec) / 2, one.west * (one.zenith - two.zenith) / 2
    terms = (
        -(one.clock_hour_angle + two.clock_hour_angle) / 2,
        west_less_east[0] * (tan(latitude) - tan((one.dec + two.dec) / 2) * cos(half)) / sin(half),
        west_less_east[1] / (cos(latitude) * np.abs(sin(a1) - sin(a2)) / 2 + 1e-15),
    )
    labels = "½(αE+αW) − ½(TE+TW)", N_("for δW−δE"), N_("for zW−zE")
    steps = [Step(label, "seconds", term) for label, term in zip(labels, terms, strict=True)]
    return Solved(
        "hour angle",
        rows,
        shift,
        (*steps, Step(N_("by the series"), "seconds", np.sum(terms, axis=0))),
        gain=2 / (np.abs(sin(a1) - sin(a2)) + 1e-12),
        weakness=N_("the two pointings are not far enough east and west of the meridian"),
    )
