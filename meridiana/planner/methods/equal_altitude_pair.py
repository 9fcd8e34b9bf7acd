"""Zinger's pairs: an eastern and a western star at one altitude."""

import numpy as np

from meridiana.planner.candidates import Candidates, Passages, grouped
from meridiana.planner.close_pairs import close_pairs
from meridiana.planner.night_sky import NightSky
from meridiana.sphere import triangle
from meridiana.sphere.angles import SIDEREAL_RATE, cos, sin, wrap180

_HALF_WAIT_S = 240.0
_NEAR_PRIME_VERTICAL = 0.82  # sin A, 35° from it: what δ near φ is for (Guzmán Cortés III.6.2)
_MARGIN = 45.0  # degrees of hour angle by which unlike declinations can move a pair's moment


def find(sky: NightSky) -> Candidates:
    """The eastern star four minutes before the pair's moment, the western four minutes after."""
    pairs = [_zinger(sky, middle) for middle in sky.middles()]
    east, west = (Passages.joined([pair[k] for pair in pairs]) for k in (0, 1))
    strong = np.minimum(sin(east.azimuth), -sin(west.azimuth)) > _NEAR_PRIME_VERTICAL
    return sky.admit(grouped([east, west], strong=strong))


def _zinger(sky: NightSky, middle: float) -> tuple[Passages, Passages]:
    request, latitude = sky.request, sky.latitude
    now = sky.at(sky.without_sun, np.full(len(sky.without_sun), middle))
    now = now.take(np.abs(now.declination - latitude) < request.limits.max_zenith + 1)
    t, dec = now.hour_angle, now.declination
    later = np.concatenate([t, t + 360])
    i, j = close_pairs(
        dec, np.tile(dec, 2), request.pair_degrees, t + 1e-6, t + 30 * request.pair_hours, later
    )
    half, centre = (later[j] - t[i]) / 2, wrap180(-(later[j] + t[i]) / 2)
    near = np.abs(centre) < (sky.span.end - sky.span.start) * SIDEREAL_RATE / 2 + _MARGIN
    i, j, half, centre = i[near], j[near] % max(len(t), 1), half[near], centre[near]

    # With hour angles x − H and x + H the altitudes are equal where a cos x + b sin x = c.
    wait = max(_HALF_WAIT_S, sky.pace / 2 + 0.01)
    reach = half + wait * SIDEREAL_RATE
    a, b = (cos(dec[i]) - cos(dec[j])) * cos(reach), (cos(dec[i]) + cos(dec[j])) * sin(reach)
    roots = triangle.both_roots(
        a * cos(latitude), b * cos(latitude), sin(latitude) * (sin(dec[j]) - sin(dec[i]))
    )
    x = np.where(np.abs(roots[0]) < np.abs(roots[1]), *roots)
    real = np.abs(x) < reach  # the one is still east, and the other already west
    which, moment = (
        (now.which[i[real]], now.which[j[real]]),
        middle + (centre + x)[real] / SIDEREAL_RATE,
    )
    for _step in range(3):
        east, west = sky.at(which[0], moment - wait), sky.at(which[1], moment + wait)
        closing = SIDEREAL_RATE * cos(latitude) * (sin(east.azimuth) - sin(west.azimuth))
        moment = moment + np.clip((east.zenith_distance - west.zenith_distance) / closing, -60, 60)
    met = np.abs(east.zenith_distance - west.zenith_distance) < 1e-5
    return east.take(met), west.take(met)
