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
    """Each culmination: of a star in either face, and of the Sun by a limb in each face.

    At upper culmination the sidereal time equals the right ascension, which gives the clock. Roque
    (1919), III, times the Sun's limb, and allows for the passage of its semidiameter.
    """
    transits = culminations(sky, sky.all_targets)
    if sky.request.list_all:
        return grouped([transits])
    transits = sky.admit(transits, sky.zenith_constraint(_LEAST_ZENITH))
    is_sun = sky.brightness.is_sun[transits.which]
    stars = grouped([transits.take(~is_sun)]).in_both_faces()
    return together([stars, _limbs(sky, transits.take(is_sun))]) if is_sun.any() else stars


def _limbs(sky: NightSky, centre: Passages) -> Candidates:
    """The leading limb, then the trailing one if there is time to change face."""
    semidiameter_s = centre.semidiameter / cos(centre.declination) / _SOLAR_RATE
    # Face left takes the right limb, which leads where the Sun moves to the right.
    face = np.sign(triangle.drift(sky.latitude, centre.azimuth, centre.zenith_distance)[0])
    limbs = [sky.at(centre.which, centre.instant + side * semidiameter_s) for side in (-1, 1)]
    count = 2 if np.all(2 * semidiameter_s >= sky.request.instrument.face_time_s) else 1
    return sky.admit(grouped(limbs[:count], [face, -face][:count]))
