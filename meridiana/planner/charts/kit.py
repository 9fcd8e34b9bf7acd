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
    """A star chart and its overlay, which stands upright over stars turned to `sidereal_time`."""

    sky: StarMap
    days: list[tuple[dt.date, float]]
    instant: float
    sidereal_time: float = 0.0

    @cached_property
    def dome(self) -> Dome:
        """The projection of the sky that is above the horizon."""
        return Dome(self.overlay.latitude, self.polar.pole)

    def project(self, ra: Number, dec: Number) -> Floats:
        """Points of the polar chart, from places of the date in degrees."""
        return self.polar.point(self.sidereal_time - ra, dec)

    def on_dome(self, ra: Number, dec: Number) -> Floats:
        """Points of the dome's chart, from places of the date in degrees."""
        return self.dome.point(self.sidereal_time - ra, dec)

    def places(self, targets: Sequence[Target]) -> tuple[Floats, Floats]:
        """The targets' apparent right ascensions and declinations, in degrees."""
        place = Sky(targets).apparent(np.arange(len(targets)), self.instant)
        return place.ra, place.dec
