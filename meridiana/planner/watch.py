"""The zone that the observer's watch keeps."""

import datetime as dt
from collections.abc import Iterator, Sequence

from meridiana.catalogs.clocks import datetime_of, zone_text
from meridiana.catalogs.scales import TimeScale
from meridiana.catalogs.zones import disagreement
from meridiana.messages import _
from meridiana.planner.request import Request
from meridiana.sphere.angles import wrap180

_FARTHEST_ZONE_HOURS = 3.5  # western China keeps a zone 3.1 h from its mean time
_POLAR = 80.0  # degrees of latitude past which a base keeps the time of its supply line
_AMBIGUOUS_S = 3600.0  # an hour either side of a change of clocks may come twice


def steady_zone(
    request: Request, zone: dt.tzinfo, work: Sequence[tuple[float, float]]
) -> tuple[dt.tzinfo, list[str]]:
    """The zone to print times in, with one offset from UTC throughout the work; and warnings.

    `work` holds each night's first and last instant.
    """
    if request.zone is None:
        message = _("no zone was given, so times are at UTC{zone}, the nearest to local mean time")
        return zone, [message.format(zone=zone_text(zone))]

    if isinstance(zone, TimeScale):
        return zone, []

    def offsets(margin_s: float) -> list[dt.timedelta]:
        ends = (instant for start, end in work for instant in (start - margin_s, end + margin_s))
        return [datetime_of(instant, zone).utcoffset() or dt.timedelta() for instant in ends]

    during = offsets(0)
    steady, warnings = dt.timezone(during[0]), list(_far_zone(request, during[0]))
    warnings += disagreement(zone, (datetime_of(instant) for ends in work for instant in ends))
    if len(set(during)) > 1:
        message = _(
            "the clocks change during the work, but all times stay at UTC{zone}: so must your watch"
        )
        warnings.append(message.format(zone=zone_text(steady)))
    return steady if len({*during, *offsets(_AMBIGUOUS_S)}) > 1 else zone, warnings


def _far_zone(request: Request, offset: dt.timedelta) -> Iterator[str]:
    """A warning if the zone is far from the longitude's time. UTC is in use everywhere."""
    station, degrees = request.station, offset.total_seconds() / 240

    def hours_from(longitude: float) -> float:
        return abs(float(wrap180(degrees - longitude))) / 15

    far = hours_from(station.longitude) > _FARTHEST_ZONE_HOURS
    if far and request.zone != dt.UTC and abs(station.latitude) < _POLAR:
        mirrored = hours_from(-station.longitude) <= _FARTHEST_ZONE_HOURS
        message = _("the zone, UTC{zone}, is {hours:.0f} h from the time of this longitude: {ask}")
        ask = _("has one of them the wrong sign? West is W, or negative")
        ask = ask if mirrored else _("are both right?")
        zone = zone_text(dt.timezone(offset))
        yield message.format(zone=zone, hours=hours_from(station.longitude), ask=ask)
