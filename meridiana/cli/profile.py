"""The geoid along a line of stations."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from meridiana.api.levelling import profile
from meridiana.api.options import Option
from meridiana.api.printouts import printout
from meridiana.api.saving import save
from meridiana.cli.console import show, showing_progress, warn, wrote
from meridiana.cli.options import Command, shared
from meridiana.messages import N_


def run(
    books: list[Path],
    output: Sequence[Path] = (),
    form: str | None = None,
    paper: str = "A4",
    **asked: Any,
) -> None:
    with showing_progress():
        result = profile(*books, **asked)
    if form or not output:
        show(printout(result).printed(form or "text"))
    warn(result.warnings)
    for path in output:
        save(result, path, paper=paper)
        wrote(path)


COMMAND = Command(
    N_(
        "Level the geoid along a line of stations, from their deflections of the "
        "vertical.\n\n"
        "Example: meridiana profile books --geoid geoid.tif -o profile.pdf"
    ),
    {
        "books": Option(
            "",
            "BOOK",
            N_("Field books, folders of them, or a table of stations."),
            several=True,
            is_path=True,
            required=True,
        ),
        "geoid": Option(
            "--geoid", "FILE", N_("A geoid grid, to set beside the result."), is_path=True
        ),
        "output": Option(
            "--output",
            "FILE",
            N_("Write .pdf, .html, .csv, .xlsx, .json or .txt. May repeat."),
            several=True,
            is_path=True,
        ),
        **shared("form paper catalog"),
    },
    run,
)
