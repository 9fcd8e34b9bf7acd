"""Zinger's pairs: an eastern and a western star at one altitude."""

import numpy as np

from meridiana.planner.candidates import Candidates, Passages, grouped
from meridiana.planner.close_pairs import close_pairs
from meridiana.planner.night_sky import NightSky
from meridiana.sphere import triangle
from meridiana.sphere.angles import SIDEREAL_RATE, cos, sin, wrap180

# From each star to the pair's moment: eight minutes to turn and find the second.
_HALF_WAIT_S = 240.0
_NEAR_PRIME_VERTICAL = 0.82  # the least |sin A|: within 35° of the prime vertical
_MARGIN = 45.0  # degrees of hour angle by which unlike declinations can move a pair's moment
_NEWTON_STEPS = 3  # to refine the moment with the apparent places of that very moment
_EQUAL_ZENITH = 1e-5  # degrees (0.04″) within which the two zenith distances count as equal


def find(sky: NightSky) -> Candidates:
    """Pairs of an eastern and a western star that reach one altitude eight minutes apart.

    The pair's moment is near the sidereal time ½ (α east + α west), and the eastern star comes
    first. Guzmán Cortés (1997), III.6.2, wants the declinations within 2° of each other and each
    right ascension within 2 h of that time: the defaults of `pair_degrees` and `pair_hours`. He
    also wants δ near φ, for which nearness to the prime vertical stands here.
    """
    pairs = [_zinger(sky, middle) for middle in sky.day_middles()]
    east, west = (Passages.joined([pair[k] for pair in pairs]) for k in (0, 1))
    strong = np.minimum(sin(east.azimuth), -sin(west.azimuth)) > _NEAR_PRIME_VERTICAL
    return sky.admit(grouped([east, west], strong=strong))


def _zinger(sky: NightSky, middle: float) -> tuple[Passages, Passages]:
    """The eastern and the western passages of the pairs in the sidereal day about `middle`."""
    request, latitude = sky.request, sky.latitude
    stars = sky.at(sky.without_sun, np.full(len(sky.without_sun), middle))
    stars = stars.take(np.abs(stars.declination - latitude) < request.limits.max_zenith + 1)
    t, dec = stars.hour_angle, stars.declination
    t_unwrapped = np.concatenate([t, t + 360])
    i, j = close_pairs(
        dec,
        np.tile(dec, 2),
        request.pair_degrees,
        t + 1e-6,
        t + 30 * request.pair_hours,
        t_unwrapped,
    )
    half_ra_difference, centre = (t_unwrapped[j] - t[i]) / 2, wrap180(-(t_unwrapped[j] + t[i]) / 2)
    near = np.abs(centre) < (sky.span.end - sky.span.start) * SIDEREAL_RATE / 2 + _MARGIN
    i = i[near]
    j = j[near] % max(len(t), 1)
    half_ra_difference = half_ra_difference[near]
    centre = centre[near]

    # At hour angles x − H and x + H, where H is `half_arc`, the two altitudes are equal if
    # cos φ (a cos x + b sin x) = sin φ (sin δ west − sin δ east).
    half_wait_s = max(_HALF_WAIT_S, sky.pace / 2 + 0.01)
    half_arc = half_ra_difference + half_wait_s * SIDEREAL_RATE
    a, b = (cos(dec[i]) - cos(dec[j])) * cos(half_arc), (cos(dec[i]) + cos(dec[j])) * sin(half_arc)
    roots = triangle.both_roots(
        a * cos(latitude), b * cos(latitude), sin(latitude) * (sin(dec[j]) - sin(dec[i]))
    )
    x = np.where(np.abs(roots[0]) < np.abs(roots[1]), *roots)
    real = np.abs(x) < half_arc  # the first star is still east, and the second already west
    which = (stars.which[i[real]], stars.which[j[real]])
    moment = middle + (centre + x)[real] / SIDEREAL_RATE
    for _step in range(_NEWTON_STEPS):
        east, west = sky.at(which[0], moment - half_wait_s), sky.at(which[1], moment + half_wait_s)
        closing_rate = SIDEREAL_RATE * cos(latitude) * (sin(east.azimuth) - sin(west.azimuth))
        moment = moment + np.clip(
            (east.zenith_distance - west.zenith_distance) / closing_rate, -60, 60
        )
    converged = np.abs(east.zenith_distance - west.zenith_distance) < _EQUAL_ZENITH
    return east.take(converged), west.take(converged)
