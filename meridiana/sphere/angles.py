"""Trigonometry in degrees, and the wrapping of angles. Scalars and arrays alike."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]
Number: TypeAlias = float | Floats

ARCSEC = 1 / 3600
"""One arcsecond, in degrees."""

SIDEREAL_RATE = 360.98564736629 / 86400
"""Degrees that the sky turns in a second of mean time."""

AZIMUTH_ORIGINS = {"north": 0.0, "south": 180.0}
"""The azimuth from north, in degrees, of each point that azimuths may count from."""

_ROUNDING = 1e-14  # by which a computed sine or cosine may pass ±1 and still count as ±1

# `median_angle` compares every pair of a sample, so the sample is kept to about this many angles.
_MEDIAN_SAMPLE = 100
# Degrees. A distance counts for no more than the first, so that a wild angle cannot pull the centre
# of the cluster; and the angles within the second of that centre belong to the cluster.
_DISTANCE_CAP, _CLUSTER_RADIUS = 5, 10


def floats(values: ArrayLike | Sequence[Number]) -> Floats:
    """The values as an array of float64."""
    return np.asarray(values, dtype=np.float64)


def sin(degrees: Number) -> Floats:
    """The sine of an angle in degrees."""
    return floats(np.sin(np.radians(degrees)))


def cos(degrees: Number) -> Floats:
    """The cosine of an angle in degrees."""
    return floats(np.cos(np.radians(degrees)))


def tan(degrees: Number) -> Floats:
    """The tangent of an angle in degrees."""
    return floats(np.tan(np.radians(degrees)))


def atan2(y: Number, x: Number) -> Floats:
    """The angle from the x axis to the point (x, y), in degrees within ±180."""
    return floats(np.degrees(np.arctan2(y, x)))


def asin(sine: Number) -> Floats:
    """The arcsine in degrees; NaN, without a warning, where no angle has that sine."""
    return floats(np.degrees(np.arcsin(_unit_range(sine))))


def acos(cosine: Number) -> Floats:
    """The arccosine in degrees; NaN, without a warning, where no angle has that cosine."""
    return floats(np.degrees(np.arccos(_unit_range(cosine))))


def _unit_range(value: Number) -> Floats:
    return np.where(np.abs(value) <= 1 + _ROUNDING, np.clip(value, -1, 1), np.nan)


def wrap360(degrees: Number) -> Floats:
    """The same angle in [0, 360)."""
    wrapped = np.mod(degrees, 360.0)
    return np.where(wrapped == 360.0, 0.0, wrapped)  # -1e-20 % 360 rounds to 360


def wrap180(degrees: Number) -> Floats:
    """The same angle in [-180, 180)."""
    return wrap360(degrees + 180.0) - 180.0


def mean_angle(degrees: ArrayLike) -> float:
    """The arithmetic mean of angles that lie within a half turn, in [0, 360)."""
    angles = floats(degrees)
    centre = atan2(sin(angles).sum(), cos(angles).sum())
    return float(wrap360(centre + wrap180(angles - centre).mean()))


def median_angle(degrees: Floats) -> float:
    """The median of the largest cluster of angles, in [0, 360). A few blunders cannot move it."""
    sample = degrees[:: max(1, len(degrees) // _MEDIAN_SAMPLE)]
    distances = np.minimum(np.abs(wrap180(sample[:, None] - sample)), _DISTANCE_CAP)
    centre = sample[distances.sum(axis=1).argmin()]
    offsets = wrap180(degrees - centre)
    return float(wrap360(centre + np.median(offsets[np.abs(offsets) < _CLUSTER_RADIUS])))


def unit_vector(longitude: Number, latitude: Number) -> Floats:
    """The unit vector toward a point of the sphere, with x, y and z along the first axis."""
    radius = cos(latitude)
    parts = radius * cos(longitude), radius * sin(longitude), sin(latitude)
    return np.stack(np.broadcast_arrays(*parts))


def spherical(vector: Floats) -> tuple[Floats, Floats]:
    """Longitude in [0, 360) and latitude of a vector of any length."""
    x, y, z = vector
    return wrap360(atan2(y, x)), atan2(z, np.hypot(x, y))


def separation(lon1: Number, lat1: Number, lon2: Number, lat2: Number) -> Floats:
    """The great-circle arc between two points, in degrees.

    Vincenty's form takes the arctangent of sine over cosine, and so is accurate at any size.
    """
    difference = lon2 - lon1
    east = cos(lat2) * sin(difference)
    north = cos(lat1) * sin(lat2) - sin(lat1) * cos(lat2) * cos(difference)
    return atan2(
        np.hypot(east, north), sin(lat1) * sin(lat2) + cos(lat1) * cos(lat2) * cos(difference)
    )
