"""Planning a night."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, cast

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Moment, Value, given, listed, maybe
from meridiana.api.idle import idle_options
from meridiana.api.site import Site, site_in
from meridiana.catalogs.clocks import nominal_zone
from meridiana.catalogs.ephemeris import check_date
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import Target
from meridiana.fieldbook.keys import pressure_doubt
from meridiana.fieldbook.values.numbers import parse_number, within
from meridiana.fieldbook.values.words import METHOD, ORIGIN, QUANTITY, TWILIGHT
from meridiana.messages import InputError, _
from meridiana.output.lookups import Lookup
from meridiana.output.program.crossings import crossing_record, crossings_document
from meridiana.planner.crossings import crossings
from meridiana.planner.plan import make_program
from meridiana.planner.program import Program
from meridiana.planner.request import GOALS, Limits, Request
from meridiana.sphere.methods import METHODS

_MOST_NIGHTS = 31


def plan(
    station: Any = None,
    *,
    lat: Value = None,
    lon: Value = None,
    height: Value = None,
    name: str | None = None,
    date: Moment = None,
    nights: Value = None,
    zone: Any = None,
    start: Moment = None,
    end: Moment = None,
    methods: Any = None,
    goal: Any = None,
    target: Value = None,
    all_events: bool = False,
    mag: Value = None,
    min_zenith: Value = None,
    max_zenith: Value = None,
    horizon: Any = None,
    moon: Value = None,
    twilight: str | None = None,
    stars: Any = None,
    include: Any = None,
    exclude: Any = None,
    doubles: bool = False,
    catalog: FilePath | None = None,
    azimuths: Any = None,
    pair_hours: Value = None,
    pair_degrees: Value = None,
    almucantar: Value = None,
    angle_accuracy: Value = None,
    time_accuracy: Value = None,
    compensator: str | None = None,
    pace: Value = None,
    face_time: Value = None,
    repeat_time: Value = None,
    diagonal: bool | None = None,
    angles: str | None = None,
    vertical: str | None = None,
    image: str | None = None,
    mark_azimuth: Value = None,
    crs: str | None = None,
    azimuth_from: str | None = None,
    pressure: Value = None,
    temperature: Value = None,
    humidity: Value = None,
) -> Program:
    """The program that one observer can carry out, as `meridiana plan` makes it.

    `station` is a TOML file, an EarthLocation or (latitude, longitude), and the other arguments
    override it. Each is the command's option of that name, but for `start` and `end` (--from, --to)
    and `all_events`.
    Angles are in degrees; `target` and `angle_accuracy` in arcseconds; `time_accuracy`, `pace`,
    `face_time` and `repeat_time` in seconds. A Quantity, a Time, a SkyCoord, or text as in a field
    book serves as well.
    """
    asked = dict(locals())
    return plan_at(site_in(asked), arguments.catalog(catalog), asked)


def plan_at(place: Site, stars_known: Catalog, asked: Mapping[str, Any]) -> Program:
    """`plan`, for a site and a catalogue that are read already. `asked` has its other arguments."""
    request = request_at(place, stars_known, asked)
    program = make_program(request)
    named = {name for name, value in asked.items() if value is not None and value is not False}
    doubts = [
        *place.warnings,
        *idle_options(named, request, program),
        pressure_doubt(place.air.pressure_hpa, place.station.height),
    ]
    return replace(program, warnings=(*program.warnings, *filter(None, doubts)))


def crossing_table(station: Any = None, **asked: Any) -> Lookup:
    """The stars that cross the plane of `azimuths`. The other arguments are those of `plan`."""
    place = site_in(asked | {"station": station})
    request = request_at(
        place, arguments.catalog(asked.get("catalog")), asked | {"all_events": True}
    )
    found, warnings = crossings(request)
    document = crossings_document(found, request.planes[0])
    return Lookup(list(map(crossing_record, found)), document, [*place.warnings, *warnings])


def request_at(place: Site, stars_known: Catalog, asked: Mapping[str, Any]) -> Request:
    """What `plan`'s arguments ask of the planner."""
    get = asked.get
    local = place.zone or nominal_zone(place.station.longitude)
    first, last = (
        maybe(k, v, partial(arguments.clock, in_zone=local))
        for k, v in (("from", get("start")), ("to", get("end")))
    )
    methods = tuple(dict.fromkeys(given("method", m, METHOD, "") for m in listed(get("methods"))))
    faintest = max((METHODS[name].usual_magnitude for name in methods), default=Limits.magnitude)
    limits = replace(
        _site_limits(place),
        magnitude=given("mag", get("mag"), arguments.number(-2, 20, "mag"), faintest),
        moon=maybe("moon", get("moon"), arguments.degrees(0, 180)),
        twilight=cast(Any, given("twilight", get("twilight"), TWILIGHT, "nautical")),
        doubles=bool(get("doubles")),
        only=_targets("star", get("stars"), stars_known),
        include=_targets("include", get("include"), stars_known),
        exclude=_targets("exclude", get("exclude"), stars_known),
    )
    return Request(
        place.station,
        place.instrument,
        place.air,
        stars_known,
        _dates(
            get("date") if get("date") is not None else first and first[0], get("nights"), local
        ),
        place.zone,
        first and first[1],
        last and last[1],
        methods,
        _goals(get("goal")),
        maybe("target", get("target"), arguments.arcseconds(1e-3, 3600)),
        bool(get("all_events")),
        limits,
        tuple(arguments.planes(get("azimuths"))),
        given("pair-hours", get("pair_hours"), arguments.measure(_hours, "h"), Request.pair_hours),
        given(
            "pair-degrees", get("pair_degrees"), arguments.degrees(0.001, 20), Request.pair_degrees
        ),
        given("almucantar", get("almucantar"), arguments.degrees(5, 80), Request.almucantar),
        place.settings.get("mark_azimuth"),
        cast(Any, given("azimuth-from", get("azimuth_from"), ORIGIN, "north")),
    )


def _hours(text: str) -> float:
    return within(parse_number(text.lower().removesuffix("h")), 0.01, 6, text, " h")


def _site_limits(place: Site) -> Limits:
    limits = Limits(
        **{k: v for k, v in place.settings.items() if k in ("min_zenith", "max_zenith", "horizon")}
    )
    if (limits.min_zenith or 0) >= limits.max_zenith:
        raise InputError(_("the least zenith distance must be smaller than the greatest"))
    return limits


def _targets(name: str, values: Any, catalog: Catalog) -> tuple[Target, ...]:
    found = (
        maybe(name, value, partial(arguments.target, stars=catalog))
        for item in listed(values)
        for value in listed(item)
    )
    return tuple(target for target in found if target)


def _goals(value: Any) -> tuple[str, ...]:
    named = {
        given("goal", word, QUANTITY, "") for item in listed(value) for word in str(item).split()
    }
    return tuple(
        goal for goal in GOALS if goal in named or (goal == "longitude" and "clock" in named)
    )


def _dates(value: Moment, nights: Value, zone: dt.tzinfo) -> tuple[dt.date, ...]:
    today, read = dt.datetime.now(zone).date(), partial(arguments.date, in_zone=zone)
    firsts = [given("date", item, read, today) for item in listed(value, at_commas=False)] or [
        today
    ]
    count = given("nights", nights, arguments.whole(1, _MOST_NIGHTS), 1)
    return tuple(
        sorted({check_date(d + dt.timedelta(days=k)) for d in firsts for k in range(count)})
    )
