"""An instrument's file as a field book."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from meridiana.api.books import import_book
from meridiana.api.options import Option
from meridiana.cli.console import deliver_book
from meridiana.cli.options import BOOK_OUTPUT, Command, shared
from meridiana.fieldbook.values import words
from meridiana.messages import N_, InputError, _


def run(output: Path | None = None, targets: Sequence[str] = (), **asked: Any) -> None:
    pairs = [text.partition("=") for text in targets]
    if not all(point and target for point, _sign, target in pairs):
        raise InputError(_("write each --target as POINT=NAME, such as 101=Sirius"))
    deliver_book(
        import_book(**asked, targets={p.strip(): t.strip() for p, _sign, t in pairs}), output
    )


COMMAND = Command(
    N_(
        "Turn a total station's file into a field book. It reads Leica GSI and IDEX, "
        "Trimble JobXML and M5, Carlson or TDS RW5, Nikon RAW, Sokkia SDR and Topcon "
        "GTS-7.\n\n"
        "Example: meridiana import job.gsi --station site.toml --target 101=Sirius "
        "--times log.txt -o night.csv"
    ),
    {
        "path": Option("", "FILE", N_("The instrument's file."), is_path=True, required=True),
        "output": BOOK_OUTPUT,
        "targets": Option(
            "--target",
            "POINT=NAME",
            N_("What a point stands for: a star, 'Sun left' or a mark. May repeat."),
            several=True,
        ),
        "times": Option(
            "--times",
            "FILE",
            N_("Times from a stopwatch or logger, one a line, in the order of the pointings."),
            is_path=True,
        ),
        "start": Option(
            "--start",
            "TIME",
            N_("When the stopwatch was started, if the times are its readings."),
            N_("Stopwatch started at"),
        ),
        "at": Option(
            "--at",
            "STATION",
            N_("Take only the pointings made at this station."),
            N_("Only the station"),
        ),
        "angles": Option(
            "--angles",
            "UNIT",
            N_("For a file that states none: dd.mmss or gon."),
            N_("Unit of the circles"),
            words.ANGLES,
        ),
        "method": Option(
            "--method",
            "NAME",
            N_("The classical method of the pointings, if any."),
            N_("Method"),
            words.METHOD,
        ),
        **shared("lat lon height name station"),
        "date": Option(
            "--date",
            "DATE",
            N_("The date on which the work began, if the file has none."),
            N_("Date"),
            in_view=True,
        ),
        **shared("zone catalog"),
    },
    run,
)
