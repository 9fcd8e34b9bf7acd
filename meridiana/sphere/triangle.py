"""The position triangle: pole, zenith, star.

Degrees throughout. Latitude is north positive, the hour angle west positive, and the azimuth runs
from north through east. Zenith distances are true, without air. Every relation is exact, and gives
NaN where the triangle does not exist.
"""

import numpy as np

from meridiana.sphere.angles import Floats, Number, acos, asin, atan2, cos, sin, wrap180, wrap360


def _turn(latitude: Number, angle: Number, height: Number) -> tuple[Floats, Floats]:
    """The rotation between (hour angle, declination) and (azimuth, altitude): its own inverse."""
    across = -cos(height) * sin(angle)
    along = cos(latitude) * sin(height) - sin(latitude) * cos(height) * cos(angle)
    up = sin(latitude) * sin(height) + cos(latitude) * cos(height) * cos(angle)
    return atan2(across, along), atan2(up, np.hypot(across, along))


def horizontal(latitude: Number, hour_angle: Number, declination: Number) -> tuple[Floats, Floats]:
    """Azimuth and zenith distance."""
    azimuth, altitude = _turn(latitude, hour_angle, declination)
    return wrap360(azimuth), 90 - altitude


def equatorial(latitude: Number, azimuth: Number, zenith_distance: Number) -> tuple[Floats, Floats]:
    """Hour angle, within ±180°, and declination."""
    return _turn(latitude, azimuth, 90 - zenith_distance)


def hour_angle_at(latitude: Number, declination: Number, zenith_distance: Number) -> Floats:
    """The western hour angle at that zenith distance; the eastern one is its negative."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return acos(
            (cos(zenith_distance) - sin(latitude) * sin(declination))
            / (cos(latitude) * cos(declination))
        )


def azimuth_at(latitude: Number, declination: Number, zenith_distance: Number) -> Floats:
    """The eastern azimuth at that zenith distance; the western one is 360° less it."""
    return hour_angle_at(latitude, 90 - zenith_distance, 90 - declination)


def elongation(latitude: Number, declination: Number) -> tuple[Floats, Floats]:
    """The western hour angle of elongation, and the azimuth from the star's pole.

    cos t = tan φ / tan δ and sin A = cos δ / cos φ, for a star between the zenith and its pole.
    """
    exists = (np.abs(declination) > np.abs(latitude)) & (np.multiply(latitude, declination) >= 0)
    dec = np.where(exists, declination, np.nan)
    hour_angle = acos(sin(latitude) * cos(dec) / (cos(latitude) * sin(dec)))
    return hour_angle, asin(cos(dec) / cos(latitude))


def vertical_crossings(
    latitude: Number, declination: Number, azimuth: Number
) -> tuple[Floats, Floats]:
    """The two zenith distances at which a parallel of declination meets a vertical plane.

    They solve sin δ = sin φ cos z + cos φ sin z cos A. A negative one lies beyond the zenith, at
    the azimuth A + 180°; one past ±90° lies below the horizon.
    """
    return both_roots(sin(latitude), cos(latitude) * cos(azimuth), sin(declination))


def latitudes_from(
    hour_angle: Number, declination: Number, zenith_distance: Number
) -> tuple[Floats, Floats]:
    """The two latitudes at which a timed star has that zenith distance; either may pass ±90°."""
    return both_roots(cos(declination) * cos(hour_angle), sin(declination), cos(zenith_distance))


def both_roots(a: Floats, b: Floats, c: Floats) -> tuple[Floats, Floats]:
    """Both roots of a cos x + b sin x = c."""
    with np.errstate(divide="ignore", invalid="ignore"):
        middle, spread = atan2(b, a), acos(c / np.hypot(a, b))
    return wrap180(middle - spread), wrap180(middle + spread)


def parallactic_angle(latitude: Number, hour_angle: Number, declination: Number) -> Floats:
    """The angle at the star from the pole to the zenith, positive west of the meridian."""
    return atan2(
        cos(latitude) * sin(hour_angle),
        sin(latitude) * cos(declination) - cos(latitude) * sin(declination) * cos(hour_angle),
    )


def drift(latitude: Number, azimuth: Number, zenith_distance: Number) -> tuple[Floats, Floats]:
    """A star's motion per unit of hour angle: to the right (sin z dA) and downward (dz)."""
    right = sin(latitude) * sin(zenith_distance) - cos(latitude) * cos(azimuth) * cos(
        zenith_distance
    )
    return right, -cos(latitude) * sin(azimuth)
