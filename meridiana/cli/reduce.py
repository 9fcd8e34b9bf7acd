import os
from pathlib import Path
from typing import Annotated, Any

import typer

from meridiana.api.reducing import reduce, reduce_each, sources
from meridiana.api.saving import reduction_as, save, table_as
from meridiana.cli import options as shared
from meridiana.cli.console import on_one_screen, show, showing_progress, warn, wrote
from meridiana.cli.options import Label, option, switch
from meridiana.fieldbook.reader import is_field_book
from meridiana.messages import N_, InputError, _
from meridiana.output.report.survey import acceptances
from meridiana.output.report.trust import verdict, warnings_beside_findings
from meridiana.reduction.results import Reduction
from meridiana.reduction.together.batch import Batch

_BOOKS_A_PROCESS = 10  # fewer do not repay its start

HELP = N_(
    "Reduce field books to latitude, longitude, clock and azimuth.\n\n"
    "Example: meridiana reduce night.csv --working -o report.pdf"
)


def command(
    books: Annotated[
        list[Path],
        typer.Argument(
            metavar="BOOK", help=N_("Field books (CSV, .xlsx, .ods or .xls), or folders of them.")
        ),
    ],
    each: Annotated[
        bool,
        switch("--each", N_("Reduce every book by itself, and print a row for each.")),
        Label(N_("Each book by itself"), in_view=True),
    ] = False,
    true_lat: Annotated[
        str | None,
        option("--true-lat", "ANGLE", N_("With --each: the latitude to compare with.")),
        Label(N_("True latitude")),
    ] = None,
    true_lon: Annotated[
        str | None,
        option("--true-lon", "ANGLE", N_("With --each: the longitude to compare with.")),
        Label(N_("True longitude")),
    ] = None,
    true_azimuth: Annotated[
        str | None,
        option(
            "--true-azimuth", "ANGLE", N_("With --each: the azimuth, from north, to compare with.")
        ),
        Label(N_("True azimuth")),
    ] = None,
    working: Annotated[
        bool,
        switch("--working", N_("Add every reading, correction and residual.")),
        Label(N_("Show the working")),
    ] = False,
    keep_all: Annotated[
        bool,
        switch("--keep-all", N_("Reject no pointing, however badly it fits.")),
        Label(N_("Reject no pointing")),
    ] = False,
    strict: Annotated[
        bool,
        switch(
            "--strict", N_("Exit with status 1 if the verdict is doubtful or a tolerance fails.")
        ),
    ] = False,
    crs: shared.Crs = None,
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
        option(
            "--output",
            "FILE",
            N_("Write .pdf, .html, .csv, .json or .txt; with --each, .xlsx too. May repeat."),
            "-o",
        ),
    ] = None,
    form: shared.Format = None,
    paper: shared.Paper = "A4",
    azimuth_from: shared.AzimuthFrom = "north",
    catalog: shared.CatalogFile = None,
) -> None:
    if each and working:
        raise InputError(_("--working is of one reduction: leave out --each"))
    if not each and (true_lat or true_lon or true_azimuth):
        raise InputError(_("a truth to compare with needs --each"))
    result: Batch | Reduction
    options: dict[str, Any] = {"crs": crs, "geoid": geoid, "station": station, "catalog": catalog}
    truth: dict[str, Any] = {
        "true_lat": true_lat,
        "true_lon": true_lon,
        "true_azimuth": true_azimuth,
    }
    form = form or (None if output else "text")
    if each:
        # A table that an earlier run wrote into the books' folder is no book.
        written = {path.resolve() for path in output or []}
        files = [
            f for f in sources(books) if Path(f).resolve() not in written or is_field_book(Path(f))
        ]
        processes = max(1, min(os.cpu_count() or 1, len(files) // _BOOKS_A_PROCESS, 8))
        with showing_progress():
            result = reduce_each(files, keep_all=keep_all, processes=processes, **truth, **options)
        results = [row.reduction for row in result.rows]
        if form:
            show(table_as(result, form, azimuth_from))
        warn(result.warnings)
        warn(row.error for row in result.rows if row.error and form != "text")
    else:
        with showing_progress():
            results = [result := reduce(*books, keep_all=keep_all, **options)]
        if form:
            show(reduction_as(result, form, working, azimuth_from))
        _warn_of(result, as_text=form == "text")
    for path in output or []:
        save(result, path, paper=paper, working=working, azimuth_from=azimuth_from)
        wrote(path)
    if not any(results):
        raise typer.Exit(2)
    if strict and not all(
        r and r.verdict != "doubtful" and r.accepted is not False for r in results
    ):
        raise typer.Exit(1)


def _warn_of(result: Reduction, *, as_text: bool) -> None:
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
