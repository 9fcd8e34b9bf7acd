"""Field books to results."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from meridiana.api.options import Option
from meridiana.api.printouts import printout
from meridiana.api.reducing import reduce, reduce_each, sources
from meridiana.api.saving import save
from meridiana.cli.console import on_one_screen, show, showing_progress, warn, wrote
from meridiana.cli.options import Command, shared
from meridiana.fieldbook.reader import is_field_book
from meridiana.messages import N_, InputError, _
from meridiana.output.report.figures import rejection_texts
from meridiana.output.report.survey import acceptances
from meridiana.output.report.trust import verdict, warnings_beside_findings
from meridiana.reduction.results import Reduction
from meridiana.reduction.together.batch import Batch

_BOOKS_A_PROCESS = 10  # fewer do not repay its start


def run(
    books: list[Path],
    each: bool = False,
    working: bool = False,
    strict: bool = False,
    output: Sequence[Path] = (),
    form: str | None = None,
    paper: str = "A4",
    azimuth_from: str = "north",
    **asked: Any,
) -> int:
    if each and working:
        raise InputError(_("--working is of one reduction: leave out --each"))
    if not each and any(name.startswith("true_") for name in asked):
        raise InputError(_("a truth to compare with needs --each"))
    result: Batch | Reduction
    form = form or (None if output else "text")
    if each:
        # A table that an earlier run wrote into the books' folder is no book.
        written = {path.resolve() for path in output}
        files = [
            f for f in sources(books) if Path(f).resolve() not in written or is_field_book(Path(f))
        ]
        processes = max(1, min(os.cpu_count() or 1, len(files) // _BOOKS_A_PROCESS, 8))
        with showing_progress():
            result = reduce_each(files, processes=processes, **asked)
        results = [row.reduction for row in result.rows]
        if form:
            show(printout(result, azimuth_from=azimuth_from).printed(form))
        warn(result.warnings)
        warn(row.error for row in result.rows if row.error and form != "text")
    else:
        with showing_progress():
            results = [result := reduce(*books, **asked)]
        if form:
            show(printout(result, working=working, azimuth_from=azimuth_from).printed(form))
        _warn_of(result, as_text=form == "text")
    for path in output:
        save(result, path, paper=paper, working=working, azimuth_from=azimuth_from)
        wrote(path)
    if not any(results):
        return 2
    are_sound = all(r and r.verdict != "doubtful" and r.accepted is not False for r in results)
    return 1 if strict and not are_sound else 0


def _warn_of(result: Reduction, *, as_text: bool) -> None:
    # On one screen, the report has shown the findings already.
    warn(warnings_beside_findings(result) if as_text and on_one_screen() else result.warnings)
    if not as_text:  # the text report tells these itself
        if result.verdict == "doubtful":
            warn([verdict(result)[1]])
        if result.accepted is False:
            warn(": ".join(pair) for pair in acceptances(result))
        warn(rejection_texts(result, _("{place} was rejected: {reason}")))


COMMAND = Command(
    N_(
        "Reduce field books to latitude, longitude, clock and azimuth.\n\n"
        "Example: meridiana reduce night.csv --working -o report.pdf"
    ),
    {
        "books": Option(
            "",
            "BOOK",
            N_("Field books (CSV, .xlsx, .ods or .xls), or folders of them."),
            several=True,
            is_path=True,
            required=True,
        ),
        "each": Option(
            "--each",
            "",
            N_("Reduce every book by itself, and print a row for each."),
            N_("Each book by itself"),
            in_view=True,
        ),
        "true_lat": Option(
            "--true-lat",
            "ANGLE",
            N_("With --each: the latitude to compare with."),
            N_("True latitude"),
        ),
        "true_lon": Option(
            "--true-lon",
            "ANGLE",
            N_("With --each: the longitude to compare with."),
            N_("True longitude"),
        ),
        "true_azimuth": Option(
            "--true-azimuth",
            "ANGLE",
            N_("With --each: the azimuth, from north, to compare with."),
            N_("True azimuth"),
        ),
        "working": Option(
            "--working",
            "",
            N_("Add every reading, correction and residual."),
            N_("Show the working"),
        ),
        "keep_all": Option(
            "--keep-all",
            "",
            N_("Reject no pointing, however badly it fits."),
            N_("Reject no pointing"),
        ),
        "strict": Option(
            "--strict",
            "",
            N_("Exit with status 1 if the verdict is doubtful or a tolerance fails."),
        ),
        **shared("crs"),
        "geoid": Option(
            "--geoid",
            "FILE",
            N_("A geoid grid, whose slope gives the deflection of the vertical."),
            is_path=True,
        ),
        "station": Option(
            "--station",
            "FILE",
            N_("A station file, for its grid and its tolerances."),
            is_path=True,
        ),
        "output": Option(
            "--output",
            "FILE",
            N_("Write .pdf, .html, .csv, .json or .txt; with --each, .xlsx too. May repeat."),
            several=True,
            is_path=True,
        ),
        **shared("form paper azimuth_from catalog"),
    },
    run,
)
