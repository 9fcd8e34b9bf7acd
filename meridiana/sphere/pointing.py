"""The one observation model, which the adjustment solves and the planner optimises.

A pointing gives two equations on the sky, in arcseconds: *across* (the horizontal reading times
sin z) and *down* (the zenith distance). Both have the angle accuracy. An error in the pointing's
time slides the star along its path; `whitening` eliminates it, so that a good clock leaves two
equations and a rough one leaves one.
"""

import numpy as np

from meridiana.sphere.angles import (
    ARCSEC,
    SIDEREAL_RATE,
    Bools,
    Floats,
    Number,
    cos,
    sin,
)
from meridiana.sphere.triangle import drift

ARCSEC_PER_SECOND = SIDEREAL_RATE / ARCSEC
ROUGH_TIME_S = 360.0
"""The accuracy of a time written to the minute."""

UNDETERMINED_ARCSEC = 1800.0
"""A result with a larger standard error is no result."""

NOTABLE_STAR_SHARE = 0.1
"""Of the angle accuracy: a star whose place is less sure gets unknowns of its own."""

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
    """How (across, down) of each pointing follow each of UNKNOWNS: shape (pointings, 2, 7)."""
    z = zenith_distance
    right, down = drift(latitude, azimuth, z)
    columns: list[tuple[Number, Number]] = [
        (sin(azimuth) * cos(z), -cos(azimuth)),
        (right, down),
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
    """How (across, down) follow a vertical axis that leans an arcsecond north, and east."""
    north, east, lever = cos(azimuth), sin(azimuth), cos(zenith_distance)
    return np.stack([east * lever, -north], axis=1), np.stack([-north * lever, -east], axis=1)


def whitening(
    path: Floats, read: Bools, angle_sigma_arcsec: Number, time_sigma_s: Number
) -> Floats:
    """What turns each (across, down) into two independent equations of unit weight.

    `path` is the star's motion in arcseconds a second and `read` says which circles were read,
    both of shape (pointings, 2). With both circles, the first equation is square to the path,
    where the clock has no say, and the second along it. With one circle the first is empty.
    The result has shape (pointings, 2, 2).
    """
    seen = path * read
    speed = np.hypot(*seen.T)
    still = np.stack([read[:, 0] & ~read[:, 1], read[:, 1]], axis=1)
    along = np.where(speed[:, None] > 1e-12, seen / np.maximum(speed, 1e-12)[:, None], still)
    square = along[:, ::-1] * [1, -1] * (read[:, :1] & read[:, 1:])
    sigma = np.broadcast_to(angle_sigma_arcsec, speed.shape)
    slack = np.hypot(sigma, speed * time_sigma_s)
    return np.stack([square / sigma[:, None], along / slack[:, None]], axis=1)


def path_axes(path: Floats) -> tuple[Floats, Floats]:
    """Unit vectors that turn with the star: along its path, and square to it."""
    along = path / np.maximum(np.hypot(*path.T), 1e-12)[:, None]
    return along, along[:, ::-1] * [1, -1]
