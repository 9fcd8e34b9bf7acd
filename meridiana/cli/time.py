from typing import Annotated

from meridiana.api.lookups import look_up_times
from meridiana.cli import options as shared
from meridiana.cli.lookup import show_lookup
from meridiana.cli.options import option
from meridiana.messages import N_

HELP = N_(
    "One moment by the civil, mean and sidereal clocks. Default: now, in UTC.\n\n"
    "Example: meridiana time --date 2027-03-14 --time 21:00 --zone -03:00 --lon -68.33"
)


def command(
    date: shared.Date = None,
    time: shared.Time = None,
    zone: shared.Zone = None,
    lon: shared.Longitude = None,
    clock: Annotated[
        str | None,
        option(
            "--clock",
            "KIND",
            N_("The clock that --time is read on: civil, 'local mean' or sidereal."),
        ),
    ] = None,
    station: shared.StationFile = None,
    form: shared.Format = None,
) -> None:
    show_lookup(look_up_times(station, date=date, time=time, zone=zone, lon=lon, clock=clock), form)
