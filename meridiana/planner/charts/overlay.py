"""The overlay of Enrich and Braña Villamil's figure 1, for any latitude.

Curves are (hour angle, declination) of shape (2, points), in degrees. Their zenith distances are
those of the circle: refraction is in them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from meridiana.planner.methods import vertical_pair as rules
from meridiana.sphere import triangle
from meridiana.sphere.angles import Floats, Number, floats
from meridiana.sphere.refraction import Air

ZENITH_DISTANCES = np.arange(0, 90.25, 0.5)
"""The zenith distances, in degrees, at which each plane's curve has its points."""

_ROUND = np.linspace(0, 360, 721)
_REFRACTION = Air.standard(0).refraction


@dataclass(frozen=True)
class Overlay:
    """The overlay's curves for one latitude, and the zones where a vertical pair's stars lie."""

    latitude: float
    planes: dict[float, Floats]
    """By azimuth, from the zenith to the horizon."""
    cardinals: dict[float, Floats]
    """The meridian and the prime vertical, likewise."""
    almucantars: dict[float, Floats]
    """By zenith distance; 90 is the horizon."""
    elongations: Floats | None
    latitude_zones: list[Floats]
    azimuth_zones: list[Floats]


def overlay(latitude: float, azimuths: Sequence[float] = ()) -> Overlay:
    """The overlay for a latitude, with vertical planes every 10° or at `azimuths`, in degrees.

    Each azimuth gives a whole plane, on both sides of the zenith. The curves follow from

        sin δ = sin φ cos z + cos φ sin z cos A,   sin t = −sin z sin A / cos δ
    """

    def curve(azimuth: Number, observed: Number) -> Floats:
        true_z = observed + _REFRACTION.at(observed) * (floats(observed) < 90)
        return floats(triangle.equatorial(latitude, azimuth, true_z))

    def sector(first: float, last: float, reach: float) -> Floats:
        outward = np.linspace(0, reach, 30)
        return np.hstack(
            [
                curve(first, outward),
                curve(np.linspace(first, last, 30), reach),
                curve(last, outward[::-1]),
            ]
        )

    whole_planes = azimuths or range(0, 180, 10)
    halves = sorted({(azimuth + turn) % 360 for azimuth in whole_planes for turn in (0, 180)})
    near, (low, high) = rules.LATITUDE_PLANES, rules.AZIMUTH_PLANES
    polar = _past_elongation(latitude)
    zenithal = [
        sector(end + side * low, end + side * high, rules.AZIMUTH_ZENITH)
        for end in (0, 180)
        for side in (-1, 1)
    ]
    return Overlay(
        latitude,
        {float(azimuth): curve(azimuth, ZENITH_DISTANCES) for azimuth in halves},
        {float(azimuth): curve(azimuth, ZENITH_DISTANCES) for azimuth in (0, 90, 180, 270)},
        {float(z): curve(_ROUND, z) for z in (20, 40, 60, 80, 90)},
        _elongations(latitude),
        [sector(end - near, end + near, rules.LATITUDE_ZENITH) for end in (0, 180)],
        polar + (zenithal if polar else []),
    )


def _elongations(latitude: float) -> Floats | None:
    """The locus of elongations, tan δ = tan φ / cos t; None at the equator and at the poles."""
    if not 0.5 < abs(latitude) < 89.5:
        return None
    t = np.linspace(-90, 90, 721)
    return floats([t, np.degrees(np.arctan(np.tan(np.radians(latitude)) / np.cos(np.radians(t))))])


def _past_elongation(latitude: float) -> list[Floats]:
    """Where a circumpolar star serves an azimuth pair: east and west, as far as it is up."""
    pole_altitude = abs(latitude)
    if not 0.5 < pole_altitude < 89:
        return []
    dec = np.linspace(89.9, pole_altitude + 0.01, 2000)
    at_elongation = triangle.elongation(pole_altitude, dec)[0]
    planes, edges = np.linspace(*rules.AZIMUTH_PLANES, 11), []
    for past in rules.PAST_ELONGATION:
        bearing, z = triangle.horizontal(pole_altitude, at_elongation + past, dec)
        from_pole = 360 - bearing
        edges.append(np.minimum(np.interp(planes, np.maximum.accumulate(from_pole), z), 90))
    if edges[0].min() >= 90:
        return []
    side = [np.linspace(edges[0][k], edges[1][k], 20) for k in (-1, 0)]
    azimuth = np.concatenate(
        [planes, np.full(20, planes[-1]), planes[::-1], np.full(20, planes[0])]
    )
    z = np.concatenate([edges[0], side[0], edges[1][::-1], side[1][::-1]])
    pole = 180 if latitude < 0 else 0
    return [floats(triangle.equatorial(latitude, pole + sign * azimuth, z)) for sign in (-1, 1)]
