from typing import Annotated

import typer

from meridiana.api.lookups import elongation_table, vertical_table
from meridiana.cli import options as shared
from meridiana.cli.lookup import show_lookup
from meridiana.cli.options import option
from meridiana.messages import N_

HELP = N_(
    "Tabulate elongations, vertical planes, or the stars that cross one.\n\n"
    "Example: meridiana table verticals --lat '34 37 S'"
)

app = typer.Typer(no_args_is_help=True)

Latitudes = Annotated[list[str], option("--lat", "ANGLE", N_("A latitude. May repeat."))]


@app.command(help=N_("Hour angle, azimuth and zenith distance of stars at elongation."))
def elongations(
    latitudes: Latitudes,
    declinations: Annotated[
        list[str] | None,
        option("--dec", "ANGLE", N_("A declination to tabulate instead of the stars. May repeat.")),
    ] = None,
    mag: Annotated[
        str | None, option("--mag", "HP", N_("The faintest magnitude. Default: 3."))
    ] = None,
    date: shared.Date = None,
    catalog: shared.CatalogFile = None,
    form: shared.Format = None,
) -> None:
    found = elongation_table(
        latitudes, declinations=declinations, mag=mag, date=date, catalog=catalog
    )
    show_lookup(found, form)


@app.command(help=N_("Declination and hour angle along vertical planes, to draw an overlay by."))
def verticals(
    latitudes: Latitudes,
    azimuths: Annotated[
        list[str] | None,
        option(
            "--azimuth",
            "ANGLE",
            N_("A plane, from the elevated pole. May repeat. Default: every 10°."),
        ),
    ] = None,
    step: Annotated[
        str | None, option("--step", "ANGLE", N_("The step of zenith distance. Default: 10."))
    ] = None,
    form: shared.Format = None,
) -> None:
    show_lookup(vertical_table(latitudes, azimuths=azimuths, step=step), form)


@app.command(help=N_("The stars that cross one vertical plane in a night."))
def crossings(
    azimuths: Annotated[str, option("--azimuth", "ANGLE", N_("The plane's azimuth, from north."))],
    lat: shared.Latitude = None,
    lon: shared.Longitude = None,
    height: shared.Height = None,
    station: shared.StationFile = None,
    date: shared.Date = None,
    zone: shared.Zone = None,
    mag: Annotated[
        str | None, option("--mag", "HP", N_("The faintest magnitude. Default: 4."))
    ] = None,
    catalog: shared.CatalogFile = None,
    form: shared.Format = None,
) -> None:
    from meridiana.api.planning import crossing_table  # which loads the planner

    place = {"lat": lat, "lon": lon, "height": height, "zone": zone}
    found = crossing_table(station, **place, date=date, azimuths=azimuths, mag=mag, catalog=catalog)
    show_lookup(found, form)
