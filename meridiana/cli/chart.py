from pathlib import Path
from typing import Annotated

from meridiana.api.charts import chart
from meridiana.cli import options as shared
from meridiana.cli.console import warn, wrote
from meridiana.cli.options import option
from meridiana.messages import N_

HELP = N_(
    "Draw the star chart and its overlay of vertical planes.\n\n"
    "Without --time: the two pages of the transparency kit. With it: the vertical planes on "
    "the sky that is up, and the sky overhead, with the program that starts then.\n\n"
    "Example: meridiana chart --lat '34 37 S' -o kit.pdf"
)


def command(
    path: Annotated[Path, option("--output", "FILE", N_("Write .pdf, .svg or .png."), "-o")],
    lat: shared.Latitude = None,
    lon: shared.Longitude = None,
    name: shared.Name = None,
    station: shared.StationFile = None,
    date: shared.Date = None,
    time: shared.Time = None,
    zone: shared.Zone = None,
    azimuths: shared.Planes = None,
    methods: shared.Methods = None,
    goal: shared.Goal = None,
    mag: Annotated[
        str | None,
        option("--mag", "HP", N_("The faintest star drawn. Default: 4.5; with --time, 4.")),
    ] = None,
    pole: Annotated[
        str | None,
        option(
            "--pole",
            "north|south",
            N_("The pole that you face. Default: the one above the horizon."),
        ),
    ] = None,
    page: Annotated[
        str | None,
        option(
            "--page", "NAME", N_("One page alone: stars or overlay; with --time, moment or sky.")
        ),
    ] = None,
    paper: shared.Paper = "A4",
    azimuth_from: shared.AzimuthFrom = "north",
    catalog: shared.CatalogFile = None,
) -> None:
    warn(chart(**locals()))
    wrote(path)
