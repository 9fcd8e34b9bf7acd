"""The pole star, at any hour angle."""

import numpy as np

from meridiana.planner.candidates import Candidates
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import LEAST_FOR_AZIMUTH, visits
from meridiana.planner.targets import POLAR_DISTANCE


def find(sky: NightSky) -> Candidates:
    named = sky.request.limits.only
    dec = sky.places.apparent(sky.everyone, sky.span.start).dec
    near = np.flatnonzero(np.abs(dec) > 90 - POLAR_DISTANCE * (2 if named else 1))
    return visits(sky, near if named else near[:1], LEAST_FOR_AZIMUTH)
