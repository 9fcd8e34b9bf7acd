"""A planned book, filled in from a stated truth."""

from pathlib import Path
from typing import Any

from meridiana.api.options import Option, declared
from meridiana.api.simulating import SimulateOptions, simulated
from meridiana.cli.console import deliver_book, tell
from meridiana.cli.options import BOOK_OUTPUT, Command
from meridiana.fieldbook.book import Book
from meridiana.messages import N_, _
from meridiana.reduction.simulation.simulator import Truth
from meridiana.sphere.sexagesimal import direction, latitude_text, longitude_text


def run(output: Path | None = None, **asked: Any) -> None:
    filled, truth = simulated(**asked)
    deliver_book(filled, output)
    tell(truth_text(filled, truth))


def truth_text(book: Book, truth: Truth) -> str:
    """For the teacher, and so never written into the book."""
    parts = [latitude_text(truth.latitude or 0.0, 2), longitude_text(truth.longitude or 0.0, 2)]
    if any(row.mark for row in book.rows):
        parts.append(_("mark at {azimuth}").format(azimuth=direction(truth.azimuth or 0.0, 2)))
    planted = (
        "\n" + _("The mistake: {mistake}").format(mistake=truth.mistake) if truth.mistake else ""
    )
    return _("The truth: {values}").format(values=", ".join(parts)) + planted


COMMAND = Command(
    N_(
        "Fill in a planned book as an observer would, from a stated truth.\n\n"
        "Example: meridiana simulate night.csv --lat '34 36 52 S' --azimuth 22.33 "
        "--seed 7 -o filled.csv"
    ),
    {
        "book": Option(
            "", "BOOK", N_("A book written by `plan --book`."), is_path=True, required=True
        ),
        "output": BOOK_OUTPUT,
        **declared(SimulateOptions, Option),
    },
    run,
)
