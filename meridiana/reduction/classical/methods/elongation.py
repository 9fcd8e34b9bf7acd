"""Azimuth and latitude from stars at greatest elongation."""

from collections.abc import Iterator

import numpy as np

from meridiana.messages import N_
from meridiana.reduction.classical.methods.protocol import Quantity, Sights, Solved, Step
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Ints, acos, atan2, cos, sin, tan, wrap180
from meridiana.sphere.arrays import members

# Degrees of azimuth between the two stars of four tangents. The solution is singular at no arc;
# this empirical limit gives up close pairs to stay clear of that.
_LEAST_ARC = 5.0


def reduce(sights: Sights, latitude: float, wanted: frozenset[Quantity]) -> Iterator[Solved]:
    """The circle's orientation and, where it can be had, the latitude, in degrees.

    At greatest elongation, with A counted from the star's pole:

        sin A = cos δ / cos φ

    A known latitude gives A from each sight, and a known orientation gives φ. With neither, a pair
    of stars gives both, by `four_tangents`. Each direction is first reduced to the elongation.

    Source: Roque I.2 and II.2.
    """
    pole = np.where(sights.dec < 0, 180.0, 0.0)
    # From the star's pole, clockwise: east of the north pole, west of the south one.
    from_pole = -sights.west * np.sign(sights.dec) * triangle.elongation(latitude, sights.dec)[1]
    to_elongation = wrap180(pole + from_pole - sights.azimuth)
    direction = sights.direction + to_elongation
    paired = _pairs(sights, from_pole) if "latitude" in wanted else np.empty((0, 2), dtype=np.intp)

    if len(paired) and np.isnan(sights.known_orientation).all():
        first, second = paired.T
        arc = wrap180(direction[second] - pole[second] - direction[first] + pole[first])
        signed_cos_dec = np.sign(from_pole) * cos(sights.dec)
        first_from_pole = four_tangents(signed_cos_dec[first], signed_cos_dec[second], arc)
        steps = (
            Step(N_("arc between"), "angle", arc),
            Step("A", "azimuth", pole[first] + first_from_pole),
        )
        yield Solved(
            "orientation",
            sights.index[paired],
            pole[first] + first_from_pole - direction[first],
            steps,
        )
        yield _latitude(sights.index[paired], sights.dec[first], first_from_pole, latitude, steps)
        return
    steps = (
        Step(N_("to elongation"), "arcsec", to_elongation),
        Step("A", "azimuth", pole + from_pole),
    )
    yield Solved("orientation", sights.index[:, None], pole + from_pole - direction, steps)
    if np.isfinite(sights.known_orientation).all():
        azimuth = direction + sights.known_orientation
        steps = (steps[0], Step("A", "azimuth", azimuth))
        yield _latitude(sights.index[:, None], sights.dec, azimuth - pole, latitude, steps)


def four_tangents(cos_first: Floats, cos_second: Floats, arc: Floats) -> Floats:
    """The first star's azimuth from its pole, in degrees clockwise, with no need of the latitude.

    sin A / cos δ is the same for both stars at elongation. Each cos δ has the sign of its star's
    azimuth, and `arc` runs from the first to the second. It solves Roque's relation (I.2) for A:

        tan ½(A−A′) = −tan ½(A+A′) tan ½(δ+δ′) tan ½(δ−δ′)
    """
    return wrap180(2 * atan2(cos_first * sin(arc), cos_second - cos_first * cos(arc))) / 2


def _latitude(
    rows: Ints, dec: Floats, from_pole: Floats, approximate: float, steps: tuple[Step, ...]
) -> Solved:
    """cos φ = cos δ / sin A, in the hemisphere of the approximate latitude."""
    return Solved(
        "latitude",
        rows,
        np.copysign(acos(cos(dec) / np.abs(sin(from_pole))), approximate),
        steps,
        dilution=1 / (np.abs(tan(from_pole) * tan(approximate)) + 1e-12),
        weakness=N_(
            "the azimuth of elongation of a star so near the pole hardly tells the latitude"
        ),
    )


def _pairs(sights: Sights, from_pole: Floats) -> Ints:
    """Pairs of sights for four tangents: east with west, or else the two extremes of one side.

    A named set of unlike stars is paired within itself; the other sights, within their set-up.
    """
    candidates: list[tuple[int, int]] = []
    in_sets = np.zeros(len(sights), dtype=bool)
    for rows in members(np.where(sights.labelled, sights.set, -1)):
        in_sets[rows] = np.ptp(from_pole[rows]) > _LEAST_ARC and len(set(sights.setup[rows])) == 1
    for rows in members(np.where(in_sets, sights.set, sights.set.max() + 1 + sights.setup)):
        sides = [rows[from_pole[rows] < 0], rows[from_pole[rows] >= 0]]
        if not all(map(len, sides)):
            sides = np.array_split(rows[np.argsort(from_pole[rows])], 2)
        count = max(map(len, sides)) if all(map(len, sides)) else 0
        candidates += [
            (sides[0][k % len(sides[0])], sides[1][k % len(sides[1])]) for k in range(count)
        ]
    paired = np.sort(np.array(candidates, dtype=np.intp).reshape(-1, 2), axis=1)
    return paired[np.abs(from_pole[paired[:, 0]] - from_pole[paired[:, 1]]) > _LEAST_ARC]
