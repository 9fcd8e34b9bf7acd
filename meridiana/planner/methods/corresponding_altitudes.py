"""One body at one altitude, east and then west of the meridian."""

from functools import partial

import numpy as np

from meridiana.planner.candidates import Candidates, grouped, together
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import at_altitude, upper_culminations
from meridiana.sphere import triangle
from meridiana.sphere.angles import sin

_WELL_OFF_MERIDIAN = 0.4  # the least sin A: the altitude changes at 15″ cos φ sin A a second
_HOURS_FROM_TRANSIT = (2.0, 4.0)  # trades a fast change of altitude against the wait for the return
_FEW_TARGETS = 4  # up to so many, each is offered at closely spaced altitudes
_FINE_STEP_S = 300  # of hour angle, at the least, between the altitudes of one of a few targets
_COARSE_STEP_S = 1800  # and of one of many, which bounds the number of candidates


def find(sky: NightSky) -> Candidates:
    """Pairs of passages of one body through one altitude, two to four hours east and west.

    The observed zenith distance is a multiple of 10′, which is easy to set. Roque (1919), I.1,
    wants both passages well away from the meridian.
    """
    transits, parts = upper_culminations(sky, sky.all_targets), []
    refraction = sky.request.air.refraction
    # A body that is observed alone is taken at many altitudes, and each of many stars at a few.
    step_s = max(2 * sky.pace, _FINE_STEP_S) if len(transits) <= _FEW_TARGETS else _COARSE_STEP_S
    for hours in np.arange(*_HOURS_FROM_TRANSIT, step_s / 3600).tolist():
        z = triangle.horizontal(sky.latitude, 15 * hours, transits.declination)[1]
        true_z = refraction.true(np.ceil(z * 6) / 6)
        east, west = (
            sky.near(
                transits.which, transits.instant, partial(at_altitude, sky.latitude, side, true_z)
            )
            for side in (-1, 1)
        )
        strong = (sin(east.azimuth) > _WELL_OFF_MERIDIAN) & (west.instant - east.instant > sky.pace)
        parts.append(grouped([east, west], blocks=False, strong=strong))
    return sky.admit(together(parts))
