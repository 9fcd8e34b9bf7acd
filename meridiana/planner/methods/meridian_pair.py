"""Pairs of culminations, north and south of the zenith."""

from meridiana.planner.candidates import Candidates, grouped
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import culminations, north_and_south

_GREATEST_ZENITH = 70.0  # degrees: Roque's least altitude of 20°, against errors of refraction
_LEAST_ZENITH = 3.0  # degrees; closer in, a star is hard to find, and to tell north from south
_Z_TOLERANCE = 5.0  # degrees: trades how well the refraction cancels against the number of pairs
_LONGEST_WAIT_S = 1200  # trades a steady index error and air against the number of pairs


def find(sky: NightSky) -> Candidates:
    """Pairs of culminations, north and south, at like zenith distances (Sterneck's method).

    Each star gives φ = δ ± z. Both are taken in one face, so that the index error and most of the
    refraction cancel in the mean (Roque 1919, II.1).
    """
    passages = sky.admit(culminations(sky, sky.without_sun), sky.zenith_constraint(_LEAST_ZENITH))
    passages = passages.take(passages.zenith_distance < _GREATEST_ZENITH)
    return grouped(north_and_south(passages, _Z_TOLERANCE, _LONGEST_WAIT_S, sky.pace))
