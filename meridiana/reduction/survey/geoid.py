"""The deflection of the vertical from the slope of a geoid grid."""

from math import hypot
from pathlib import Path

import numpy as np

from meridiana.catalogs.geoids import Geoid
from meridiana.catalogs.grids import Datum, known_datum
from meridiana.messages import InputError, _
from meridiana.reduction.results import GeoidSlope
from meridiana.sphere.angles import ARCSEC, Floats, cos, floats
from meridiana.sphere.ellipsoid import radii_m
from meridiana.sphere.priors import LARGEST_DEFLECTION_ARCSEC, POSITION_ARCSEC

_LEAST_STEP = 1 / 60  # degrees: over less, a millimetre's rounding would tilt the slope by 0.1″
_AROUND = np.arange(-4, 6)  # steps from the station's cell, over which the roughness is taken
# The error of a slope, as `benchmarks/geoid_slopes.py` measures it between independent grids:
# arcseconds on the flattest plain, and multiples of the roughness for a step of 1′ and of 2½′.
_SMOOTH_ARCSEC, _STEPS, _TIMES_ROUGHNESS = 0.3, (1 / 60, 2.5 / 60), (0.8, 2.2)


def geoid_slope(path: Path, latitude: float, longitude: float, datum: Datum) -> GeoidSlope:
    """The deflection of the vertical in arcseconds, from a geoid grid at a position on `datum`.

        ξ = −∂N / (M ∂φ),   η = −∂N / (ν cos φ ∂λ)

    N is the undulation, and M and ν are the radii of curvature in the meridian and the prime
    vertical. The slopes are central differences over one cell's width. The plumb line's curvature
    between the geoid and the station is left out.
    """
    geoid = Geoid.at(path, latitude, longitude)
    if not (own := known_datum(geoid.tags.datum)).is_like(datum, latitude, longitude):
        message = _("this geoid gives the deflection on {own}, and the position is on {datum}")
        raise InputError(message.format(own=own.name, datum=datum.name)).at(str(path))
    step = np.maximum(geoid.tags.spacing, _LEAST_STEP)
    across = np.linspace(-0.5, 0.5, 2 + int((step / geoid.tags.spacing).max()))  # every cell
    profiles = floats(
        [
            geoid.undulation_m(latitude + across * step[0], longitude),
            geoid.undulation_m(latitude, longitude + across * step[1]),
        ]
    )
    if np.isnan(profiles).any():
        message = _("this geoid grid lacks nodes beside the station, so it has no slope there")
        raise InputError(message).at(str(path))
    xi, eta = (profiles[:, 0] - profiles[:, -1]) * _arcsec_per_metre(latitude, step)
    if hypot(xi, eta) > LARGEST_DEFLECTION_ARCSEC:
        raise InputError(_("this grid is no geoid: none slopes so steeply")).at(str(path))
    return GeoidSlope(path.name, float(xi), float(eta), _sigma_arcsec(geoid, latitude, longitude))


def _arcsec_per_metre(latitude: float, step: Floats) -> Floats:
    """The slope of a rise of 1 m over a step of so many degrees north, and east."""
    return floats(np.degrees(1 / (np.radians(step) * radii_m(latitude))) / ARCSEC) / floats(
        [1, max(float(cos(latitude)), 1e-6)]
    )


def _sigma_arcsec(geoid: Geoid, latitude: float, longitude: float) -> float:
    """The standard error of a slope, which grows with the geoid's roughness round the station.

    What a grid leaves out is finer than its nodes, and goes with the finest detail that it shows:
    the second difference of the slope from node to node.
    """
    spacing, first = floats(geoid.tags.spacing), floats(geoid.tags.south_west)
    step = spacing * np.ceil((_LEAST_STEP / spacing).round(3))
    cell = np.floor(floats(geoid.tags.index(latitude, longitude)))
    north, east = (first + cell * spacing).tolist()
    nodes = geoid.undulation_m(north + _AROUND[:, None] * step[0], east + _AROUND * step[1])
    bends = np.concatenate(
        [
            np.diff(nodes, 3, axis).ravel() * scale
            for axis, scale in enumerate(_arcsec_per_metre(latitude, step))
        ]
    )
    if np.isnan(bends).all():  # too few nodes to show any detail
        return POSITION_ARCSEC
    roughness = np.nanmean(bends**2) ** 0.5
    return round(hypot(_SMOOTH_ARCSEC, roughness * np.interp(step[0], _STEPS, _TIMES_ROUGHNESS)), 1)
