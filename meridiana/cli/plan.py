"""A night's program."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from meridiana.api.arguments import names_a_folder
from meridiana.api.options import Option, declared
from meridiana.api.plan_options import PlanOptions
from meridiana.api.planning import plan
from meridiana.api.printouts import printout
from meridiana.api.printouts.program import Forms
from meridiana.api.saving import refuse_a_field_book, save
from meridiana.cli.console import show, warn, wrote
from meridiana.cli.options import Command, shared
from meridiana.fieldbook.writer import BOOK_SUFFIXES
from meridiana.messages import N_, InputError, _
from meridiana.output.files import require_new, suffix_of

# Every option under its heading in the help, the usual ones first.
_GROUPS = {
    N_("Where and when"): "lat lon height name station date zone start end nights",
    N_("What for"): "goal methods target all_events crs",
    N_("What to write"): "output book form paper",
    N_("The instrument"): "angle_accuracy time_accuracy compensator angles vertical image diagonal "
    "mark_azimuth azimuth_from",
    N_("The observer's speed"): "pace face_time repeat_time",
    N_("Which stars"): "mag stars include exclude doubles catalog",
    N_("Which part of the sky"): "min_zenith max_zenith horizon moon twilight",
    N_("For one method"): "azimuths pair_hours pair_degrees almucantar",
    N_("The air"): "pressure temperature humidity",
}


def run(
    output: Sequence[str] = (),
    book: Sequence[Path] = (),
    form: str | None = None,
    paper: str = "A4",
    **asked: Any,
) -> None:
    paths = [Path(path) for path in output if not names_a_folder(path)]
    books = list(dict.fromkeys(book))
    _check_paths(paths, books)
    program = plan(**asked)
    if form or not output:
        show(printout(program).printed(form or "text"))
    warn(program.warnings)
    if paper != "A4" and not any(path.suffix.lower() == ".pdf" for path in paths):
        reason = _("no .pdf is written")
        warn([_("{option} has no effect: {reason}").format(option="--paper", reason=reason)])
    for destination in output:
        save(program, destination, paper=paper)
        wrote(destination)
    if books and not program.events:
        warn([_("the program is empty, so no field book was written")])
        return
    for path in books:
        from meridiana.api.books import field_book  # with the whole reader, which a plan spares

        save(field_book(program), path)
        wrote(path)


def _check_paths(paths: list[Path], books: list[Path]) -> None:
    """Before any work, so that a slip leaves nothing half done."""
    for path in paths:
        suffix_of(path, Forms.suffixes)
        refuse_a_field_book(path)
    for book in books:
        suffix_of(book, BOOK_SUFFIXES)
        require_new(book)
        if book.resolve() in (path.resolve() for path in paths):
            raise InputError(_("the program and the field book need two names"))


COMMAND = Command(
    N_(
        "Plan a night: what to observe, when, and at which settings.\n\n"
        "Example: meridiana plan --lat -34.61 --lon -68.33 --zone -03:00 -o night.pdf "
        "--book night.csv"
    ),
    {
        **declared(PlanOptions, Option),
        **shared("station"),
        "output": Option(
            "--output",
            "FILE",
            N_(
                "Write .pdf (field pack), .html (field page), FOLDER/ (the page as an app), "
                ".csv, .json, .ics or .txt. May repeat."
            ),
            several=True,
        ),
        "book": Option(
            "--book",
            "FILE",
            N_("Write the field book to fill in (.csv, .xlsx). May repeat."),
            several=True,
            is_path=True,
        ),
        **shared("form paper"),
    },
    run,
    _GROUPS,
)
