"""Bodies that rise or sink steeply, for the clock and an azimuth by their altitude."""

from dataclasses import replace

import numpy as np

from meridiana.planner.candidates import Candidates
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import LEAST_FOR_AZIMUTH, visits
from meridiana.sphere import triangle
from meridiana.sphere.angles import cos, sin, tan

_NEAR_PRIME_VERTICAL = 0.7  # sin A


def find(sky: NightSky) -> Candidates:
    """Near the prime vertical; the Sun may be farther from it, but not within an hour of noon."""
    found = visits(sky, sky.everyone, LEAST_FOR_AZIMUTH)
    turn = triangle.parallactic_angle(sky.latitude, found.hour_angle, found.declination)
    tells_azimuth = np.abs(tan(turn)) * sin(found.zenith_distance) > 0.3
    least = np.where(sky.brightness.is_sun[found.which], 0.4, _NEAR_PRIME_VERTICAL)
    away = (np.abs(sin(found.azimuth)) > least) & (np.abs(cos(found.hour_angle)) < cos(15))
    # Far north or south no star tells the azimuth so, but it still gives the clock.
    gives_azimuth = np.bincount(found.group, ~tells_azimuth, found.count)[found.group] == 0
    return replace(found, gives_azimuth=gives_azimuth).where_all(away)
