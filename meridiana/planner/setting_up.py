"""How to orient the circle before the work: by a bright star, and by compass."""

import datetime as dt

import numpy as np

from meridiana.catalogs.magnetism import magnetic_declination
from meridiana.catalogs.orientation import earth_orientation
from meridiana.planner.candidates import Candidates, grouped
from meridiana.planner.events import events_of, horizontal_setting
from meridiana.planner.night_sky import NightSky
from meridiana.planner.program import Setup

_MINUTES_BEFORE = (15, 10, 5)  # the program's start: three chances to set the circle on the star
_EASY_ZENITH = 30.0  # degrees: a lower star is easier to sight, and its azimuth changes slowly
_BRIGHTEST = 60  # targets to try: enough that one is nearly always well placed


def setup_for(sky: NightSky, taken: Candidates, begins: float, zone: dt.tzinfo) -> Setup:
    """The means of orienting the circle before the instant `begins`: a star, and the compass.

    The star is the brightest that the limits allow. The Sun is offered only if the program observes
    it, since the solar filter is then fitted already.
    """
    earth = earth_orientation()
    minute = float(earth.ut1(earth.utc(begins) // 60 * 60))
    bright = np.argsort(sky.brightness.magnitude, kind="stable")[:_BRIGHTEST]
    bright = bright[~sky.brightness.is_sun[bright] | np.isin(bright, taken.which)]
    moments = [
        sky.at(bright, np.full(len(bright), minute - 60 * minutes)) for minutes in _MINUTES_BEFORE
    ]
    candidates = grouped(moments)
    for constraint in sky.site:
        candidates = candidates.where_all(constraint.allows(candidates))
    easy = candidates.where_all(candidates.zenith_distance > _EASY_ZENITH)
    candidates = easy if len(easy) else candidates
    star = events_of(sky, candidates.take(candidates.group == 0)).events(zone)
    declination = magnetic_declination(sky.request.station, sky.span.date)
    return Setup(star, declination, float(horizontal_setting(sky.request, declination or 0.0, 1)))
