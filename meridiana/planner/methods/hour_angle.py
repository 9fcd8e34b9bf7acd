"""Any star, for an azimuth by its hour angle."""

from meridiana.planner.candidates import Candidates
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import LEAST_FOR_AZIMUTH, visits


def find(sky: NightSky) -> Candidates:
    return visits(sky, sky.everyone, LEAST_FOR_AZIMUTH)
