"""Azimuth and latitude from stars at greatest elongation (Roque I.2 and II.2)."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Ints, acos, atan2, cos, sin, tan, wrap180
from meridiana.sphere.arrays import members

_LEAST_ARC = 5.0  # degrees between the two stars of four tangents


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    s = sights
    pole = np.where(s.dec < 0, 180.0, 0.0)
    # From the star's pole, clockwise: east of the north pole, west of the south one.
    swing = -s.west * np.sign(s.dec) * triangle.elongation(latitude, s.dec)[1]
    to_elongation = wrap180(pole + swing - s.azimuth)
    direction = s.direction + to_elongation
    both = _pairs(s, swing) if "latitude" in wanted else np.empty((0, 2), dtype=np.intp)

    if len(both) and np.isnan(s.known_orientation).all():
        one, two = both.T
        arc = wrap180(direction[two] - pole[two] - direction[one] + pole[one])
        signed = np.sign(swing) * cos(s.dec)
        found = four_tangents(signed[one], signed[two], arc)
        steps = (Step(N_("arc between"), "angle", arc), Step("A", "azimuth", pole[one] + found))
        yield Solved("orientation", s.index[both], pole[one] + found - direction[one], steps)
        yield _latitude(s.index[both], s.dec[one], found, latitude, steps)
        return
    steps = (Step(N_("to elongation"), "arcsec", to_elongation), Step("A", "azimuth", pole + swing))
    yield Solved("orientation", s.index[:, None], pole + swing - direction, steps)
    if np.isfinite(s.known_orientation).all():
        azimuth = direction + s.known_orientation
        steps = (steps[0], Step("A", "azimuth", azimuth))
        yield _latitude(s.index[:, None], s.dec, azimuth - pole, latitude, steps)


def four_tangents(cos_first: Floats, cos_second: Floats, arc: Floats) -> Floats:
    """The first star's azimuth from the pole, from sin A / cos δ being the same for both.

    Each cos δ has the sign of its star's azimuth, and `arc` runs from the first to the second.
    This is tan ½(A−A′) = tan ½(A+A′) tan ½(δ+δ′) tan ½(δ−δ′), solved for A.
    """
    return wrap180(2 * atan2(cos_first * sin(arc), cos_second - cos_first * cos(arc))) / 2


def _latitude(
    rows: Ints, dec: Floats, swing: Floats, near: float, steps: tuple[Step, ...]
) -> Solved:
    return Solved(
        "latitude",
        rows,
        np.copysign(acos(cos(dec) / np.abs(sin(swing))), near),
        steps,
        gain=1 / (np.abs(tan(swing) * tan(near)) + 1e-12),
        weakness=N_(
            "the azimuth of elongation of a star so near the pole hardly tells the latitude"
        ),
    )


def _pairs(s: Sights, swing: Floats) -> Ints:
    """In each set of unlike stars, else in each set-up: east with west, or the two extremes."""
    found: list[tuple[int, int]] = []
    in_sets = np.zeros(len(s), dtype=bool)
    for rows in members(np.where(s.labelled, s.set, -1)):
        in_sets[rows] = np.ptp(swing[rows]) > _LEAST_ARC and len(set(s.setup[rows])) == 1
    for rows in members(np.where(in_sets, s.set, s.set.max() + 1 + s.setup)):
        sides = [rows[swing[rows] < 0], rows[swing[rows] >= 0]]
        if not all(map(len, sides)):
            sides = np.array_split(rows[np.argsort(swing[rows])], 2)
        count = max(map(len, sides)) * all(map(len, sides))
        found += [(sides[0][k % len(sides[0])], sides[1][k % len(sides[1])]) for k in range(count)]
    both = np.sort(np.array(found, dtype=np.intp).reshape(-1, 2), axis=1)
    return both[np.abs(swing[both[:, 0]] - swing[both[:, 1]]) > _LEAST_ARC]
