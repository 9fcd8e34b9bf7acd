"""Passages across the meridian."""

import numpy as np

from meridiana.catalogs.orientation import DAY_S
from meridiana.planner.candidates import Candidates, Passages, grouped, together
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import culminations
from meridiana.sphere import triangle
from meridiana.sphere.angles import cos

_SOLAR_RATE = 360 / DAY_S  # degrees a second
_LEAST_ZENITH = 3.0  # degrees; closer in, the horizontal circle hardly tells the time


def find(sky: NightSky) -> Candidates:
    """A star in either face; the Sun by its two limbs, one in each."""
    found = culminations(sky, sky.everyone)
    if sky.request.list_all:
        return grouped([found])
    found = sky.admit(found, sky.clear(_LEAST_ZENITH))
    sun = sky.brightness.is_sun[found.which]
    stars = grouped([found.take(~sun)]).in_both_faces()
    return together([stars, _limbs(sky, found.take(sun))]) if sun.any() else stars


def _limbs(sky: NightSky, centre: Passages) -> Candidates:
    """The leading limb, then the trailing one if there is time to change face (Roque III)."""
    reach_s = centre.semidiameter / cos(centre.declination) / _SOLAR_RATE
    # Face left takes the right limb, which leads where the Sun moves to the right.
    face = np.sign(triangle.drift(sky.latitude, centre.azimuth, centre.zenith_distance)[0])
    limbs = [sky.at(centre.which, centre.instant + side * reach_s) for side in (-1, 1)]
    count = 1 + bool(np.all(2 * reach_s >= sky.request.instrument.face_time_s))
    return sky.admit(grouped(limbs[:count], [face, -face][:count]))
