"""Everything that the polar chart and its overlay show, for one latitude and date."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from meridiana.catalogs.sky import Sky
from meridiana.catalogs.targets import Target
from meridiana.planner.charts.overlay import Overlay
from meridiana.planner.charts.projection import Polar
from meridiana.planner.charts.star_map import StarMap
from meridiana.sphere.angles import Floats, Number


@dataclass(frozen=True)
class Kit:
    """The overlay stands upright, and the stars are turned to `sidereal_time` under it."""

    polar: Polar
    sky: StarMap
    overlay: Overlay
    days: list[tuple[dt.date, float]]
    instant: float
    sidereal_time: float = 0.0
    azimuth_origin: float = 0.0

    def project(self, ra: Number, dec: Number) -> Floats:
        return self.polar.point(self.sidereal_time - ra, dec)

    def places(self, targets: Sequence[Target]) -> Floats:
        place = Sky(targets).apparent(np.arange(len(targets)), self.instant)
        return self.project(place.ra, place.dec)
