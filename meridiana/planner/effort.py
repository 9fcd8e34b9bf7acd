"""What the observer's work costs in time: finding a star, changing face, and pointing again."""

import math

import numpy as np

from meridiana.sphere.angles import Floats, floats
from meridiana.sphere.instrument import Instrument
from meridiana.sphere.visits import VISIT_ARCSEC

_MOST_REPEATS = 3  # in a face: more gain under 2 % in the standard error, and tire the eye


def both_faces(instrument: Instrument, repeats: int) -> tuple[Floats, Floats]:
    """Whole seconds from the first pointing, and the faces: `repeats` left, then as many right."""
    steps = np.full(2 * repeats, math.ceil(instrument.repeat_time_s))
    steps[0], steps[repeats] = 0, math.ceil(instrument.face_time_s)
    return floats(np.cumsum(steps)), np.repeat([1.0, -1.0], repeats)


def visit_s(instrument: Instrument, repeats: int) -> float:
    """From the start of one visit to the start of the next. No repeats take no time."""
    if not repeats:
        return 0.0
    return float(both_faces(instrument, repeats)[0][-1]) + math.ceil(instrument.pace_s)


def usual_repeats(instrument: Instrument) -> int:
    """The pointings in each face that give the most weight for the time that a visit takes."""

    def variance_times_duration(repeats: int) -> float:
        variance = instrument.angle_accuracy_arcsec**2 / (2 * repeats) + VISIT_ARCSEC**2
        return variance * visit_s(instrument, repeats)

    return min(range(1, _MOST_REPEATS + 1), key=variance_times_duration)
