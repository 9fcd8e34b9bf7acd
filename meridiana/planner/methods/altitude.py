"""Bodies that rise or sink steeply, for the clock and an azimuth by their altitude."""

from dataclasses import replace

import numpy as np

from meridiana.planner.candidates import Candidates
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import LEAST_ZENITH_FOR_AZIMUTH, visits
from meridiana.sphere import triangle
from meridiana.sphere.angles import cos, sin, tan

_NEAR_PRIME_VERTICAL = 0.7  # the least |sin A| of a star: about 45° from the prime vertical
_SUN_OFF_MERIDIAN = 0.4  # the least |sin A| of the Sun, for which no other body can stand in
_NOON_HOUR_ANGLE = 15  # degrees: within an hour of the meridian, the altitude changes too slowly
_LEAST_AZIMUTH_STRENGTH = 0.3  # of tan q sin z: an error in z then grows about threefold in A


def find(sky: NightSky) -> Candidates:
    """Visits to bodies near the prime vertical, and not within an hour of the meridian.

    An error in the zenith distance gives, with q the parallactic angle,

        |dt| = |dz / (cos φ sin A)|,   |dA| = |dz / (tan q sin z)|

    Roque (1919), I.3, prefers the prime vertical. For the Sun, Guzmán Cortés (1997), V.1, advises
    mid-morning and mid-afternoon.
    """
    offered = visits(sky, sky.all_targets, LEAST_ZENITH_FOR_AZIMUTH)
    q = triangle.parallactic_angle(sky.latitude, offered.hour_angle, offered.declination)
    tells_azimuth = np.abs(tan(q)) * sin(offered.zenith_distance) > _LEAST_AZIMUTH_STRENGTH
    least_sin_azimuth = np.where(
        sky.brightness.is_sun[offered.which], _SUN_OFF_MERIDIAN, _NEAR_PRIME_VERTICAL
    )
    off_meridian = (np.abs(sin(offered.azimuth)) > least_sin_azimuth) & (
        np.abs(cos(offered.hour_angle)) < cos(_NOON_HOUR_ANGLE)
    )
    # At a high latitude no star moves steeply enough for an azimuth, but each gives the clock.
    gives_azimuth = np.bincount(offered.group, ~tells_azimuth, offered.count)[offered.group] == 0
    return replace(offered, gives_azimuth=gives_azimuth).where_all(off_meridian)
