"""Kinds of passage that several methods are made of."""

import numpy as np

from meridiana.planner.candidates import Candidates, Passages, grouped
from meridiana.planner.close_pairs import close_pairs
from meridiana.planner.effort import both_faces
from meridiana.planner.night_sky import NightSky
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Ints, Number, cos

LEAST_FOR_AZIMUTH = 20.0
"""Degrees from the zenith. Closer in, an error of the level moves a direction threefold."""


def visits(sky: NightSky, which: Ints, least: float, limit: str = "") -> Candidates:
    """`least` is the zenith distance to keep, and `limit` its name."""
    request, clear = sky.request, sky.clear(least, limit)
    first = sky.admit(sky.slots(which), clear)
    seconds, faces = both_faces(request.instrument, sky.repeats)
    pointings = [first, *(sky.at(first.which, first.instant + later) for later in seconds[1:])]
    return sky.admit(grouped(pointings, faces.tolist(), any_time=True), clear)


def upper_culminations(sky: NightSky, which: Ints) -> Passages:
    return sky.events(which, lambda dec: 0.0)


def culminations(sky: NightSky, which: Ints) -> Passages:
    # Only a circumpolar star shows its lower culmination.
    lower = sky.events(which, lambda dec: np.where(np.abs(dec + sky.latitude) > 90, 180, np.nan))
    return sky.admit(Passages.joined([upper_culminations(sky, which), lower]))


def north_and_south(found: Passages, alike: float, wait_s: float, pace: float) -> list[Passages]:
    """Pairs across the zenith, as the earlier passages and the later ones."""
    north, south = (np.flatnonzero(side * cos(found.azimuth) > 0) for side in (1, -1))
    z, instant = found.zenith_distance, found.instant
    i, j = close_pairs(
        z[north], z[south], alike, instant[north] - wait_s, instant[north] + wait_s, instant[south]
    )
    return in_turn(found, north[i], south[j], pace)


def in_turn(found: Passages, one: Ints, other: Ints, pace: float) -> list[Passages]:
    """The pairs that leave the observer time between them, each with its earlier star first."""
    wait = found.instant[other] - found.instant[one]
    feasible = (np.abs(wait) >= pace) & (found.which[one] != found.which[other])
    first, second = np.where(wait > 0, [one, other], [other, one])[:, feasible]
    return [found.take(first), found.take(second)]


def at_altitude(latitude: float, side: int, true: Number, dec: Floats) -> Floats:
    return side * triangle.hour_angle_at(latitude, dec, true)
