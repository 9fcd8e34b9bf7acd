"""Series of zenith distances about a culmination."""

import math

import numpy as np

from meridiana.messages import _
from meridiana.planner.candidates import Candidates, grouped
from meridiana.planner.constraints import clear_of_zenith
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import (
    upper_culminations,
)
from meridiana.sphere.angles import Number

_SERIES_S = 1800
_LONGEST_SERIES = 12
_SERIES_LEAST_ZENITH = 15.0


def find(sky: NightSky) -> Candidates:
    """A series across the transit: two in one face, two in the other, and so on."""
    found = upper_culminations(sky, sky.everyone)
    limit = _("the {limit:g}° round the zenith in which a series would not converge")
    found = sky.admit(found, clear_of_zenith(sky.request, _SERIES_LEAST_ZENITH, limit))
    face_time = math.ceil(sky.request.instrument.face_time_s)
    step = max(face_time, _SERIES_S // _LONGEST_SERIES)
    room = min(_SERIES_S, (sky.span.end - sky.span.start) * 0.8)
    count = max(2, int(room / step) // 2 * 2)
    offsets = (np.arange(count) - (count - 1) / 2) * step
    series = [sky.at(found.which, found.instant + offset) for offset in offsets]
    faces: list[Number] = [1.0 if k % 4 in (0, 3) else -1.0 for k in range(count)]
    return sky.admit(grouped(series, faces))
