"""Everything that a star chart and its overlay show, for one latitude and moment."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meridiana.catalogs.sky import Sky
from meridiana.catalogs.targets import Target
from meridiana.planner.charts.overlay import Overlay
from meridiana.planner.charts.projection import Dome, Polar
from meridiana.planner.charts.star_map import StarMap
from meridiana.sphere.angles import Floats, Number


@dataclass(frozen=True)
class Transparency:
    """The overlay as it is drawn. Its labels count azimuths from `azimuth_origin`, in degrees."""

    polar: Polar
    overlay: Overlay
    azimuth_origin: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Kit(Transparency):
    """The overlay stands upright, and the stars are turned to `sidereal_time` under it."""

    sky: StarMap
    days: list[tuple[dt.date, float]]
    instant: float
    sidereal_time: float = 0.0

    @cached_property
    def dome(self) -> Dome:
        return Dome(self.overlay.latitude, self.polar.pole)

    def project(self, ra: Number, dec: Number) -> Floats:
        """Points of the polar chart, from places of the date in degrees."""
        return self.polar.point(self.sidereal_time - ra, dec)

    def on_dome(self, ra: Number, dec: Number) -> Floats:
        """Points of the chart of the moment, likewise."""
        return self.dome.point(self.sidereal_time - ra, dec)

    def places(self, targets: Sequence[Target]) -> tuple[Floats, Floats]:
        """Their apparent right ascensions and declinations, in degrees."""
        place = Sky(targets).apparent(np.arange(len(targets)), self.instant)
        return place.ra, place.dec
