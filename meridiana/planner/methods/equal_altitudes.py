"""Gauss's method: stars all round the sky that cross one almucantar."""

from functools import partial

import numpy as np

from meridiana.planner.candidates import Candidates, Passages, grouped
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import at_altitude
from meridiana.sphere.angles import sin

_LEAST_SIN_AZIMUTH = 0.25  # nearer the meridian a star only grazes the wire, and is timed badly


def find(sky: NightSky) -> Candidates:
    """Each crossing of the request's almucantar, east or west, as a member of one shared set.

        cos t = (cos z − sin φ sin δ) / (cos φ cos δ)

    Three stars give the latitude, the clock and z itself. Roque (1919) recommends the method in his
    introduction, as Gauss's. The spread in azimuth is left to the design criterion.
    """
    true_z = sky.request.air.refraction.true(sky.request.almucantar)
    sides = (partial(at_altitude, sky.latitude, side, true_z) for side in (-1, 1))
    crossings = sky.admit(Passages.joined([sky.events(sky.without_sun, side) for side in sides]))
    return grouped(
        [crossings], sets=[-1], strong=np.abs(sin(crossings.azimuth)) > _LEAST_SIN_AZIMUTH
    )
