"""Stars at greatest elongation, east and west."""

from functools import partial

from meridiana.planner.options import Options, Passages, grouped
from meridiana.planner.scene import Scene
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats

_LEAST_ZENITH = 15.0


def elongations(scene: Scene) -> Options:
    def hour_angle(side: int, dec: Floats) -> Floats:
        return side * triangle.elongation(scene.latitude, dec)[0]

    sides = [scene.events(scene.without_sun, partial(hour_angle, side)) for side in (-1, 1)]
    found = scene.admit(Passages.joined(sides))
    return grouped("elongation", [found], strong=found.zenith_distance > _LEAST_ZENITH)
