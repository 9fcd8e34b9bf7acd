"""The almanac, the clocks and the tables."""

import datetime as dt
import re
from functools import partial
from typing import Any, cast

import numpy as np

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Moment, Value, each_angle, given
from meridiana.api.settings import SiteOptions
from meridiana.api.site import site, site_of
from meridiana.catalogs import almanac as yearbook
from meridiana.catalogs.clocks import Clock, Reading, datetimes_of, instant_of
from meridiana.catalogs.orientation import DAY_S, earth_orientation
from meridiana.catalogs.zones import disagreement
from meridiana.fieldbook.values.numbers import parse_number, within
from meridiana.fieldbook.values.times import parse_interval
from meridiana.fieldbook.values.words import CLOCK
from meridiana.messages import InputError, _
from meridiana.output.lookups import Lookup, listing, times_document
from meridiana.output.records import Record, as_table
from meridiana.output.words import position_text
from meridiana.planner import tables
from meridiana.sphere.angles import Floats, floats

_MOST_ROWS = 20_000


def almanac(target: Any, station: Any = None, **options: Any) -> Any:
    """A target's apparent place and more, as an astropy Table: what `meridiana almanac` prints.

    The options are `date`, `time` and `zone` (UTC unless given); `end` and `step` for a range;
    `lat`, `lon`, `height`, `pressure` and `temperature`, or a `station`; and `catalog`.
    """
    return as_table(look_up_places(target, station, **options).records)


def look_up_places(
    target: Any,
    station: Any = None,
    *,
    date: Moment = None,
    time: Moment = None,
    end: Moment = None,
    step: Value = None,
    zone: Any = None,
    lat: Value = None,
    lon: Value = None,
    height: Value = None,
    pressure: Value = None,
    temperature: Value = None,
    catalog: FilePath | None = None,
) -> Lookup:
    air = SiteOptions(pressure=pressure, temperature=temperature)
    place = site_of(station, air | SiteOptions(lat=lat, lon=lon, height=height, zone=zone))
    where = place.station if {"lat", "lon"} & place.settings.keys() else None
    local = place.zone or dt.UTC
    body = arguments.target(target, arguments.catalog(catalog))
    clock = Clock("civil", 0, local)
    day, first = moment(date, time, clock)
    instants = floats([first])
    if end is not None:
        is_date = not isinstance(end, dt.datetime | dt.time) and ":" not in str(end)
        _day, last = (
            moment(end, time or "0:00", clock) if is_date else moment(day, end, clock, "to")
        )
        instants = _range(first, last, step)
    records: list[Record] = [
        vars(p) for p in yearbook.places(body, instants, local, where, place.air)
    ]
    note = _(
        "Apparent geocentric place, on the true equator and equinox of date. Station: {station}."
    )
    note = note.format(
        station=position_text(where) if where else _("none, so the transit is at Greenwich")
    )
    warnings = [*place.warnings, *earth_orientation().warnings(float(instants[-1]))]
    warnings += disagreement(local, datetimes_of(instants[:: len(instants) // 400 + 1]))
    if (sigma := body.position_sigma_arcsec(first)) > 0.4:
        warnings.append(
            _("{star} is a double, and its place is uncertain by {sigma:.1f}″").format(
                star=body.label, sigma=sigma
            )
        )
    return Lookup(records, listing(body.label, records, note), warnings)


def _range(first: float, last: float, step: Value) -> Floats:
    """The instants from one to another, in even steps of UTC."""
    usual_s, table = DAY_S if last - first > 1.5 * DAY_S else 3600, earth_orientation()
    size = given("step", step, arguments.measure(_step, "s"), usual_s)
    start, stop = table.utc(floats([first, last])).round(3).tolist()
    if not 0 <= (stop - start) / size < _MOST_ROWS:
        message = _("the range must run forward, in at most {limit} steps")
        raise InputError(message.format(limit=_MOST_ROWS))
    steps = table.ut1(start + size * np.arange(1, int((stop - start) / size + 1e-9) + 1))
    return np.append(first, steps)  # the first may be in a leap second


def moment(date: Moment, time: Moment, clock: Clock, name: str = "time") -> tuple[dt.date, float]:
    """The date and the instant. With no time it is 0h of the date, or now if there is no date."""
    zone = clock.zone or dt.UTC
    now = dt.datetime.now(zone).replace(microsecond=0)
    if time is None and date is None:
        return now.date(), instant_of(now)
    if time is None and (isinstance(date, dt.datetime) or ":" in str(date)):
        date, time = None, date
    midnight: tuple[dt.date | None, Reading] = None, Reading(0.0)
    stamped, reading = given(name, time, partial(arguments.clock, in_zone=zone), midnight)
    day = stamped or given("date", date, partial(arguments.date, in_zone=zone), now.date())
    return day, given(name, reading, partial(clock.instant, day), 0.0)


def _step(text: str) -> float:
    days = re.fullmatch(r"(.*?) ?(?:d|days?|d[ií]as?)", text.strip().lower())
    return within(
        parse_number(days[1]) * DAY_S if days else parse_interval(text), 0.1, 4e8, text, " s"
    )


def look_up_times(
    station: Any = None,
    *,
    date: Moment = None,
    time: Moment = None,
    zone: Any = None,
    lon: Value = None,
    clock: str | None = None,
) -> Lookup:
    place, kind = site(station, lon=lon, zone=zone), given("clock", clock, CLOCK, "civil")
    if kind != "civil":
        place.require("lon")
    longitude = place.settings.get("lon")
    in_zone = place.zone or (dt.UTC if kind == "civil" else None)
    instant = moment(date, time, Clock(cast(Any, kind), longitude or 0.0, in_zone))[1]
    found = yearbook.times(instant, place.zone or dt.UTC, longitude)
    warnings = [*place.warnings, *earth_orientation().warnings(instant)]
    warnings += disagreement(place.zone, [found.utc])
    return Lookup([vars(found)], times_document(found), warnings)


def elongation_table(
    latitudes: Any,
    *,
    declinations: Any = None,
    mag: Value = None,
    date: Moment = None,
    catalog: FilePath | None = None,
) -> Lookup:
    decs = each_angle("dec", declinations, arguments.latitude)
    limit = given("mag", mag, arguments.number(-2, 20), 3.0)
    stars = [] if decs else arguments.catalog(catalog).to_magnitude(limit)
    day, instant = moment(date, None, Clock("civil", 0, dt.UTC))
    rows = tables.elongations(
        each_angle("lat", latitudes, arguments.latitude), stars, decs, instant
    )
    records: list[Record] = list(map(vars, rows))
    note = _(
        "Places of {date}, without refraction. The hour angle is negative at eastern elongation."
    )
    warnings = (
        [] if records else [_("nothing elongates above the horizon: on the equator no star does")]
    )
    return Lookup(records, listing(_("Elongations"), records, note.format(date=day)), warnings)


def vertical_table(latitudes: Any, *, azimuths: Any = None, step: Value = None) -> Lookup:
    planes = each_angle("azimuth", azimuths, arguments.degrees(0, 180))
    planes = planes or [10.0 * k for k in range(1, 10)]
    size = given("step", step, arguments.degrees(0.1, 80), 10.0)
    rows = tables.verticals(each_angle("lat", latitudes, arguments.latitude), planes, size)
    records: list[Record] = list(map(vars, rows))
    note = _(
        "A negative zenith distance lies beyond the zenith, toward the equator. No refraction."
    )
    return Lookup(records, listing(_("Vertical planes"), records, note), [])
