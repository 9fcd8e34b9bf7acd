"""Results as files and as astropy tables."""

import reprlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from meridiana.api.arguments import FilePath, file_path, names_a_folder
from meridiana.api.printouts import kind_of, printout
from meridiana.messages import InputError, _
from meridiana.output.files import require_new, suffix_of, write_file
from meridiana.output.records import as_table

if TYPE_CHECKING:
    from meridiana.fieldbook.book import Book
    from meridiana.planner.program import Program
    from meridiana.reduction.results import Reduction
    from meridiana.reduction.together.batch import Batch
    from meridiana.reduction.together.profile import Profile


def save(
    result: "Program | Reduction | Book | Batch | Profile | Sequence[Reduction]",
    path: FilePath,
    *,
    paper: str = "A4",
    working: bool = False,
    azimuth_from: str = "north",
) -> None:
    """Write the form that the path's suffix names, whole or not at all.

    A program: .pdf .html .csv .json .ics .txt, or a folder for its page as an app. A reduction:
    .pdf .html .csv .json .txt, to which `working` and `azimuth_from` apply. Several reductions, or
    a profile: those and .xlsx. A book: .csv .xlsx; a field book is never overwritten.
    """
    forms = printout(result, working=working, azimuth_from=azimuth_from)
    kind = kind_of(result)
    is_page = names_a_folder(path) or file_path(path).suffix.lower() == ".html"
    if kind == "program" and is_page:
        from meridiana.api.pages import save_program_page

        save_program_page(forms.result, path)
        return
    refuse_a_field_book(path := file_path(path))
    write_file(path, forms.file(suffix_of(path, forms.suffixes), paper), overwrite=kind != "book")


def table(
    result: "Program | Reduction | Batch | Profile | Sequence[Reduction]",
    *,
    residuals: bool = False,
) -> Any:
    """An astropy Table: a row for each pointing of a program, or each result of a reduction.

    Several reductions have a row each, and a profile one for each station. With `residuals`, a
    reduction has a row for each reading.
    """
    if residuals and kind_of(result) != "reduction":
        raise InputError(_("only one reduction has residuals"))
    if kind_of(result) in ("", "book"):
        message = _("{value} is not a program or a reduction")
        raise InputError(message.format(value=reprlib.repr(result)))
    if not residuals:
        return printout(result).table()
    from meridiana.output.report.data import residual_records

    return as_table(residual_records(cast("Reduction", result)))


def refuse_a_field_book(path: Path) -> None:
    """`-o night.csv` is one slip of the keys from the night's own book."""
    from meridiana.fieldbook.reader import is_field_book

    if path.suffix.lower() in (".csv", ".txt", ".xlsx") and path.is_file() and is_field_book(path):
        require_new(path)
