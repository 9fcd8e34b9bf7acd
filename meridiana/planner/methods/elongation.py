"""Stars at greatest elongation, east and west."""

from functools import partial

from meridiana.planner.candidates import Candidates, Passages, grouped
from meridiana.planner.night_sky import NightSky
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats

_LEAST_ZENITH = 15.0  # degrees: a tilt moves a direction by cot z times itself


def find(sky: NightSky) -> Candidates:
    """Each eastern and western elongation, where a star's azimuth stands still.

    A star between the zenith and the elevated pole elongates at cos t = tan φ / tan δ (Roque 1919,
    I.2).
    """

    def hour_angle(side: int, dec: Floats) -> Floats:
        return side * triangle.elongation(sky.latitude, dec)[0]

    sides = [sky.events(sky.without_sun, partial(hour_angle, side)) for side in (-1, 1)]
    elongations = sky.admit(Passages.joined(sides), sky.zenith_constraint(_LEAST_ZENITH))
    return grouped([elongations])
