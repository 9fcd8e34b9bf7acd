"""Free pointings: any star in both faces, at any moment."""

from meridiana.messages import _
from meridiana.planner.candidates import Candidates
from meridiana.planner.constraints import NO_DIAGONAL_WORDS
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import visits
from meridiana.planner.request import STEEP

_LEAST_ZENITH = 10.0  # degrees; closer in, the azimuth runs away from the tangent screw


def find(sky: NightSky) -> Candidates:
    """Visits to every target that is far enough from the zenith for the eyepiece.

    No classical rule applies: the design criterion alone chooses among them.
    """
    if not sky.request.avoids_steep_sights:
        return visits(sky, sky.all_targets, _LEAST_ZENITH)
    return visits(sky, sky.all_targets, STEEP, _(NO_DIAGONAL_WORDS))
