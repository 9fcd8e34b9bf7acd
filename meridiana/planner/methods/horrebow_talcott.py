"""Pairs of culminations, north and south, so alike that both pass through one field of view."""

from meridiana.planner.candidates import Candidates, grouped
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import culminations, north_and_south

_FIELD = 20 / 60  # degrees between the zenith distances: what an eyepiece micrometer spans
_LOWEST = 60.0  # degrees from the zenith; lower, the air north and south is no longer alike
_LONGEST_WAIT_S = 1200  # in which the instrument and the air hardly change


def find(sky: NightSky) -> Candidates:
    """Every such pair, the earlier star first and both in one face."""
    passages = culminations(sky, sky.without_sun)
    passages = passages.take(passages.zenith_distance < _LOWEST)
    return grouped(north_and_south(passages, _FIELD, _LONGEST_WAIT_S, sky.pace))
