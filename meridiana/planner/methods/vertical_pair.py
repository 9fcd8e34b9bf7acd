"""Two stars in one vertical plane, by the rules of Enrich and Braña Villamil."""

from functools import partial

import numpy as np

from meridiana.planner.candidates import Candidates, Passages, grouped, together
from meridiana.planner.close_pairs import close_pairs
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import in_turn, north_and_south
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Number, cos, sin, wrap180

# The paper's rules, in degrees. It gives no number for LATITUDE_ZENITH, only that z be small.
LATITUDE_PLANES = 15.0  # from the meridian, at the most
LATITUDE_ZENITH = 40.0  # the greatest zenith distance of a star for the latitude
AZIMUTH_PLANES = (32.0, 42.0)  # from the meridian, where the error is least (its figure 4)
AZIMUTH_ZENITH = 15.0  # the greatest zenith distance of the high star (figure 2)
PAST_ELONGATION = (7.5, 30.0)  # of hour angle, from elongation toward the horizon (figure 3)

_Z_TOLERANCE = 10.0  # degrees: trades how well the refraction cancels against the number of pairs
_LEAST_ZENITH = 5.0  # degrees; closer in, a star crosses the planes of a series in seconds
_LONGEST_WAIT_S = 2400  # trades the time that the circle stays clamped against the number of pairs
_MOST_PAIRS_A_PLANE = 2000  # bounds the run time with a deep catalogue
_SPACING = 40 / 60  # degrees between the planes of a series, as in the paper's observation 6
# Degrees from the meridian: the planes that are tried when the user names none.
_USUAL_LATITUDE_PLANES = (-12.0, -6.0, 0.0, 6.0, 12.0)
_USUAL_AZIMUTH_PLANES = (-41.0, -39.0, -37.0, -35.0, -33.0, 33.0, 35.0, 37.0, 39.0, 41.0)
_LEAST_DIVISOR = 0.3  # of sin(z₁ ± z₂), by which both formulas of the method divide
_STEADY_ZENITH = 1  # degrees; closer in, a star's azimuth changes too fast to be set


def find(sky: NightSky) -> Candidates:
    """Pairs of stars that cross one vertical plane, for the latitude or for an azimuth.

    The rules are from the section "Método operativo" of Enrich and Braña Villamil. For the
    latitude, the plane is within 15° of the meridian, with one star north and one south of the
    zenith at small and like zenith distances. One pair may serve several planes, half of them in
    each face.

    For an azimuth, the plane is 32° to 42° from the meridian. One star is within 15° of the zenith,
    and the other is a circumpolar star 30 min to 2 h from elongation, toward the horizon.
    """
    request, parts = sky.request, []
    wanted = set(request.goals) & {"latitude", "azimuth"} or {"latitude", "azimuth"}
    planes = dict.fromkeys(round(from_meridian(azimuth), 9) for azimuth in request.planes) or [
        *(_USUAL_LATITUDE_PLANES if "latitude" in wanted else ()),
        *(_USUAL_AZIMUTH_PLANES if "azimuth" in wanted else ()),
    ]
    for plane in planes:
        crossings = sky.admit(crossings_of(sky, plane))
        if abs(plane) > LATITUDE_PLANES:
            parts.append(_in_planes([_quickest(sky, _for_azimuth(sky, crossings))], [1.0], True))
            continue
        crossings = crossings.take(crossings.zenith_distance <= LATITUDE_ZENITH)
        pair = _quickest(sky, north_and_south(crossings, _Z_TOLERANCE, _LONGEST_WAIT_S, sky.pace))
        parts.append(_in_planes([pair], [1.0]))
        if not (request.planes or request.list_all):
            parts += [_series(sky, pair, plane, count) for count in (2, 4, 6)]
    return together(parts)


def _quickest(sky: NightSky, pair: list[Passages]) -> list[Passages]:
    """The pairs with the shortest waits: a program has no use for all of a deep catalogue's."""
    if sky.request.list_all:
        return pair
    quickest = np.sort(
        np.argsort(pair[1].instant - pair[0].instant, kind="stable")[:_MOST_PAIRS_A_PLANE]
    )
    return [passages.take(quickest) for passages in pair]


def from_meridian(azimuth: float) -> float:
    """The angle of a vertical plane with the meridian, in degrees within ±90°, clockwise."""
    return float(wrap180(2 * azimuth)) / 2


def _hour_angle(latitude: float, plane: Number, root: int, dec: Floats) -> Floats:
    """The hour angle at which a declination crosses the plane: the first `root`, or the second."""
    z = triangle.vertical_crossings(latitude, dec, plane)[root]
    return triangle.equatorial(latitude, plane, np.where(np.abs(z) < 90, z, np.nan))[0]


def crossings_of(sky: NightSky, plane: float) -> Passages:
    """Each passage through a vertical plane, on either side of the zenith, with no limits."""
    roots = (partial(_hour_angle, sky.latitude, plane, root) for root in (0, 1))
    return Passages.joined([sky.events(sky.without_sun, root) for root in roots])


def _for_azimuth(sky: NightSky, crossings: Passages) -> list[Passages]:
    """A circumpolar star between its elongation and the horizon, with one near the zenith."""
    past_t = (
        np.abs(crossings.hour_angle) - triangle.elongation(sky.latitude, crossings.declination)[0]
    )
    low = np.flatnonzero((past_t >= PAST_ELONGATION[0]) & (past_t <= PAST_ELONGATION[1]))
    high = np.flatnonzero(crossings.zenith_distance <= AZIMUTH_ZENITH)
    instant, wait_s = crossings.instant, _LONGEST_WAIT_S
    i, j = close_pairs(
        np.zeros(len(low)),
        np.zeros(len(high)),
        1,
        instant[low] - wait_s,
        instant[low] + wait_s,
        instant[high],
    )
    return in_turn(crossings, low[i], high[j], sky.pace)


def _in_planes(
    pairs: list[list[Passages]], faces: list[float], for_azimuth: bool = False
) -> Candidates:
    """A set for each plane. The telescope plunges for a star beyond the zenith."""
    firsts, seconds = ([pair[k] for pair in pairs] for k in (0, 1))
    plunge = np.sign(cos(firsts[0].azimuth - seconds[0].azimuth))
    divisor = np.abs(sin(firsts[0].zenith_distance - plunge * seconds[0].zenith_distance))
    all_faces: list[Number] = [*faces, *(face * plunge for face in faces)]
    sets = 2 * list(range(len(pairs)))
    steady = np.minimum(firsts[0].zenith_distance, seconds[0].zenith_distance) > _STEADY_ZENITH
    strong = (divisor > _LEAST_DIVISOR) & steady
    return grouped(firsts + seconds, all_faces, sets, strong=strong, gives_azimuth=for_azimuth)


def _series(sky: NightSky, pair: list[Passages], centre: float, count: int) -> Candidates:
    """One pair through several planes a multiple of 40′ apart, half of them in each face."""
    seconds_per_degree = [
        240
        * sin(star.zenith_distance)
        / np.abs(triangle.drift(sky.latitude, star.azimuth, star.zenith_distance)[0])
        for star in pair
    ]
    spacing = _SPACING * np.ceil(sky.pace / np.minimum(*seconds_per_degree) / _SPACING)
    duration_s = (count - 1) * spacing * np.maximum(*seconds_per_degree) + sky.pace
    fits = (abs(centre) + spacing * (count - 1) / 2 <= LATITUDE_PLANES) & (
        duration_s < pair[1].instant - pair[0].instant
    )
    fits &= np.minimum(pair[0].zenith_distance, pair[1].zenith_distance) > _LEAST_ZENITH
    pair, spacing = [star.take(fits) for star in pair], spacing[fits]

    def crossing(star: Passages, plane: Floats) -> Passages:
        def nearest(dec: Floats) -> Floats:
            t1, t2 = (_hour_angle(sky.latitude, plane, root, dec) for root in (0, 1))
            farther = np.abs(wrap180(t1 - star.hour_angle)) > np.abs(wrap180(t2 - star.hour_angle))
            return np.where(farther | np.isnan(t1), t2, t1)

        return sky.near(star.which, star.instant, nearest)

    planes = [centre + spacing * (k - (count - 1) / 2) for k in range(count)]
    faces = [1.0] * (count // 2) + [-1.0] * (count // 2)
    pairs = [[crossing(star, plane) for star in pair] for plane in planes]
    series = _in_planes(pairs, faces)
    waits_s = np.array([second.instant - first.instant for first, second in pairs])
    gaps = np.diff(np.sort(series.instant.reshape(-1, 2 * count)), axis=1)
    feasible = (gaps >= sky.pace).all(axis=1) & (waits_s <= _LONGEST_WAIT_S).all(axis=0)
    return sky.admit(series.where_all(np.repeat(feasible, 2 * count)))
