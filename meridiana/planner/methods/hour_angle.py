"""Any star, for an azimuth by its hour angle."""

from meridiana.planner.candidates import Candidates
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import LEAST_ZENITH_FOR_AZIMUTH, visits


def find(sky: NightSky) -> Candidates:
    """Visits to every target that is not too near the zenith for a direction.

        tan A = −sin t / (cos φ tan δ − sin φ cos t)

    This holds at any hour angle, so no classical rule applies: the design criterion prefers the
    bodies whose azimuth depends least on the clock and the position.
    """
    return visits(sky, sky.all_targets, LEAST_ZENITH_FOR_AZIMUTH)
