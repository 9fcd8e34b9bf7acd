"""What may be asked of a plan, beside the station and the instrument."""

from typing import Annotated, Any

from meridiana.api.arguments import FilePath, Moment, Value
from meridiana.api.options import AZIMUTH_FROM, CATALOG, Option
from meridiana.api.settings import SiteOptions
from meridiana.fieldbook.values import words
from meridiana.messages import N_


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
