"""The charts' projections, each of the sky as it is seen from below."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Number, cos, floats, sin, tan

_FARTHEST = 150.0  # degrees; beyond this, the far pole's stars smear round the whole rim
_ZENITH_RISE = 0.18  # of the disc's radius
_LOWEST = 130.0  # degrees from the zenith: off the chart, and short of the nadir's infinity


@dataclass(frozen=True)
class Polar:
    """The equidistant projection about a `pole`, +1 north or −1 south.

    The disc's radius is 1, at `reach` degrees from the pole.
    """

    pole: int
    reach: float

    @classmethod
    def for_latitude(cls, latitude: float, pole: int | None = None) -> "Polar":
        """The projection about the elevated pole, or `pole`, out to the horizon or to 150°."""
        pole = pole or (-1 if latitude < 0 else 1)
        return cls(pole, min(180 - pole * latitude, _FARTHEST))

    def radius(self, declination: Number) -> Floats:
        """The distance from the centre of a declination's circle, with 1 at the rim."""
        return floats(90 - self.pole * declination) / self.reach

    def at(self, hour_angle: Number, radius: Number) -> Floats:
        """Points (…, 2). Hour angle 0 is up; facing north, west is then to the left."""
        return np.stack([-self.pole * radius * sin(hour_angle), radius * cos(hour_angle)], axis=-1)

    def point(self, hour_angle: Number, declination: Number) -> Floats:
        """Points (…, 2), from hour angles and declinations in degrees."""
        return self.at(hour_angle, self.radius(declination))


@dataclass(frozen=True)
class Dome:
    """The sky that is up, stereographically, with the horizon for the rim of the unit disc.

    The observer faces the `pole`, whose horizon is at the bottom. The zenith stands a little above
    the centre, which gives room to the crowded sky about the pole and keeps every shape true.
    """

    latitude: float
    pole: int

    def point(self, hour_angle: Number, declination: Number) -> Floats:
        """Points (…, 2); those below the horizon lie outside the disc."""
        return self.from_horizon(*triangle.horizontal(self.latitude, hour_angle, declination))

    def from_horizon(self, azimuth: Number, zenith_distance: Number) -> Floats:
        """Points (…, 2), from azimuths and zenith distances in degrees.

        The stereographic radius is tan(z/2). A Möbius map of the disc then raises the zenith.
        """
        radius = self.pole * tan(np.minimum(zenith_distance, _LOWEST) / 2)
        centred = radius * (sin(azimuth) - 1j * cos(azimuth))
        raised = (centred + 1j * _ZENITH_RISE) / (1 - 1j * _ZENITH_RISE * centred)
        return np.stack([raised.real, raised.imag], axis=-1)


Projection: TypeAlias = Polar | Dome
