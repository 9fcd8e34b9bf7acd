"""Free pointings: any star in both faces, at any moment."""

from meridiana.messages import _
from meridiana.planner.candidates import Candidates
from meridiana.planner.constraints import NO_DIAGONAL
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import (
    visits,
)
from meridiana.planner.request import STEEP

_LEAST_ZENITH = 10.0  # degrees; closer in, the azimuth runs away from the tangent screw


def find(sky: NightSky) -> Candidates:
    if not sky.request.minds_the_zenith:
        return visits(sky, sky.everyone, _LEAST_ZENITH)
    return visits(sky, sky.everyone, STEEP, _(NO_DIAGONAL))
