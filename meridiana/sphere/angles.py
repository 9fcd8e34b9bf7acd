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


def floats(values: ArrayLike | Sequence[Number]) -> Floats:
    return np.asarray(values, dtype=np.float64)


def sin(degrees: Number) -> Floats:
    return floats(np.sin(np.radians(degrees)))


def cos(degrees: Number) -> Floats:
    return floats(np.cos(np.radians(degrees)))


def tan(degrees: Number) -> Floats:
    return floats(np.tan(np.radians(degrees)))


def atan2(y: Number, x: Number) -> Floats:
    return floats(np.degrees(np.arctan2(y, x)))


def asin(sine: Number) -> Floats:
    """NaN, without a warning, where no angle has that sine."""
    return floats(np.degrees(np.arcsin(_unit_range(sine))))


def acos(cosine: Number) -> Floats:
    """NaN, without a warning, where no angle has that cosine."""
    return floats(np.degrees(np.arccos(_unit_range(cosine))))


def _unit_range(value: Number) -> Floats:
    return np.where(np.abs(value) <= 1 + 1e-14, np.clip(value, -1, 1), np.nan)


def wrap360(degrees: Number) -> Floats:
    """Into [0, 360)."""
    wrapped = np.mod(degrees, 360.0)
    return np.where(wrapped == 360.0, 0.0, wrapped)  # -1e-20 % 360 rounds to 360


def wrap180(degrees: Number) -> Floats:
    """Into [-180, 180)."""
    return wrap360(degrees + 180.0) - 180.0


def mean_angle(degrees: ArrayLike) -> float:
    """The arithmetic mean of angles that lie within a half turn, in [0, 360)."""
    angles = floats(degrees)
    centre = atan2(sin(angles).sum(), cos(angles).sum())
    return float(wrap360(centre + wrap180(angles - centre).mean()))


def median_angle(degrees: Floats) -> float:
    """The middle of the largest cluster of angles, which a minority of wild ones cannot move."""
    sample = degrees[:: max(1, len(degrees) // 100)]
    centre = sample[np.minimum(np.abs(wrap180(sample[:, None] - sample)), 5).sum(axis=1).argmin()]
    offsets = wrap180(degrees - centre)
    return float(wrap360(centre + np.median(offsets[np.abs(offsets) < 10])))


def unit_vector(longitude: Number, latitude: Number) -> Floats:
    """Cartesian components, along the first axis."""
    parts = cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)
    return np.stack(np.broadcast_arrays(*parts))


def spherical(vector: Floats) -> tuple[Floats, Floats]:
    """Longitude in [0, 360) and latitude of a vector of any length."""
    x, y, z = vector
    return wrap360(atan2(y, x)), atan2(z, np.hypot(x, y))


def separation(lon1: Number, lat1: Number, lon2: Number, lat2: Number) -> Floats:
    """The arc between two points, exact at any size (Vincenty's form)."""
    turn = lon2 - lon1
    east = cos(lat2) * sin(turn)
    north = cos(lat1) * sin(lat2) - sin(lat1) * cos(lat2) * cos(turn)
    return atan2(np.hypot(east, north), sin(lat1) * sin(lat2) + cos(lat1) * cos(lat2) * cos(turn))
