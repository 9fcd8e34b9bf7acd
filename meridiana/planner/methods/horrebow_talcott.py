"""Pairs of culminations, north and south, so alike that both pass through one field of view."""

from meridiana.planner.candidates import Candidates, grouped
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import culminations, north_and_south

_FIELD = 20 / 60  # degrees between the zenith distances: what an eyepiece micrometer spans
_GREATEST_ZENITH = 60.0  # degrees; lower, the air north and south is no longer alike
_LONGEST_WAIT_S = 1200  # in which the instrument and the air hardly change


def find(sky: NightSky) -> Candidates:
    """Pairs of culminations, north and south, within 20′ of one zenith distance.

        φ = ½ (δ south + δ north) + ½ (z south − z north)

    Only the difference of the zenith distances is measured, so both stars are taken in one face.
    The 20′ are from https://encyclopedia2.thefreedictionary.com/Talcott+Method.
    """
    passages = culminations(sky, sky.without_sun)
    passages = passages.take(passages.zenith_distance < _GREATEST_ZENITH)
    return grouped(north_and_south(passages, _FIELD, _LONGEST_WAIT_S, sky.pace))
