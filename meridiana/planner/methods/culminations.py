"""The methods that work in the meridian: transit, meridian-pair and circummeridian."""

import numpy as np

from meridiana.planner.close_pairs import close_pairs
from meridiana.planner.options import Options, Passages, grouped
from meridiana.planner.scene import Scene
from meridiana.sphere.angles import Ints, Number, cos

_LOWEST_PAIR = 70.0
_PAIR_ALIKE = 5.0
_LONGEST_WAIT_S = 1200
_SERIES_S = 1800
_LONGEST_SERIES = 12
_SERIES_LEAST_ZENITH = 15.0


def _upper(scene: Scene, which: Ints) -> Passages:
    return scene.events(which, lambda dec: 0.0)


def _both(scene: Scene, which: Ints) -> Passages:
    # Only a circumpolar star shows its lower culmination.
    lower = scene.events(
        which, lambda dec: np.where(np.abs(dec + scene.latitude) > 90, 180, np.nan)
    )
    return scene.admit(Passages.joined([_upper(scene, which), lower]))


def transits(scene: Scene) -> Options:
    found = _both(scene, scene.everyone)
    return grouped("transit", [found], strong=found.zenith_distance > 3)


def meridian_pairs(scene: Scene) -> Options:
    """Sterneck: a northern and a southern star at like zenith distances, in one face."""
    found = _both(scene, scene.without_sun)
    found = found.take(found.zenith_distance < _LOWEST_PAIR)
    return grouped(
        "meridian-pair", north_and_south(found, _PAIR_ALIKE, _LONGEST_WAIT_S, scene.pace)
    )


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


def circummeridians(scene: Scene) -> Options:
    """A series across the transit: two in one face, two in the other, and so on."""
    found = _upper(scene, scene.everyone)
    found = found.take(found.zenith_distance > _SERIES_LEAST_ZENITH)
    step = max(scene.step_s, _SERIES_S // _LONGEST_SERIES)
    room = min(_SERIES_S, (scene.span.end - scene.span.start) * 0.8)
    count = max(2, int(room / step) // 2 * 2)
    offsets = (np.arange(count) - (count - 1) / 2) * step
    series = [scene.at(found.which, found.instant + offset) for offset in offsets]
    faces: list[Number] = [1.0 if k % 4 in (0, 3) else -1.0 for k in range(count)]
    return scene.admit(grouped("circummeridian", series, faces))
