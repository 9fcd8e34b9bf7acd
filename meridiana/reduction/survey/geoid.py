"""The deflection of the vertical from the slope of a geoid grid."""

from pathlib import Path
from typing import Any

import numpy as np

from meridiana.catalogs.grids import offline
from meridiana.messages import InputError, _
from meridiana.reduction.results import GeoidSlope
from meridiana.sphere.angles import ARCSEC, Floats, Number, atan2, cos, floats
from meridiana.sphere.ellipsoid import radii_m
from meridiana.sphere.priors import COARSE_GEOID_ARCSEC, KNOWN_DEFLECTION_ARCSEC

_FINE = 3 / 60  # degrees between nodes, at most, of a national grid, whose slope is trusted more
_LEAST_REACH = 30 * ARCSEC  # over less, a millimetre's rounding would tilt the slope by 0.1″
_PROFILE = floats(range(-650, 651)) * 6 * ARCSEC  # degrees north; it crosses two nodes of a 1° grid
_BEND_M = 1e-9  # a second difference of the profile that is smaller than this is only rounding


def geoid_slope(path: Path, latitude: float, longitude: float) -> GeoidSlope:
    """The deflection of the vertical in arcseconds, from a geoid grid at a position in degrees.

        ξ = −∂N / (M ∂φ),   η = −∂N / (ν cos φ ∂λ)

    N is the undulation, and M and ν are the radii of curvature in the meridian and the prime
    vertical. The slopes are central differences over one cell's width. The plumb line's curvature
    between the geoid and the station is left out.
    """
    grid = _open(path)

    def undulation_m(north: Number, east: Number) -> Floats:
        points = np.broadcast_arrays(longitude + east, latitude + north, 0.0)
        return floats(grid.transform(*(part.copy() for part in points))[2])

    spacing = _spacing(undulation_m(_PROFILE, 0.0))
    reach = floats([-1, 1]) * max(spacing / 2, _LEAST_REACH)
    along_meridian, along_parallel = undulation_m(reach, 0.0), undulation_m(0.0, reach)
    if not np.isfinite([along_meridian, along_parallel]).all():
        raise InputError(_("this geoid grid does not cover the station")).at(str(path))
    meridian, prime_vertical = np.radians(2 * reach[1]) * floats(radii_m(latitude))
    return GeoidSlope(
        path.name,
        float(-atan2(np.diff(along_meridian)[0], meridian) / ARCSEC),
        float(-atan2(np.diff(along_parallel)[0], prime_vertical * cos(latitude)) / ARCSEC),
        KNOWN_DEFLECTION_ARCSEC if 0 < spacing <= _FINE else COARSE_GEOID_ARCSEC,
    )


def _spacing(profile_m: Floats) -> float:
    """Degrees between the grid's nodes, or 0 if none shows.

    PROJ does not report the spacing. But it interpolates linearly, so a profile bends at each node.
    """
    bends = np.abs(np.diff(np.where(np.isfinite(profile_m), profile_m, np.nan), 2)) > _BEND_M
    gaps = np.diff(np.flatnonzero(bends[1:] & ~bends[:-1]))
    step = float(_PROFILE[1] - _PROFILE[0])
    if bends.mean() > 0.5:  # nodes closer than the profile can tell apart
        return step
    return step * float(np.median(gaps[gaps <= gaps.min() + 1])) if len(gaps) else 0.0


def _open(path: Path) -> Any:
    import pyproj

    if not path.is_file():
        raise InputError(_("there is no such file")).at(str(path))
    if "," in (name := str(path.resolve())):
        raise InputError(_("PROJ cannot open a path that has a comma: move the file")).at(name)
    quoted = name.replace('"', '""')
    try:
        with offline():
            return pyproj.Transformer.from_pipeline(
                f'+proj=vgridshift +grids="{quoted}" +multiplier=1'
            )
    except pyproj.exceptions.ProjError:
        message = _("this is not a geoid grid that PROJ reads: it takes GeoTIFF and GTX")
        raise InputError(message).at(str(path)) from None
