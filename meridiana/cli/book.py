from typing import Annotated

import typer

from meridiana.api.books import blank_book
from meridiana.cli import options as shared
from meridiana.cli.console import deliver_book
from meridiana.cli.options import option
from meridiana.messages import N_

HELP = N_(
    "Write a blank field book with its keys explained, for a job with no plan.\n\n"
    "Example: meridiana book sun -o sun.xlsx"
)


def command(
    kind: Annotated[str, typer.Argument(metavar="sun|polaris|stars", help=N_("The kind of job."))],
    output: shared.BookOutput = None,
    lat: shared.Latitude = None,
    lon: shared.Longitude = None,
    height: shared.Height = None,
    name: shared.Name = None,
    station: shared.StationFile = None,
    date: Annotated[
        str | None, option("--date", "DATE", N_("The date on which the work begins."))
    ] = None,
    zone: shared.Zone = None,
    angles: shared.Angles = None,
) -> None:
    asked = {key: value for key, value in locals().items() if key != "output"}
    deliver_book(blank_book(**asked), output)
