"""The sky as it stands overhead: the zenith at the centre, north up, east to the left."""

from dataclasses import dataclass

import numpy as np

from meridiana.catalogs.sidereal import sidereal_time
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Number, cos, sin
from meridiana.sphere.station import Station


@dataclass(frozen=True)
class Overhead:
    """The equidistant projection about the zenith, onto a unit disc whose rim is the horizon."""

    latitude: float
    sidereal_time: float

    @classmethod
    def at(cls, station: Station, instant: float) -> "Overhead":
        """The projection for a station at an instant."""
        return cls(station.latitude, float(sidereal_time(instant, station.longitude)))

    def point(self, ra: Number, dec: Number) -> Floats:
        """Points (…, 2) of the disc, from places of the date in degrees."""
        return overhead_point(*triangle.horizontal(self.latitude, self.sidereal_time - ra, dec))


def overhead_point(azimuth: Number, zenith_distance: Number) -> Floats:
    """Points (…, 2) of the disc, from degrees: (−sin A, cos A) times z / 90°."""
    radius = zenith_distance / 90
    return np.stack([-radius * sin(azimuth), radius * cos(azimuth)], axis=-1)
