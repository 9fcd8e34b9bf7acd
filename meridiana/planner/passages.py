"""Kinds of passage that several methods are made of."""

import numpy as np

from meridiana.planner.candidates import Candidates, Passages, grouped
from meridiana.planner.close_pairs import close_pairs
from meridiana.planner.effort import both_faces
from meridiana.planner.night_sky import NightSky
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Ints, Number, cos

LEAST_ZENITH_FOR_AZIMUTH = 20.0
"""Degrees. A tilt moves a direction by cot z times itself: nearly threefold at this limit."""

_DECLINATION_CHANGE = 8.0  # degrees: more than even the Moon's in a day


def visits(sky: NightSky, which: Ints, least_zenith: float, limit: str = "") -> Candidates:
    """A visit in both faces to each of those targets, at each moment when one could begin.

    `least_zenith` is the zenith distance to keep, in degrees, and `limit` its name for the user.
    """
    request, off_zenith = sky.request, sky.zenith_constraint(least_zenith, limit)
    first = sky.admit(sky.slots(which), off_zenith)
    seconds, faces = both_faces(request.instrument, sky.repeats)
    pointings = [
        first,
        *(sky.at(first.which, first.instant + offset_s) for offset_s in seconds[1:]),
    ]
    return sky.admit(grouped(pointings, faces.tolist(), any_time=True), off_zenith)


def upper_culminations(sky: NightSky, which: Ints) -> Passages:
    """The passages of those targets at hour angle 0, whether or not the limits allow them."""
    return sky.events(which, lambda dec: 0.0)


def culminations(sky: NightSky, which: Ints) -> Passages:
    """The upper and lower culminations of those targets that the limits allow."""
    upper = upper_culminations(sky, which)
    # Only a circumpolar star shows its lower culmination.
    high = upper.which[np.abs(upper.declination + sky.latitude) > 90 - _DECLINATION_CHANGE]
    lower = sky.events(
        which[np.isin(which, high)],
        lambda dec: np.where(np.abs(dec + sky.latitude) > 90, 180, np.nan),
    )
    return sky.admit(Passages.joined([upper, lower]))


def north_and_south(
    passages: Passages, z_tolerance: float, wait_s: float, pace_s: float
) -> list[Passages]:
    """Pairs of a northern and a southern passage, as the earlier passages and the later ones.

    Their zenith distances differ by at most `z_tolerance` degrees, and their instants by `pace_s`
    to `wait_s` seconds.
    """
    north, south = (np.flatnonzero(side * cos(passages.azimuth) > 0) for side in (1, -1))
    z, instant = passages.zenith_distance, passages.instant
    i, j = close_pairs(
        z[north],
        z[south],
        z_tolerance,
        instant[north] - wait_s,
        instant[north] + wait_s,
        instant[south],
    )
    return in_turn(passages, north[i], south[j], pace_s)


def in_turn(passages: Passages, i: Ints, j: Ints, pace_s: float) -> list[Passages]:
    """Those pairs of rows (i, j) that are at least `pace_s` apart, with the earlier star first."""
    wait_s = passages.instant[j] - passages.instant[i]
    feasible = (np.abs(wait_s) >= pace_s) & (passages.which[i] != passages.which[j])
    first, second = np.where(wait_s > 0, [i, j], [j, i])[:, feasible]
    return [passages.take(first), passages.take(second)]


def at_altitude(latitude: float, side: int, true_z: Number, dec: Floats) -> Floats:
    """The hour angle, in degrees, at a true zenith distance; `side` is −1 east and +1 west.

    cos t = (cos z − sin φ sin δ) / (cos φ cos δ)
    """
    return side * triangle.hour_angle_at(latitude, dec, true_z)
