"""A blank field book."""

from pathlib import Path
from typing import Any

from meridiana.api.books import blank_book
from meridiana.api.options import Option
from meridiana.cli.console import deliver_book
from meridiana.cli.options import BOOK_OUTPUT, Command, shared
from meridiana.messages import N_


def run(output: Path | None = None, **asked: Any) -> None:
    deliver_book(blank_book(**asked), output)


COMMAND = Command(
    N_(
        "Write a blank field book with its keys explained, for a job with no plan.\n\n"
        "Example: meridiana book sun -o sun.xlsx"
    ),
    {
        "kind": Option("", "sun|polaris|stars", N_("The kind of job."), required=True),
        "output": BOOK_OUTPUT,
        **shared("lat lon height name station"),
        "date": Option("--date", "DATE", N_("The date on which the work begins.")),
        **shared("zone angles"),
    },
    run,
)
