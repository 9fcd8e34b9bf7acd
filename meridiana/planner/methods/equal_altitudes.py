"""Gauss's method: stars all round the sky that cross one almucantar."""

from functools import partial

import numpy as np

from meridiana.planner.candidates import Candidates, Passages, grouped
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import at_altitude
from meridiana.sphere.angles import sin


def find(sky: NightSky) -> Candidates:
    true = sky.request.air.refraction.true(sky.request.almucantar)
    sides = (partial(at_altitude, sky.latitude, side, true) for side in (-1, 1))
    found = sky.admit(Passages.joined([sky.events(sky.without_sun, side) for side in sides]))
    # A star that only grazes the wire cannot be timed.
    return grouped([found], sets=[-1], strong=np.abs(sin(found.azimuth)) > 0.25)
