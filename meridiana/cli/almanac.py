"""A target's place."""

from meridiana.api.lookups import look_up_places
from meridiana.api.options import Option
from meridiana.cli.lookup import showing
from meridiana.cli.options import Command, shared
from meridiana.messages import N_

COMMAND = Command(
    N_(
        "Look up a star, the Sun, the Moon or a planet. Times are UTC unless --zone is "
        "given.\n\n"
        "Example: meridiana almanac Sun --date 2027-03-14 --to 2027-03-20"
    ),
    {
        "target": Option(
            "", "TARGET", N_("A name, 'alpha Eri', 'HIP 7588', Sun, Venus..."), required=True
        ),
        **shared("date time"),
        "end": Option("--to", "WHEN", N_("The last date or time of a range.")),
        "step": Option("--step", "LENGTH", N_("The range's step, as 10m, 1h or 5d.")),
        **shared("zone lat lon height station pressure temperature catalog form"),
    },
    showing(look_up_places),
)
