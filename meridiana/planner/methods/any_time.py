"""Visits, which can be made at any moment: free ones, altitude, hour-angle and polaris."""

from dataclasses import replace

import numpy as np

from meridiana.messages import _
from meridiana.planner.candidates import Candidates, grouped
from meridiana.planner.constraints import NO_DIAGONAL
from meridiana.planner.effort import both_faces
from meridiana.planner.night_sky import NightSky
from meridiana.planner.request import STEEP
from meridiana.planner.targets import POLAR_DISTANCE
from meridiana.sphere import triangle
from meridiana.sphere.angles import Ints, cos, sin, tan

_LEAST_ZENITH = 10.0  # closer in, the azimuth runs away from the tangent screw
_LEAST_FOR_AZIMUTH = 20.0  # closer in, an error of the level moves a direction threefold
_NEAR_PRIME_VERTICAL = 0.7  # sin A


def free_visits(sky: NightSky) -> Candidates:
    if not sky.request.minds_the_zenith:
        return _visits(sky, "", sky.everyone, _LEAST_ZENITH)
    return _visits(sky, "", sky.everyone, STEEP, _(NO_DIAGONAL))


def _visits(sky: NightSky, method: str, which: Ints, least: float, limit: str = "") -> Candidates:
    """`least` is the zenith distance to keep, and `limit` its name."""
    request, clear = sky.request, sky.clear(least, limit)
    first = sky.admit(sky.slots(which), clear)
    seconds, faces = both_faces(request.instrument, sky.repeats)
    pointings = [first, *(sky.at(first.which, first.instant + later) for later in seconds[1:])]
    return sky.admit(grouped(method, pointings, faces.tolist(), any_time=True), clear)


def hour_angles(sky: NightSky) -> Candidates:
    return _visits(sky, "hour-angle", sky.everyone, _LEAST_FOR_AZIMUTH)


def altitudes(sky: NightSky) -> Candidates:
    """Near the prime vertical; the Sun may be farther from it, but not within an hour of noon."""
    found = _visits(sky, "altitude", sky.everyone, _LEAST_FOR_AZIMUTH)
    turn = triangle.parallactic_angle(sky.latitude, found.hour_angle, found.declination)
    tells_azimuth = np.abs(tan(turn)) * sin(found.zenith_distance) > 0.3
    least = np.where(sky.brightness.is_sun[found.which], 0.4, _NEAR_PRIME_VERTICAL)
    away = (np.abs(sin(found.azimuth)) > least) & (np.abs(cos(found.hour_angle)) < cos(15))
    # Far north or south no star tells the azimuth so, but it still gives the clock.
    gives_azimuth = np.bincount(found.group, ~tells_azimuth, found.count)[found.group] == 0
    return replace(found, gives_azimuth=gives_azimuth).where_all(away)


def pole_stars(sky: NightSky) -> Candidates:
    named = sky.request.limits.only
    dec = sky.places.apparent(sky.everyone, sky.span.start).dec
    near = np.flatnonzero(np.abs(dec) > 90 - POLAR_DISTANCE * (2 if named else 1))
    return _visits(sky, "polaris", near if named else near[:1], _LEAST_FOR_AZIMUTH)
