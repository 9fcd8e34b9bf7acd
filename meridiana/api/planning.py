"""Planning a night."""

import datetime as dt
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Unpack, cast

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Moment, Value, given, listed, maybe
from meridiana.api.idle import idle_options
from meridiana.api.options import AZIMUTH_FROM, CATALOG, Option, with_keywords_of
from meridiana.api.settings import SiteOptions
from meridiana.api.site import Site, site_of
from meridiana.catalogs.clocks import nominal_zone
from meridiana.catalogs.ephemeris import check_date
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import Target
from meridiana.fieldbook.keys import pressure_doubt
from meridiana.fieldbook.values import words
from meridiana.fieldbook.values.numbers import parse_number, within
from meridiana.messages import N_, InputError, _
from meridiana.planner.plan import make_program
from meridiana.planner.program import Program
from meridiana.planner.request import GOALS, Limits, Request
from meridiana.sphere.methods import METHODS

_MOST_NIGHTS = 31


class PlanOptions(SiteOptions, total=False):
    date: Annotated[
        Moment,
        Option(
            "--date",
            "DATE",
            N_("The local date on which the work begins. May repeat. Default: today."),
            N_("Date"),
            in_view=True,
            several=True,
        ),
    ]
    nights: Annotated[
        Value, Option("--nights", "N", N_("Plan this many nights running."), N_("Nights"))
    ]
    start: Annotated[
        Moment,
        Option(
            "--from", "TIME", N_("Start of the work. Default: the end of twilight."), N_("Start")
        ),
    ]
    end: Annotated[
        Moment,
        Option(
            "--to",
            "TIME",
            N_("End of the work. Default: after one to five hours, by method; with --all, dawn."),
            N_("End"),
        ),
    ]
    methods: Annotated[
        Any,
        Option(
            "--method",
            "NAME",
            N_("One of {methods}. May repeat. Default: free pointings."),
            N_("Methods"),
            words.METHOD,
            several=True,
        ),
    ]
    goal: Annotated[
        Any,
        Option(
            "--goal",
            "LIST",
            N_("What to find, of latitude,longitude,azimuth. Default: what the methods give."),
            N_("Find"),
            words.QUANTITY,
            without="clock",
            in_view=True,
            several=True,
        ),
    ]
    target: Annotated[
        Value,
        Option(
            "--target",
            "ARCSEC",
            N_("Give the shortest program that reaches this standard error."),
            N_("Standard error wanted"),
        ),
    ]
    all_events: Annotated[
        bool,
        Option(
            "--all",
            "",
            N_("List every event instead of choosing a program."),
            N_("List every event"),
        ),
    ]
    mag: Annotated[
        Value,
        Option(
            "--mag",
            "HP",
            N_("The faintest magnitude. Default: 4, or the method's own."),
            N_("Faintest magnitude"),
        ),
    ]
    moon: Annotated[
        Value,
        Option(
            "--moon",
            "ANGLE",
            N_("The least distance from the Moon. Default: 10."),
            N_("Distance from the Moon"),
        ),
    ]
    twilight: Annotated[
        str | None,
        Option(
            "--twilight",
            "KIND",
            N_("civil, nautical (the default), astronomical, or none to ignore the Sun."),
            N_("Twilight"),
            words.TWILIGHT,
        ),
    ]
    stars: Annotated[
        Any,
        Option(
            "--star",
            "NAME",
            N_("Use only these stars, planets or the Sun. May repeat."),
            N_("Only these"),
            several=True,
        ),
    ]
    include: Annotated[
        Any,
        Option(
            "--include",
            "NAME",
            N_("Allow this one too, though faint or double. May repeat."),
            N_("These too"),
            several=True,
        ),
    ]
    exclude: Annotated[
        Any,
        Option(
            "--exclude",
            "NAME",
            N_("Leave this one out. May repeat."),
            N_("Not these"),
            several=True,
        ),
    ]
    doubles: Annotated[
        bool,
        Option(
            "--doubles",
            "",
            N_("Allow double stars, and stars with a bright neighbour."),
            N_("Allow double stars"),
        ),
    ]
    catalog: Annotated[FilePath | None, CATALOG]
    azimuths: Annotated[
        Any,
        Option(
            "--azimuth",
            "ANGLE",
            N_("A vertical plane to use instead of the usual ones. May repeat."),
            N_("Vertical planes"),
            several=True,
        ),
    ]
    pair_hours: Annotated[
        Value,
        Option(
            "--pair-hours",
            "HOURS",
            N_("equal-altitude-pair: each star's reach in right ascension. Default: 2."),
            N_("Reach of a pair, hours"),
        ),
    ]
    pair_degrees: Annotated[
        Value,
        Option(
            "--pair-degrees",
            "ANGLE",
            N_("equal-altitude-pair: the greatest difference of declination. Default: 2."),
            N_("Reach of a pair, degrees"),
        ),
    ]
    almucantar: Annotated[
        Value,
        Option(
            "--almucantar",
            "ANGLE",
            N_("equal-altitudes: the zenith distance. Default: 30."),
            N_("Almucantar"),
        ),
    ]
    azimuth_from: Annotated[str | None, AZIMUTH_FROM]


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


def request_at(place: Site, stars_known: Catalog, asked: PlanOptions) -> Request:
    """What `plan`'s arguments ask of the planner."""
    local = place.zone or nominal_zone(place.station.longitude)
    first, last = (
        maybe(k, v, partial(arguments.clock, in_zone=local))
        for k, v in (("from", asked.get("start")), ("to", asked.get("end")))
    )
    methods = tuple(
        dict.fromkeys(given("method", m, words.METHOD, "") for m in listed(asked.get("methods")))
    )
    faintest = max((METHODS[name].usual_magnitude for name in methods), default=Limits.magnitude)
    limits = replace(
        _site_limits(place),
        magnitude=given("mag", asked.get("mag"), arguments.number(-2, 20, "mag"), faintest),
        moon=maybe("moon", asked.get("moon"), arguments.degrees(0, 180)),
        twilight=cast(Any, given("twilight", asked.get("twilight"), words.TWILIGHT, "nautical")),
        doubles=bool(asked.get("doubles")),
        only=_targets("star", asked.get("stars"), stars_known),
        include=_targets("include", asked.get("include"), stars_known),
        exclude=_targets("exclude", asked.get("exclude"), stars_known),
    )
    return Request(
        place.station,
        place.instrument,
        place.air,
        stars_known,
        _dates(
            asked.get("date") if asked.get("date") is not None else first and first[0],
            asked.get("nights"),
            local,
        ),
        place.zone,
        first and first[1],
        last and last[1],
        methods,
        _goals(asked.get("goal")),
        maybe("target", asked.get("target"), arguments.arcseconds(1e-3, 3600)),
        bool(asked.get("all_events")),
        limits,
        tuple(arguments.planes(asked.get("azimuths"))),
        given(
            "pair-hours",
            asked.get("pair_hours"),
            arguments.measure(_hours, "h"),
            Request.pair_hours,
        ),
        given(
            "pair-degrees",
            asked.get("pair_degrees"),
            arguments.degrees(0.001, 20),
            Request.pair_degrees,
        ),
        given("almucantar", asked.get("almucantar"), arguments.degrees(5, 80), Request.almucantar),
        place.settings.get("mark_azimuth"),
        cast(Any, given("azimuth-from", asked.get("azimuth_from"), words.ORIGIN, "north")),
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
        given("goal", word, words.QUANTITY, "")
        for item in listed(value)
        for word in str(item).split()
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
