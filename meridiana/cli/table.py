"""Tables of elongations, of vertical planes, and of the stars that cross one."""

from meridiana.api.crossing import crossing_table
from meridiana.api.lookups import elongation_table, vertical_table
from meridiana.api.options import Option
from meridiana.cli.lookup import showing
from meridiana.cli.options import Command, shared
from meridiana.messages import N_

_LATITUDES = Option("--lat", "ANGLE", N_("A latitude. May repeat."), several=True, required=True)

_ELONGATIONS = Command(
    N_("Hour angle, azimuth and zenith distance of stars at elongation."),
    {
        "latitudes": _LATITUDES,
        "declinations": Option(
            "--dec",
            "ANGLE",
            N_("A declination to tabulate instead of the stars. May repeat."),
            several=True,
        ),
        "mag": Option("--mag", "HP", N_("The faintest magnitude. Default: 3.")),
        **shared("date catalog form"),
    },
    showing(elongation_table),
)
_VERTICALS = Command(
    N_("Declination and hour angle along vertical planes, to draw an overlay by."),
    {
        "latitudes": _LATITUDES,
        "azimuths": Option(
            "--azimuth",
            "ANGLE",
            N_("A plane, from the elevated pole. May repeat. Default: every 10°."),
            several=True,
        ),
        "step": Option("--step", "ANGLE", N_("The step of zenith distance. Default: 10.")),
        **shared("form"),
    },
    showing(vertical_table),
)
_CROSSINGS = Command(
    N_("The stars that cross one vertical plane in a night."),
    {
        "azimuths": Option(
            "--azimuth", "ANGLE", N_("The plane's azimuth, from north."), required=True
        ),
        **shared("lat lon height station date zone"),
        "mag": Option("--mag", "HP", N_("The faintest magnitude. Default: 4.")),
        **shared("catalog form"),
    },
    showing(crossing_table),
)

COMMAND = Command(
    N_(
        "Tabulate elongations, vertical planes, or the stars that cross one.\n\n"
        "Example: meridiana table verticals --lat '34 37 S'"
    ),
    {},
    {"elongations": _ELONGATIONS, "verticals": _VERTICALS, "crossings": _CROSSINGS},
)
