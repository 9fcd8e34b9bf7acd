"""The pole star, at any hour angle."""

import numpy as np

from meridiana.planner.candidates import Candidates
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import LEAST_ZENITH_FOR_AZIMUTH, visits
from meridiana.planner.targets import POLAR_DISTANCE


def find(sky: NightSky) -> Candidates:
    """Visits to the pole star; or, if stars are named, to each of them within 10° of a pole.

    Such a star moves so slowly that any hour angle serves, for the latitude (Guzmán Cortés 1997,
    IV.3) and for an azimuth (V.3).
    """
    named = sky.request.limits.only
    dec = sky.places.apparent(sky.all_targets, sky.span.start).dec
    near = np.flatnonzero(np.abs(dec) > 90 - POLAR_DISTANCE * (2 if named else 1))
    return visits(sky, near if named else near[:1], LEAST_ZENITH_FOR_AZIMUTH)
