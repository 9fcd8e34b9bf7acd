"""The one observation model, which the adjustment solves and the planner optimises.

A pointing gives two equations, in arcseconds on the sky: the *horizontal* one (the horizontal
reading times sin z, positive to the right) and the *vertical* one (the zenith distance, positive
downward). Both have the angle accuracy. An error in the pointing's time slides the star along its
track; `whitening` eliminates it, so that a good clock leaves two equations and a rough one only the
cross-track equation.
"""

import numpy as np

from meridiana.sphere.angles import (
    ARCSEC,
    SIDEREAL_RATE,
    Bools,
    Floats,
    Number,
    cos,
    floats,
    sin,
)
from meridiana.sphere.triangle import drift

ARCSEC_PER_SECOND = SIDEREAL_RATE / ARCSEC
"""The sky's rotation in a second of mean time: about 15.04″."""

ROUGH_TIME_S = 360.0
"""The standard error given to a time written to the minute: so wide that it is only a guide."""

UNDETERMINED_ARCSEC = 1800.0
"""A result with a larger standard error is no result."""

NOTABLE_STAR_SHARE = 0.1
"""A star whose place is less sure than this share of the angle accuracy gets its own unknowns."""

UNKNOWNS = (
    "latitude",
    "longitude",
    "orientation",
    "index",
    "collimation",
    "trunnion",
    "refraction",
)
"""The columns of `design_matrix`: arcseconds, but for the refraction's scale in per cent."""


def design_matrix(
    latitude: float,
    azimuth: Floats,
    zenith_distance: Floats,
    face: Number,
    refraction_arcsec: Number,
) -> Floats:
    """The derivatives of each (horizontal, vertical) by UNKNOWNS: shape (pointings, 2, 7).

    Angles are in degrees. With A the azimuth, f the face (±1) and R the refraction,

        unknown        horizontal                         vertical
        latitude       sin A cos z                        −cos A
        longitude      sin φ sin z − cos φ cos A cos z    −cos φ sin A
        orientation    −sin z                             0
        index          0                                  f
        collimation    −f                                 0
        trunnion       −f cos z                           0
        refraction     0                                  −R / 100

    The first two rows are the differential relations of the position triangle.
    """
    z = zenith_distance
    by_hour_angle = drift(latitude, azimuth, z)
    columns: list[tuple[Number, Number]] = [
        (sin(azimuth) * cos(z), -cos(azimuth)),
        by_hour_angle,
        (-sin(z), 0.0),
        (0.0, face),
        (-face, 0.0),
        (-face * cos(z), 0.0),
        (0.0, -refraction_arcsec / 100),
    ]
    design = np.empty((len(z), 2, len(UNKNOWNS)))
    for k, column in enumerate(columns):
        design[:, 0, k], design[:, 1, k] = column
    return design


def tilts(azimuth: Floats, zenith_distance: Floats) -> tuple[Floats, Floats]:
    """The effects on (horizontal, vertical) of a vertical axis that leans 1″ north, and 1″ east.

    Each is in arcseconds, of shape (pointings, 2):

        north: (sin A cos z, −cos A)      east: (−cos A cos z, −sin A)
    """
    north, east, cos_z = cos(azimuth), sin(azimuth), cos(zenith_distance)
    return np.stack([east * cos_z, -north], axis=1), np.stack([-north * cos_z, -east], axis=1)


def whitening(
    path: Floats, read: Bools, angle_sigma_arcsec: Floats, time_sigma_s: Number
) -> Floats:
    """The matrices that turn each (horizontal, vertical) into independent equations of weight 1.

    `path` is the star's velocity v in arcseconds a second, `read` says which circles were read,
    and each has its standard error σ: all of shape (pointings, 2). With both circles, the first
    equation is cross-track: the time does not enter it. The second is along-track, with the
    standard error √(σ² + v² σₜ²). With one circle the first is empty. The result has shape
    (pointings, 2, 2).
    """
    velocity = path * read / angle_sigma_arcsec
    speed = np.hypot(*velocity.T)
    axis_at_rest = np.stack([read[:, 0] & ~read[:, 1], read[:, 1]], axis=1)
    along_track = np.where(
        speed[:, None] > 1e-12, velocity / np.maximum(speed, 1e-12)[:, None], axis_at_rest
    )
    cross_track = along_track[:, ::-1] * [1, -1] * (read[:, :1] & read[:, 1:])
    along_track = along_track / np.hypot(1.0, speed * time_sigma_s)[:, None]
    return floats(np.stack([cross_track, along_track], axis=1) / angle_sigma_arcsec[:, None])


def path_axes(path: Floats) -> tuple[Floats, Floats]:
    """The along-track and cross-track unit vectors of each star, as (horizontal, vertical)."""
    along = path / np.maximum(np.hypot(*path.T), 1e-12)[:, None]
    return along, along[:, ::-1] * [1, -1]
