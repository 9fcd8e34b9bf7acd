"""One body at one altitude, east and then west of the meridian."""

from functools import partial

import numpy as np

from meridiana.planner.candidates import Candidates, grouped, together
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import at_altitude
from meridiana.sphere import triangle
from meridiana.sphere.angles import sin

_WELL_OFF_MERIDIAN = 0.4  # sin A
_HOURS_FROM_TRANSIT = (2.0, 4.0)
_FEW_TARGETS = 4


def find(sky: NightSky) -> Candidates:
    """One body two to four hours east and west, at a setting of whole ten minutes."""
    transits, parts = sky.events(sky.everyone, lambda dec: 0.0), []
    refraction = sky.request.air.refraction
    # A body that is observed alone is taken at many altitudes, and each of many stars at a few.
    step_s = max(2 * sky.pace, 300) if len(transits) <= _FEW_TARGETS else 1800
    for hours in np.arange(*_HOURS_FROM_TRANSIT, step_s / 3600).tolist():
        z = triangle.horizontal(sky.latitude, 15 * hours, transits.declination)[1]
        true = refraction.true(np.ceil(z * 6) / 6)
        east, west = (
            sky.near(
                transits.which, transits.instant, partial(at_altitude, sky.latitude, side, true)
            )
            for side in (-1, 1)
        )
        strong = (sin(east.azimuth) > _WELL_OFF_MERIDIAN) & (west.instant - east.instant > sky.pace)
        parts.append(grouped([east, west], blocks=False, strong=strong))
    return sky.admit(together(parts))
