"""Stars at greatest elongation, east and west."""

from functools import partial

from meridiana.planner.candidates import Candidates, Passages, grouped
from meridiana.planner.night_sky import NightSky
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats

_LEAST_ZENITH = 15.0


def find(sky: NightSky) -> Candidates:
    def hour_angle(side: int, dec: Floats) -> Floats:
        return side * triangle.elongation(sky.latitude, dec)[0]

    sides = [sky.events(sky.without_sun, partial(hour_angle, side)) for side in (-1, 1)]
    found = sky.admit(Passages.joined(sides), sky.clear(_LEAST_ZENITH))
    return grouped([found])
