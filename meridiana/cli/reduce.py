from pathlib import Path
from typing import Annotated

import typer

from meridiana.api.reducing import reduce
from meridiana.api.saving import reduction_as, save
from meridiana.cli import options as shared
from meridiana.cli.console import on_one_screen, show, showing_progress, warn, wrote
from meridiana.cli.options import option, switch
from meridiana.messages import N_, _
from meridiana.output.report.survey import acceptances
from meridiana.output.report.trust import verdict, warnings_beside_findings

HELP = N_(
    "Reduce field books to latitude, longitude, clock and azimuth.\n\n"
    "Example: meridiana reduce night.csv --working -o report.pdf"
)


def command(
    books: Annotated[
        list[Path],
        typer.Argument(
            metavar="BOOK", help=N_("Field books of one station (CSV, .xlsx, .ods or .xls).")
        ),
    ],
    working: Annotated[
        bool, switch("--working", N_("Add every reading, correction and residual."))
    ] = False,
    keep_all: Annotated[
        bool, switch("--keep-all", N_("Reject no pointing, however badly it fits."))
    ] = False,
    strict: Annotated[
        bool,
        switch(
            "--strict", N_("Exit with status 1 if the verdict is doubtful or a tolerance fails.")
        ),
    ] = False,
    crs: Annotated[
        str | None,
        option(
            "--crs",
            "GRID",
            N_("Add the grid azimuth, in a grid such as EPSG:32719, UTM or 'Texas Central'."),
        ),
    ] = None,
    geoid: Annotated[
        Path | None,
        option(
            "--geoid", "FILE", N_("A geoid grid, whose slope gives the deflection of the vertical.")
        ),
    ] = None,
    station: Annotated[
        Path | None,
        option("--station", "FILE", N_("A station file, for its grid and its tolerances.")),
    ] = None,
    output: Annotated[
        list[Path] | None,
        option("--output", "FILE", N_("Write .pdf, .csv, .json or .txt. May repeat."), "-o"),
    ] = None,
    form: shared.Format = None,
    paper: shared.Paper = "A4",
    azimuth_from: shared.AzimuthFrom = "north",
    catalog: shared.CatalogFile = None,
) -> None:
    with showing_progress():
        result = reduce(
            *books, keep_all=keep_all, crs=crs, geoid=geoid, station=station, catalog=catalog
        )
    if form or not output:
        show(reduction_as(result, form or "text", working, azimuth_from))
    as_text = form == "text" or not (form or output)
    # On one screen, the report has shown the findings already.
    warn(warnings_beside_findings(result) if as_text and on_one_screen() else result.warnings)
    if not as_text:  # the text report tells these itself
        if result.verdict == "doubtful":
            warn([verdict(result)[1]])
        if result.accepted is False:
            warn(": ".join(pair) for pair in acceptances(result))
        files = {book.file: book for book in result.books}
        told = _("{place} was rejected: {reason}")
        warn(
            told.format(place=files[r.file].place(r.line), reason=r.reason) for r in result.rejected
        )
    for path in output or []:
        save(result, path, paper=paper, working=working, azimuth_from=azimuth_from)
        wrote(path)
    if strict and (result.verdict == "doubtful" or result.accepted is False):
        raise typer.Exit(1)
