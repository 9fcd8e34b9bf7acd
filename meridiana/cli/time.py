"""One moment by every clock."""

from meridiana.api.lookups import look_up_times
from meridiana.api.options import Option
from meridiana.cli.lookup import showing
from meridiana.cli.options import Command, shared
from meridiana.messages import N_

COMMAND = Command(
    N_(
        "One moment by the civil, mean and sidereal clocks. Default: now, in UTC.\n\n"
        "Example: meridiana time --date 2027-03-14 --time 21:00 --zone -03:00 --lon "
        "-68.33"
    ),
    {
        **shared("date time zone lon"),
        "clock": Option(
            "--clock",
            "KIND",
            N_("The clock that --time is read on: civil, 'local mean' or sidereal."),
        ),
        **shared("station form"),
    },
    showing(look_up_times),
)
