"""Series of zenith distances about a culmination."""

import math

import numpy as np

from meridiana.messages import _
from meridiana.planner.candidates import Candidates, grouped
from meridiana.planner.constraints import clear_of_zenith
from meridiana.planner.night_sky import NightSky
from meridiana.planner.passages import upper_culminations
from meridiana.sphere.angles import Number

_SERIES_S = 1800  # the longest series: a quarter of an hour either side of the transit
_LONGEST_SERIES = 12  # pointings: trades the weight of one star against the observer's effort
_SERIES_LEAST_ZENITH = 15.0  # degrees: the reduction to the meridian grows as 1 / sin z
_SHARE_OF_SPAN = 0.8  # the most that a series may fill, so that a transit off its middle still fits


def find(sky: NightSky) -> Candidates:
    """A series of pointings symmetrical about each upper culmination, in faces L R R L L and on.

    Guzmán Cortés (1997), IV.1 and IV.2, observes from 15 or 20 minutes before the transit to as
    long after it. The order of the faces gives both about the same mean time.
    """
    transits = upper_culminations(sky, sky.all_targets)
    limit = _("the {limit:g}° round the zenith in which a series would not converge")
    transits = sky.admit(transits, clear_of_zenith(sky.request, _SERIES_LEAST_ZENITH, limit))
    face_time = math.ceil(sky.request.instrument.face_time_s)
    step_s = max(face_time, _SERIES_S // _LONGEST_SERIES)
    length_s = min(_SERIES_S, (sky.span.end - sky.span.start) * _SHARE_OF_SPAN)
    count = max(2, int(length_s / step_s) // 2 * 2)
    offsets = (np.arange(count) - (count - 1) / 2) * step_s
    series = [sky.at(transits.which, transits.instant + offset) for offset in offsets]
    faces: list[Number] = [1.0 if k % 4 in (0, 3) else -1.0 for k in range(count)]
    return sky.admit(grouped(series, faces))
