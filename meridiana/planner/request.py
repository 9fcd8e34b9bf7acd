"""What the user asks the planner for."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal, TypeAlias

from meridiana.catalogs.clocks import Reading
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import Target
from meridiana.sphere.instrument import Instrument
from meridiana.sphere.refraction import TRUSTED_ZENITH_DISTANCE, Air
from meridiana.sphere.station import Station

Twilight: TypeAlias = Literal["civil", "nautical", "astronomical", "none"]

GOALS = ("latitude", "longitude", "azimuth")

STEEP = 35.0
"""Degrees from the zenith within which the eye cannot reach a straight eyepiece."""


@dataclass(frozen=True)
class Limits:
    """What the site and the telescope allow. Degrees; None leaves the choice to the planner."""

    magnitude: float = 4.0
    min_zenith: float | None = None
    max_zenith: float = TRUSTED_ZENITH_DISTANCE
    horizon: tuple[tuple[float, float], ...] = ()
    """(azimuth, altitude) of the skyline, which runs straight from each point to the next."""
    moon: float | None = None
    twilight: Twilight = "nautical"
    """`none` takes no notice of the Sun at all."""
    doubles: bool = False
    only: tuple[Target, ...] = ()
    include: tuple[Target, ...] = ()
    exclude: tuple[Target, ...] = ()


@dataclass(frozen=True)
class Request:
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
    list_all: bool = False
    limits: Limits = Limits()
    planes: tuple[float, ...] = ()
    """Azimuths of the vertical planes, in place of the usual ones."""
    pair_hours: float = 2.0
    pair_degrees: float = 2.0
    almucantar: float = 30.0
    """The zenith distance of the equal-altitudes method."""
    mark_azimuth: float | None = None
    azimuth_from: Literal["north", "south"] = "north"
    oriented: bool = False
    """The meridian is known beforehand, so that the horizontal circle's zero is no unknown."""

    @property
    def minds_the_zenith(self) -> bool:
        """Neither a diagonal eyepiece nor the user's own limit says how steep a sight may be."""
        return not self.instrument.diagonal and self.limits.min_zenith is None
