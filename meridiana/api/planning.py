"""Planning a night."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Unpack, cast

from meridiana.api import arguments
from meridiana.api.arguments import Moment, given, listed
from meridiana.api.idle import idle_options
from meridiana.api.options import Asked, with_keywords_of
from meridiana.api.plan_options import PlanOptions
from meridiana.api.site import Site, site_of
from meridiana.catalogs.clocks import nominal_zone
from meridiana.catalogs.ephemeris import check_date
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.keys import pressure_doubt
from meridiana.fieldbook.values import words
from meridiana.fieldbook.values.numbers import parse_number, within
from meridiana.messages import InputError, _
from meridiana.planner.plan import make_program
from meridiana.planner.program import Program
from meridiana.planner.request import GOALS, Limits, Request
from meridiana.sphere.methods import METHODS

_MOST_NIGHTS = 31


@with_keywords_of(PlanOptions)
def plan(station: Any = None, **options: Unpack[PlanOptions]) -> Program:
    """The program that one observer can carry out, as `meridiana plan` makes it.

    `station` is a TOML file, an EarthLocation or (latitude, longitude), and the other arguments
    override it. Each is the command's option of that name, but for `start` and `end` (--from, --to)
    and `all_events`.
    Angles are in degrees; `target` and `angle_accuracy` in arcseconds; `time_accuracy`, `pace`,
    `face_time` and `repeat_time` in seconds. A Quantity, a Time, a SkyCoord, or text as in a field
    book serves as well.
    """
    return plan_at(site_of(station, options), arguments.catalog(options.get("catalog")), options)


def plan_at(place: Site, stars_known: Catalog, asked: PlanOptions) -> Program:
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


def request_at(place: Site, stars_known: Catalog, options: PlanOptions) -> Request:
    """What `plan`'s arguments ask of the planner."""
    local, asked = place.zone or nominal_zone(place.station.longitude), Asked(options, PlanOptions)
    clock = partial(arguments.clock, in_zone=local)
    first_date, start = asked.maybe("start", clock) or (None, None)
    _last_date, end = asked.maybe("end", clock) or (None, None)
    date = first_date if options.get("date") is None else options["date"]
    methods = tuple(dict.fromkeys(asked.each("methods", words.METHOD)))
    faintest = max((METHODS[name].usual_magnitude for name in methods), default=Limits.magnitude)
    target = partial(arguments.target, stars=stars_known)
    limits = replace(
        _site_limits(place),
        magnitude=asked.given("mag", arguments.number(-2, 20, "mag"), faintest),
        moon=asked.maybe("moon", arguments.degrees(0, 180)),
        twilight=cast(Any, asked.given("twilight", words.TWILIGHT, "nautical")),
        doubles=bool(options.get("doubles")),
        only=asked.each("stars", target),
        include=asked.each("include", target),
        exclude=asked.each("exclude", target),
    )
    return Request(
        place.station,
        place.instrument,
        place.air,
        stars_known,
        _dates(date, asked.given("nights", arguments.whole(1, _MOST_NIGHTS), 1), local),
        place.zone,
        start,
        end,
        methods,
        _goals(asked.each("goal", lambda text: list(map(words.QUANTITY, str(text).split())))),
        asked.maybe("target", arguments.arcseconds(1e-3, 3600)),
        bool(options.get("all_events")),
        limits,
        tuple(arguments.planes(options.get("azimuths"))),
        asked.given("pair_hours", arguments.measure(_hours, "h"), Request.pair_hours),
        asked.given("pair_degrees", arguments.degrees(0.001, 20), Request.pair_degrees),
        asked.given("almucantar", arguments.degrees(5, 80), Request.almucantar),
        place.settings.get("mark_azimuth"),
        cast(Any, asked.given("azimuth_from", words.ORIGIN, "north")),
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


def _goals(quantities: Iterable[list[str]]) -> tuple[str, ...]:
    """The sky gives the clock just as it gives the longitude."""
    named = {"longitude" if name == "clock" else name for each in quantities for name in each}
    return tuple(goal for goal in GOALS if goal in named)


def _dates(value: Moment, nights: int, zone: dt.tzinfo) -> tuple[dt.date, ...]:
    today, read = dt.datetime.now(zone).date(), partial(arguments.date, in_zone=zone)
    firsts = [given("date", item, read, today) for item in listed(value, at_commas=False)]
    dates = {first + dt.timedelta(days=k) for first in firsts or [today] for k in range(nights)}
    return tuple(map(check_date, sorted(dates)))
