from typing import Annotated

from meridiana.api.pages import page
from meridiana.cli import options as shared
from meridiana.cli.console import warn, wrote
from meridiana.cli.options import option
from meridiana.messages import N_

HELP = N_(
    "Write a page for a phone that leads a Sun or star shot anywhere, with no plan.\n\n"
    "Example: meridiana page -o field.html"
)


def command(
    output: Annotated[
        str,
        option(
            "--output",
            "FILE",
            N_("An .html file; or FOLDER/ for an app that an iPhone can install."),
            "-o",
        ),
    ] = "meridiana.html",
    lat: shared.Latitude = None,
    lon: shared.Longitude = None,
    height: shared.Height = None,
    name: shared.Name = None,
    station: shared.StationFile = None,
    date: Annotated[
        str | None,
        option("--date", "DATE", N_("The first day of its year's almanac. Default: today.")),
    ] = None,
    angles: shared.Angles = None,
    crs: shared.Crs = None,
    catalog: shared.CatalogFile = None,
) -> None:
    asked = {key: value for key, value in locals().items() if key != "output"}
    warn(page(output, **asked))
    wrote(output)
