"""The position triangle: pole, zenith, star.

Degrees throughout. Latitude is north positive, the hour angle west positive, and the azimuth runs
from north through east. Zenith distances are true, without air. Every relation is exact, and gives
NaN where the triangle does not exist.

The symbols are φ latitude, δ declination, t hour angle, z zenith distance and A azimuth.
"""

import numpy as np

from meridiana.sphere.angles import Floats, Number, acos, asin, atan2, cos, sin, wrap180, wrap360


def _turn(latitude: Number, angle: Number, height: Number) -> tuple[Floats, Floats]:
    """The rotation between (hour angle, declination) and (azimuth, altitude): its own inverse."""
    sin_latitude, cos_latitude = sin(latitude), cos(latitude)
    sin_height, cos_height, cos_angle = sin(height), cos(height), cos(angle)
    sideways = -cos_height * sin(angle)
    poleward = cos_latitude * sin_height - sin_latitude * cos_height * cos_angle
    up = sin_latitude * sin_height + cos_latitude * cos_height * cos_angle
    return atan2(sideways, poleward), atan2(up, np.hypot(sideways, poleward))


def horizontal(latitude: Number, hour_angle: Number, declination: Number) -> tuple[Floats, Floats]:
    """The azimuth, in [0, 360), and the zenith distance of a star.

        sin z sin A = −cos δ sin t
        sin z cos A = cos φ sin δ − sin φ cos δ cos t
        cos z       = sin φ sin δ + cos φ cos δ cos t

    The conventions are those of ERFA's `hd2ae`.
    """
    azimuth, altitude = _turn(latitude, hour_angle, declination)
    return wrap360(azimuth), 90 - altitude


def equatorial(latitude: Number, azimuth: Number, zenith_distance: Number) -> tuple[Floats, Floats]:
    """The hour angle, within ±180°, and the declination: the inverse of `horizontal`."""
    return _turn(latitude, azimuth, 90 - zenith_distance)


def hour_angle_at(latitude: Number, declination: Number, zenith_distance: Number) -> Floats:
    """The western hour angle at that zenith distance; the eastern one is its negative.

    cos t = (cos z − sin φ sin δ) / (cos φ cos δ)
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return acos(
            (cos(zenith_distance) - sin(latitude) * sin(declination))
            / (cos(latitude) * cos(declination))
        )


def azimuth_at(latitude: Number, declination: Number, zenith_distance: Number) -> Floats:
    """The eastern azimuth at that zenith distance; the western one is 360° less it.

    cos A = (sin δ − sin φ cos z) / (cos φ sin z)
    """
    return hour_angle_at(latitude, 90 - zenith_distance, 90 - declination)


def elongation(latitude: Number, declination: Number) -> tuple[Floats, Floats]:
    """The western hour angle of elongation, and the azimuth from the star's pole.

        cos t = tan φ / tan δ,   sin A = cos δ / cos φ

    Only a star between the zenith and its pole has one. Roque (1919), I.2, finds the meridian so.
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
    """The two latitudes at which a timed star has that zenith distance; either may pass ±90°.

    They solve cos z = sin φ sin δ + cos φ cos δ cos t.
    """
    return both_roots(cos(declination) * cos(hour_angle), sin(declination), cos(zenith_distance))


def both_roots(a: Floats, b: Floats, c: Floats) -> tuple[Floats, Floats]:
    """Both roots x of a cos x + b sin x = c, in degrees within ±180."""
    with np.errstate(divide="ignore", invalid="ignore"):
        middle, spread = atan2(b, a), acos(c / np.hypot(a, b))
    return wrap180(middle - spread), wrap180(middle + spread)


def parallactic_angle(latitude: Number, hour_angle: Number, declination: Number) -> Floats:
    """The angle q at the star from the pole to the zenith, positive west of the meridian.

        tan q = cos φ sin t / (sin φ cos δ − cos φ sin δ cos t)

    The conventions are those of ERFA's `hd2pa`.
    """
    return atan2(
        cos(latitude) * sin(hour_angle),
        sin(latitude) * cos(declination) - cos(latitude) * sin(declination) * cos(hour_angle),
    )


def drift(latitude: Number, azimuth: Number, zenith_distance: Number) -> tuple[Floats, Floats]:
    """A star's motion per unit of hour angle: horizontal (to the right) and vertical (downward).

    sin z dA/dt = sin φ sin z − cos φ cos A cos z
    dz/dt       = −cos φ sin A
    """
    z = zenith_distance
    horizontal_rate = sin(latitude) * sin(z) - cos(latitude) * cos(azimuth) * cos(z)
    return horizontal_rate, -cos(latitude) * sin(azimuth)
