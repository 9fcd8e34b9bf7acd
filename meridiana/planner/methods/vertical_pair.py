"""Two stars in one vertical plane, by the rules of Enrich and Braña Villamil."""

from functools import partial

import numpy as np

from meridiana.planner.candidates import Candidates, Passages, grouped, together
from meridiana.planner.close_pairs import close_pairs
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import in_turn, north_and_south
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Number, cos, sin, wrap180

# Degrees from the meridian, from the zenith, and of hour angle past elongation toward the horizon.
LATITUDE_PLANES = 15.0
LATITUDE_ZENITH = 40.0
AZIMUTH_PLANES = (32.0, 42.0)
AZIMUTH_ZENITH = 15.0
PAST_ELONGATION = (7.5, 30.0)

_ALIKE = 10.0
_LEAST_ZENITH = 5.0  # closer in, a star crosses the planes of a series in seconds
_LONGEST_WAIT_S = 2400
_MOST_PAIRS_A_PLANE = 2000
_SPACING = 40 / 60
_USUAL_LATITUDE_PLANES = (-12.0, -6.0, 0.0, 6.0, 12.0)
_USUAL_AZIMUTH_PLANES = (-41.0, -39.0, -37.0, -35.0, -33.0, 33.0, 35.0, 37.0, 39.0, 41.0)


def find(sky: NightSky) -> Candidates:
    request, parts = sky.request, []
    wanted = set(request.goals) & {"latitude", "azimuth"} or {"latitude", "azimuth"}
    planes = dict.fromkeys(round(from_meridian(azimuth), 9) for azimuth in request.planes) or [
        *_USUAL_LATITUDE_PLANES * ("latitude" in wanted),
        *_USUAL_AZIMUTH_PLANES * ("azimuth" in wanted),
    ]
    for plane in planes:
        found = sky.admit(_crossings(sky, plane))
        if abs(plane) > LATITUDE_PLANES:
            parts.append(_in_planes([_enough(sky, _for_azimuth(sky, found))], [1.0], True))
            continue
        found = found.take(found.zenith_distance <= LATITUDE_ZENITH)
        pair = _enough(sky, north_and_south(found, _ALIKE, _LONGEST_WAIT_S, sky.pace))
        parts.append(_in_planes([pair], [1.0]))
        if not (request.planes or request.list_all):
            parts += [_series(sky, pair, plane, count) for count in (2, 4, 6)]
    return together(parts)


def _enough(sky: NightSky, pair: list[Passages]) -> list[Passages]:
    """A program has no use for every pair of a deep catalogue: keep those that take least time."""
    if sky.request.list_all:
        return pair
    quickest = np.sort(
        np.argsort(pair[1].instant - pair[0].instant, kind="stable")[:_MOST_PAIRS_A_PLANE]
    )
    return [passages.take(quickest) for passages in pair]


def from_meridian(azimuth: float) -> float:
    """A plane's angle with the meridian, within ±90°."""
    return float(wrap180(2 * azimuth)) / 2


def _hour_angle(latitude: float, plane: Number, root: int, dec: Floats) -> Floats:
    z = triangle.vertical_crossings(latitude, dec, plane)[root]
    return triangle.equatorial(latitude, plane, np.where(np.abs(z) < 90, z, np.nan))[0]


def _crossings(sky: NightSky, plane: float) -> Passages:
    roots = (partial(_hour_angle, sky.latitude, plane, root) for root in (0, 1))
    return Passages.joined([sky.events(sky.without_sun, root) for root in roots])


def _for_azimuth(sky: NightSky, found: Passages) -> list[Passages]:
    """A circumpolar star between its elongation and the horizon, with one near the zenith."""
    past = np.abs(found.hour_angle) - triangle.elongation(sky.latitude, found.declination)[0]
    low = np.flatnonzero((past >= PAST_ELONGATION[0]) & (past <= PAST_ELONGATION[1]))
    high = np.flatnonzero(found.zenith_distance <= AZIMUTH_ZENITH)
    instant, wait = found.instant, _LONGEST_WAIT_S
    i, j = close_pairs(
        np.zeros(len(low)),
        np.zeros(len(high)),
        1,
        instant[low] - wait,
        instant[low] + wait,
        instant[high],
    )
    return in_turn(found, low[i], high[j], sky.pace)


def _in_planes(
    pairs: list[list[Passages]], faces: list[float], for_azimuth: bool = False
) -> Candidates:
    """A set for each plane. The telescope plunges for a star beyond the zenith."""
    firsts, seconds = ([pair[k] for pair in pairs] for k in (0, 1))
    plunge = np.sign(cos(firsts[0].azimuth - seconds[0].azimuth))
    apart = np.abs(sin(firsts[0].zenith_distance - plunge * seconds[0].zenith_distance))
    both: list[Number] = [*faces, *(face * plunge for face in faces)]
    sets = 2 * list(range(len(pairs)))
    steady = np.minimum(firsts[0].zenith_distance, seconds[0].zenith_distance) > 1
    strong = (apart > 0.3) & steady
    return grouped(firsts + seconds, both, sets, strong=strong, gives_azimuth=for_azimuth)


def _series(sky: NightSky, pair: list[Passages], centre: float, count: int) -> Candidates:
    """One pair through several planes a multiple of 40′ apart, half of them in each face."""
    seconds_per_degree = [
        240
        * sin(p.zenith_distance)
        / np.abs(triangle.drift(sky.latitude, p.azimuth, p.zenith_distance)[0])
        for p in pair
    ]
    spacing = _SPACING * np.ceil(1.02 * sky.pace / np.minimum(*seconds_per_degree) / _SPACING)
    lasts = (count - 1) * spacing * np.maximum(*seconds_per_degree) + sky.pace
    fits = (abs(centre) + spacing * (count - 1) / 2 <= LATITUDE_PLANES) & (
        lasts < pair[1].instant - pair[0].instant
    )
    fits &= np.minimum(pair[0].zenith_distance, pair[1].zenith_distance) > _LEAST_ZENITH
    pair, spacing = [p.take(fits) for p in pair], spacing[fits]

    def crossing(p: Passages, plane: Floats) -> Passages:
        def nearest(dec: Floats) -> Floats:
            one, other = (_hour_angle(sky.latitude, plane, root, dec) for root in (0, 1))
            farther = np.abs(wrap180(one - p.hour_angle)) > np.abs(wrap180(other - p.hour_angle))
            return np.where(farther | np.isnan(one), other, one)

        return sky.near(p.which, p.instant, nearest)

    planes = [centre + spacing * (k - (count - 1) / 2) for k in range(count)]
    faces = [1.0] * (count // 2) + [-1.0] * (count // 2)
    series = _in_planes([[crossing(p, plane) for p in pair] for plane in planes], faces)
    gaps = np.diff(np.sort(series.instant.reshape(-1, 2 * count)), axis=1)
    unhurried = np.repeat((gaps >= sky.pace).all(axis=1), 2 * count)
    return sky.admit(series.where_all(unhurried))
