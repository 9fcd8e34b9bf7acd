"""The sky as it stands overhead: the zenith at the centre, north up, east to the left."""

from dataclasses import dataclass

import numpy as np

from meridiana.catalogs.sidereal import sidereal_time
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Number, cos, sin
from meridiana.sphere.station import Station


@dataclass(frozen=True)
class Overhead:
    """Places of date into the unit disc, whose rim is the horizon."""

    latitude: float
    sidereal_time: float

    @classmethod
    def at(cls, station: Station, instant: float) -> "Overhead":
        return cls(station.latitude, float(sidereal_time(instant, station.longitude)))

    def point(self, ra: Number, dec: Number) -> Floats:
        return overhead_point(*triangle.horizontal(self.latitude, self.sidereal_time - ra, dec))


def overhead_point(azimuth: Number, zenith_distance: Number) -> Floats:
    radius = zenith_distance / 90
    return np.stack([-radius * sin(azimuth), radius * cos(azimuth)], axis=-1)
