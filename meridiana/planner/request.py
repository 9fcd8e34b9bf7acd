"""What the user asks the planner for."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal, TypeAlias

from meridiana.catalogs.clocks import Reading
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import Target
from meridiana.sphere.angles import AZIMUTH_ORIGINS
from meridiana.sphere.instrument import Instrument
from meridiana.sphere.refraction import TRUSTED_ZENITH_DISTANCE, Air
from meridiana.sphere.station import Station

TwilightKind: TypeAlias = Literal["civil", "nautical", "astronomical", "none"]

GOALS = ("latitude", "longitude", "azimuth")

STEEP = 35.0
"""The zenith distance, in degrees, within which the eye cannot reach a straight eyepiece."""


@dataclass(frozen=True)
class Limits:
    """What the site and the telescope allow. Degrees; None leaves the choice to the planner."""

    magnitude: float = 4.0
    """Of the faintest star to use."""
    min_zenith: float | None = None
    max_zenith: float = TRUSTED_ZENITH_DISTANCE
    horizon: tuple[tuple[float, float], ...] = ()
    """(azimuth, altitude) of the skyline, which runs straight from each point to the next."""
    moon: float | None = None
    """The least distance from the Moon."""
    twilight: TwilightKind = "nautical"
    """The twilight at whose end the night begins; `none` takes no notice of the Sun at all."""
    doubles: bool = False
    """Double stars may be used."""
    only: tuple[Target, ...] = ()
    include: tuple[Target, ...] = ()
    exclude: tuple[Target, ...] = ()


@dataclass(frozen=True)
class Request:
    """The station, the instrument, the dates, and what is wanted of them. Angles in degrees."""

    station: Station
    instrument: Instrument
    air: Air
    catalog: Catalog
    dates: tuple[dt.date, ...]
    zone: dt.tzinfo | None = None
    start: Reading | None = None
    end: Reading | None = None
    methods: tuple[str, ...] = ()
    goals: tuple[str, ...] = ()
    target_arcsec: float | None = None
    """The standard error to reach, on the sky; the program is then the shortest that does."""
    list_all: bool = False
    """List every event, and make no schedule."""
    limits: Limits = Limits()
    planes: tuple[float, ...] = ()
    """Azimuths of the vertical planes, in place of the usual ones."""
    pair_hours: float = 2.0
    """The greatest hour angle of a star of an equal-altitude pair."""
    pair_degrees: float = 2.0
    """The greatest difference of the declinations in such a pair."""
    almucantar: float = 30.0
    """The zenith distance of the equal-altitudes method."""
    mark_azimuth: float | None = None
    azimuth_from: Literal["north", "south"] = "north"
    oriented: bool = False
    """The meridian is known beforehand, so that the horizontal circle's zero is no unknown."""

    @property
    def avoids_steep_sights(self) -> bool:
        """Whether the limit `STEEP` applies: there is no diagonal eyepiece, and no `min_zenith`."""
        return not self.instrument.diagonal and self.limits.min_zenith is None

    @property
    def azimuth_origin(self) -> float:
        """The azimuth from north, in degrees, at which printed azimuths are 0."""
        return AZIMUTH_ORIGINS[self.azimuth_from]
