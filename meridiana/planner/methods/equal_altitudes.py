"""The methods that work at one altitude: Zinger's pairs, corresponding altitudes, and Gauss's."""

from functools import partial

import numpy as np

from meridiana.planner.close_pairs import close_pairs
from meridiana.planner.options import Options, Passages, grouped, together
from meridiana.planner.scene import Scene
from meridiana.sphere import triangle
from meridiana.sphere.angles import SIDEREAL_RATE, Floats, Number, cos, sin, wrap180

_HALF_WAIT_S = 240.0
_WELL_OFF_MERIDIAN = 0.4  # sin A
_HOURS_FROM_TRANSIT = (0.75, 1.0, 1.5, 2.0, 3.0, 4.0)
_MARGIN = 45.0  # degrees of hour angle by which unlike declinations can move a pair's moment


def equal_altitude_pairs(scene: Scene) -> Options:
    """The eastern star four minutes before the pair's moment, the western four minutes after."""
    pairs = [_zinger(scene, middle) for middle in scene.middles()]
    east, west = (Passages.joined([pair[k] for pair in pairs]) for k in (0, 1))
    strong = np.minimum(sin(east.azimuth), -sin(west.azimuth)) > _WELL_OFF_MERIDIAN
    return scene.admit(grouped("equal-altitude-pair", [east, west], strong=strong))


def _zinger(scene: Scene, middle: float) -> tuple[Passages, Passages]:
    request, latitude = scene.request, scene.latitude
    now = scene.at(scene.without_sun, np.full(len(scene.without_sun), middle))
    now = now.take(np.abs(now.declination - latitude) < request.limits.max_zenith + 1)
    t, dec = now.hour_angle, now.declination
    later = np.concatenate([t, t + 360])
    i, j = close_pairs(
        dec, np.tile(dec, 2), request.pair_degrees, t + 1e-6, t + 30 * request.pair_hours, later
    )
    half, centre = (later[j] - t[i]) / 2, wrap180(-(later[j] + t[i]) / 2)
    near = np.abs(centre) < (scene.span.end - scene.span.start) * SIDEREAL_RATE / 2 + _MARGIN
    i, j, half, centre = i[near], j[near] % max(len(t), 1), half[near], centre[near]

    # With hour angles x − H and x + H the altitudes are equal where a cos x + b sin x = c.
    wait = max(_HALF_WAIT_S, scene.pace / 2 + 0.01)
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
        east, west = scene.at(which[0], moment - wait), scene.at(which[1], moment + wait)
        closing = SIDEREAL_RATE * cos(latitude) * (sin(east.azimuth) - sin(west.azimuth))
        moment = moment + np.clip((east.zenith_distance - west.zenith_distance) / closing, -60, 60)
    met = np.abs(east.zenith_distance - west.zenith_distance) < 1e-5
    return east.take(met), west.take(met)


def _at_altitude(latitude: float, side: int, true: Number, dec: Floats) -> Floats:
    return side * triangle.hour_angle_at(latitude, dec, true)


def corresponding_altitudes(scene: Scene) -> Options:
    """One body east and west, at a setting of whole ten minutes."""
    transits, parts = scene.events(scene.everyone, lambda dec: 0.0), []
    refraction = scene.request.air.refraction
    for hours in _HOURS_FROM_TRANSIT:
        z = triangle.horizontal(scene.latitude, 15 * hours, transits.declination)[1]
        true = refraction.true(np.round(z * 6) / 6)
        east, west = (
            scene.near(
                transits.which, transits.instant, partial(_at_altitude, scene.latitude, side, true)
            )
            for side in (-1, 1)
        )
        strong = (sin(east.azimuth) > _WELL_OFF_MERIDIAN) & (
            west.instant - east.instant > scene.pace
        )
        parts.append(grouped("corresponding-altitudes", [east, west], blocks=False, strong=strong))
    return scene.admit(together(parts))


def almucantar_crossings(scene: Scene) -> Options:
    true = scene.request.air.refraction.true(scene.request.almucantar)
    sides = (partial(_at_altitude, scene.latitude, side, true) for side in (-1, 1))
    found = scene.admit(Passages.joined([scene.events(scene.without_sun, side) for side in sides]))
    # A star that only grazes the wire cannot be timed.
    return grouped("equal-altitudes", [found], sets=[-1], strong=np.abs(sin(found.azimuth)) > 0.25)
