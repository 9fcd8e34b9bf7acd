"""The stars that cross a vertical plane in one night."""

import datetime as dt
from dataclasses import dataclass

from meridiana.catalogs.clocks import datetimes_of, nominal_zone
from meridiana.catalogs.targets import Target
from meridiana.planner.methods.vertical_pair import crossings_of, from_meridian
from meridiana.planner.night_sky import NightSky
from meridiana.planner.request import Request
from meridiana.planner.twilight import span_of


@dataclass(frozen=True)
class Crossing:
    """A target in the plane. Angles are in degrees, and `zenith_distance` has the refraction."""

    time: dt.datetime
    target: Target
    magnitude: float
    azimuth: float
    zenith_distance: float


def crossings(request: Request) -> tuple[list[Crossing], list[str]]:
    """The crossings of the request's first plane on its first date, in time order; and warnings."""
    zone = request.zone or nominal_zone(request.station.longitude)
    sky = NightSky(request, span_of(request, request.dates[0], zone))
    found = sky.admit(crossings_of(sky, from_meridian(request.planes[0])))
    found = found.take(found.instant.argsort())
    each = map(
        Crossing,
        datetimes_of(found.instant, zone),
        [sky.targets[k] for k in found.which],
        sky.brightness.magnitude[found.which].tolist(),
        found.azimuth.tolist(),
        request.air.refraction.observed(found.zenith_distance).tolist(),
    )
    return list(each), list(sky.span.notes)
