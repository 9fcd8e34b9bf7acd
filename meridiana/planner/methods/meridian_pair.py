"""Pairs of culminations, north and south of the zenith."""

from meridiana.planner.candidates import Candidates, grouped
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import culminations, north_and_south

_LOWEST_PAIR = 70.0
_PAIR_ALIKE = 5.0
_LONGEST_WAIT_S = 1200


def find(sky: NightSky) -> Candidates:
    """Sterneck: a northern and a southern star at like zenith distances, in one face."""
    found = culminations(sky, sky.without_sun)
    found = found.take(found.zenith_distance < _LOWEST_PAIR)
    return grouped(north_and_south(found, _PAIR_ALIKE, _LONGEST_WAIT_S, sky.pace))
