"""Tables by latitude: elongations (after Roque), and vertical planes (after Enrich and Braña)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from meridiana.catalogs.sky import Sky
from meridiana.catalogs.targets import Star
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, floats, wrap360

_GREATEST_ZENITH = 80  # degrees, as far as the table of Enrich and Braña Villamil goes


@dataclass(frozen=True)
class Elongation:
    """A star at greatest elongation, in degrees and without refraction.

    A row for a bare declination has no star and no sidereal times.
    """

    latitude: float
    star: str
    dec: float
    hour_angle: float
    azimuth_from_pole: float
    true_zenith_distance: float
    sidereal_time_east: float | None
    sidereal_time_west: float | None


@dataclass(frozen=True)
class VerticalPoint:
    """A point of a vertical plane, in degrees, with its declination and unsigned hour angle.

    The azimuth counts from the elevated pole, and z is negative toward the equator.
    """

    latitude: float
    azimuth_from_pole: float
    true_zenith_distance: float
    dec: float
    hour_angle: float


def elongations(
    latitudes: Sequence[float], stars: Sequence[Star], declinations: Sequence[float], instant: float
) -> Iterator[Elongation]:
    """For each latitude, a row for each star or declination that elongates above the horizon.

        cos t = tan φ / tan δ,   sin A = cos δ / cos φ,   sidereal time = α ± t

    The relations are those of Roque (1919), I.2 and II.2.
    """
    place = Sky(stars).apparent(np.arange(len(stars)), instant)
    names = [star.label for star in stars] + [""] * len(declinations)
    dec: Floats = np.concatenate([place.dec, floats(declinations)])
    for latitude in latitudes:
        hour_angle, azimuth = triangle.elongation(latitude, dec)
        z = triangle.horizontal(latitude, hour_angle, dec)[1]
        for k in (k for k in np.argsort(np.abs(dec), kind="stable").tolist() if z[k] < 90 - 1e-9):
            east, west = (
                float(wrap360(place.ra[k] + side * hour_angle[k])) if names[k] else None
                for side in (-1, 1)
            )
            angles = float(dec[k]), float(hour_angle[k]), float(azimuth[k]), float(z[k])
            yield Elongation(latitude, names[k], *angles, east, west)


def verticals(
    latitudes: Sequence[float], planes: Sequence[float], step: float
) -> Iterator[VerticalPoint]:
    """For each latitude and plane, a row every `step` degrees of zenith distance.

        sin δ = sin φ cos z + cos φ sin z cos A,   sin t = sin z sin A / cos δ

    After Enrich and Braña Villamil, equations 5 and 6; the second is printed there with cos A.
    """
    steps = int(_GREATEST_ZENITH / step)
    zenith_distances = floats(np.arange(-steps, steps + 1) * step)
    for latitude in latitudes:
        for plane in planes:
            hour_angle, dec = triangle.equatorial(
                latitude, plane + (180 if latitude < 0 else 0), zenith_distances
            )
            for z, delta, t in zip(
                zenith_distances.tolist(), dec.tolist(), hour_angle.tolist(), strict=True
            ):
                yield VerticalPoint(latitude, plane, z, delta, abs(t))
