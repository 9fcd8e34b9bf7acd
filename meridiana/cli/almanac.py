from typing import Annotated

import typer

from meridiana.api.lookups import look_up_places
from meridiana.cli import options as shared
from meridiana.cli.lookup import show_lookup
from meridiana.cli.options import option
from meridiana.messages import N_

HELP = N_(
    "Look up a star, the Sun, the Moon or a planet. Times are UTC unless --zone is given.\n\n"
    "Example: meridiana almanac Sun --date 2027-03-14 --to 2027-03-20"
)


def command(
    target: Annotated[
        str,
        typer.Argument(metavar="TARGET", help=N_("A name, 'alpha Eri', 'HIP 7588', Sun, Venus...")),
    ],
    date: shared.Date = None,
    time: shared.Time = None,
    end: Annotated[
        str | None, option("--to", "WHEN", N_("The last date or time of a range."))
    ] = None,
    step: Annotated[
        str | None, option("--step", "LENGTH", N_("The range's step, as 10m, 1h or 5d."))
    ] = None,
    zone: shared.Zone = None,
    lat: shared.Latitude = None,
    lon: shared.Longitude = None,
    height: shared.Height = None,
    station: shared.StationFile = None,
    pressure: shared.Pressure = None,
    temperature: shared.Temperature = None,
    catalog: shared.CatalogFile = None,
    form: shared.Format = None,
) -> None:
    asked = {name: value for name, value in locals().items() if name != "form"}
    show_lookup(look_up_places(**asked), form)
