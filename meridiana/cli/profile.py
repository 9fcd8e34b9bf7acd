from pathlib import Path
from typing import Annotated

import typer

from meridiana.api.levelling import profile
from meridiana.api.saving import save, table_as
from meridiana.cli import options as shared
from meridiana.cli.console import show, showing_progress, warn, wrote
from meridiana.cli.options import option
from meridiana.messages import N_

HELP = N_(
    "Level the geoid along a line of stations, from their deflections of the vertical.\n\n"
    "Example: meridiana profile books --geoid geoid.tif -o profile.pdf"
)


def command(
    books: Annotated[
        list[Path],
        typer.Argument(
            metavar="BOOK", help=N_("Field books, folders of them, or a table of stations.")
        ),
    ],
    geoid: Annotated[
        Path | None, option("--geoid", "FILE", N_("A geoid grid, to set beside the result."))
    ] = None,
    output: Annotated[
        list[Path] | None,
        option(
            "--output",
            "FILE",
            N_("Write .pdf, .html, .csv, .xlsx, .json or .txt. May repeat."),
            "-o",
        ),
    ] = None,
    form: shared.Format = None,
    paper: shared.Paper = "A4",
    catalog: shared.CatalogFile = None,
) -> None:
    with showing_progress():
        result = profile(*books, geoid=geoid, catalog=catalog)
    if form or not output:
        show(table_as(result, form or "text"))
    warn(result.warnings)
    for path in output or []:
        save(result, path, paper=paper)
        wrote(path)
