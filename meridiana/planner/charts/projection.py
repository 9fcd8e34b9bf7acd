"""The polar chart's projection: equidistant from one pole, as the sky is seen from below."""

from dataclasses import dataclass

import numpy as np

from meridiana.sphere.angles import Floats, Number, cos, floats, sin

_FARTHEST = 150.0  # beyond this, the far pole's stars smear round the whole rim


@dataclass(frozen=True)
class Polar:
    """`pole` is +1 or -1. The unit of length is the radius of the disc, at `reach` degrees."""

    pole: int
    reach: float

    @classmethod
    def for_latitude(cls, latitude: float, pole: int | None = None) -> "Polar":
        """Out to the horizon, where that is not too far."""
        pole = pole or (-1 if latitude < 0 else 1)
        return cls(pole, min(180 - pole * latitude, _FARTHEST))

    def radius(self, declination: Number) -> Floats:
        return floats(90 - self.pole * declination) / self.reach

    def at(self, hour_angle: Number, radius: Number) -> Floats:
        """Points (…, 2). Hour angle 0 is up; facing north, west is then to the left."""
        return np.stack([-self.pole * radius * sin(hour_angle), radius * cos(hour_angle)], axis=-1)

    def point(self, hour_angle: Number, declination: Number) -> Floats:
        return self.at(hour_angle, self.radius(declination))
