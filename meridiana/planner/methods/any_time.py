"""Pointings that can be made at any moment: free ones, altitude, hour-angle and polaris."""

import numpy as np

from meridiana.planner.options import Options, grouped
from meridiana.planner.scene import Scene
from meridiana.planner.targets import POLAR_DISTANCE
from meridiana.sphere import triangle
from meridiana.sphere.angles import Bools, Floats, Ints, cos, sin, tan

_LEAST_ZENITH = 10.0  # closer in, the azimuth runs away from the tangent screw
_LEAST_FOR_AZIMUTH = 20.0
_NEAR_PRIME_VERTICAL = 0.7  # sin A


def free_pointings(scene: Scene) -> Options:
    found = scene.admit(scene.at(*scene.slots(scene.everyone)))
    return grouped("", [found], strong=_steady(scene, found.zenith_distance, _LEAST_ZENITH))


def _steady(scene: Scene, zenith_distance: Floats, least: float) -> Bools:
    """The user's own least zenith distance, if there is one, has had its say already."""
    return zenith_distance > (least if scene.request.limits.min_zenith is None else 1.0)


def _in_both_faces(scene: Scene, method: str, which: Ints) -> Options:
    which, moment = scene.slots(which, 2)
    faces = [scene.at(which, moment + k * scene.step_s) for k in (0, 1)]
    strong = _steady(scene, faces[0].zenith_distance, _LEAST_FOR_AZIMUTH)
    return scene.admit(grouped(method, faces, [1.0, -1.0], strong=strong))


def hour_angles(scene: Scene) -> Options:
    return _in_both_faces(scene, "hour-angle", scene.everyone)


def altitudes(scene: Scene) -> Options:
    """Near the prime vertical; the Sun may be farther from it, but not within an hour of noon."""
    o = _in_both_faces(scene, "altitude", scene.everyone)
    turn = triangle.parallactic_angle(scene.latitude, o.hour_angle, o.declination)
    tells_azimuth = np.abs(tan(turn)) * sin(o.zenith_distance) > 0.3
    least = np.where(scene.brightness.is_sun[o.which], 0.4, _NEAR_PRIME_VERTICAL)
    away = (np.abs(sin(o.azimuth)) > least) & (np.abs(cos(o.hour_angle)) < cos(15))
    return o.where_all(away & tells_azimuth)


def pole_stars(scene: Scene) -> Options:
    dec = scene.sky.apparent(scene.everyone, scene.span.start).dec
    near = np.flatnonzero(
        np.abs(dec) > 90 - POLAR_DISTANCE * (2 if scene.request.limits.only else 1)
    )
    return _in_both_faces(scene, "polaris", near if scene.request.limits.only else near[:1])
