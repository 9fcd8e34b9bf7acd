"""Apparent sidereal time, in degrees (IAU 2006/2000A)."""

import erfa
import numpy as np

from meridiana.catalogs.ephemeris import J2000_JD, terrestrial_days
from meridiana.catalogs.interpolation import Tabulated
from meridiana.catalogs.orientation import DAY_S
from meridiana.sphere.angles import SIDEREAL_RATE, Floats, Number, floats, wrap180, wrap360


def _equation_of_origins(instants: Floats) -> Floats:
    return floats(erfa.eo06a(J2000_JD, terrestrial_days(instants))).reshape(-1, 1, 1)


_origins = Tabulated(DAY_S / 2, _equation_of_origins)


def sidereal_time(instant: Number, longitude: float = 0.0) -> Floats:
    """The apparent sidereal time in [0, 360), at that east longitude or else at Greenwich.

    It is the Earth rotation angle (ERFA's `era00`), less the equation of the origins (`eo06a`),
    plus the longitude.
    """
    instants = floats(instant)
    if not instants.size:
        return instants
    origins = _origins(instants.ravel()).reshape(instants.shape)
    return wrap360(np.degrees(erfa.era00(J2000_JD, instants / DAY_S) - origins) + longitude)


def next_sidereal(sidereal: Number, longitude: float, after: Number) -> Floats:
    """The first instant from `after` at which the local sidereal time has that value."""
    instant = after + wrap360(sidereal - sidereal_time(after, longitude)) / SIDEREAL_RATE
    return instant + wrap180(sidereal - sidereal_time(instant, longitude)) / SIDEREAL_RATE
