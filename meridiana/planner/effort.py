"""What the observer's work costs in time: finding a star, changing face, and pointing again."""

import math

import numpy as np

from meridiana.sphere.angles import Floats, floats
from meridiana.sphere.instrument import Instrument
from meridiana.sphere.visits import VISIT_ARCSEC

_MOST_REPEATS = 3  # in a face: more gain under 2 % in the standard error, and tire the eye


def both_faces(instrument: Instrument, repeats: int) -> tuple[Floats, Floats]:
    """The pointings of a visit: their whole seconds from the first, and their faces.

    There are `repeats` in face left (+1), and then as many in face right (−1).
    """
    steps = np.full(2 * repeats, math.ceil(instrument.repeat_time_s))
    steps[0], steps[repeats] = 0, math.ceil(instrument.face_time_s)
    return floats(np.cumsum(steps)), np.repeat([1.0, -1.0], repeats)


def visit_duration_s(instrument: Instrument, repeats: int) -> float:
    """Seconds from the start of one visit to the start of the next; 0 if `repeats` is 0."""
    if not repeats:
        return 0.0
    return float(both_faces(instrument, repeats)[0][-1]) + math.ceil(instrument.pace_s)


def usual_repeats(instrument: Instrument) -> int:
    """The number of pointings in each face that gives the most weight for a visit's time.

    With n in each face, it minimises (σ² / 2n + s²) T(n): σ is the angle accuracy, s the error that
    a visit's pointings share, and T the visit's duration.
    """

    shared = math.hypot(VISIT_ARCSEC, instrument.levelling.setting_arcsec[1])

    def variance_times_duration(repeats: int) -> float:
        variance = instrument.angle_accuracy_arcsec**2 / (2 * repeats) + shared**2
        return variance * visit_duration_s(instrument, repeats)

    return min(range(1, _MOST_REPEATS + 1), key=variance_times_duration)
