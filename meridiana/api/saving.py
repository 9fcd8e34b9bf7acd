"""Programs, reductions and books as files, as text and as tables.

What only some results or forms need is imported when one of those is asked for.
"""

import reprlib
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from meridiana.api.arguments import FilePath, file_path, given, names_a_folder
from meridiana.fieldbook.book import Book
from meridiana.fieldbook.reader import is_field_book
from meridiana.fieldbook.values.words import ORIGIN
from meridiana.fieldbook.writer import BOOK_SUFFIXES, book_content
from meridiana.messages import InputError, _
from meridiana.output.document import Block
from meridiana.output.files import require_new, suffix_of, write_file
from meridiana.output.paper import paper_named
from meridiana.output.records import as_csv, as_json, as_table
from meridiana.output.text import as_text

if TYPE_CHECKING:
    from meridiana.planner.program import Program
    from meridiana.reduction.results import Reduction

Printable: TypeAlias = str | list[Block]

PROGRAM_SUFFIXES = (".pdf", ".html", ".csv", ".json", ".ics", ".txt")
REPORT_SUFFIXES = (".pdf", ".csv", ".json", ".txt")


def save(
    result: "Program | Reduction | Book",
    path: FilePath,
    *,
    paper: str = "A4",
    working: bool = False,
    azimuth_from: str = "north",
) -> None:
    """Write the form that the path's suffix names, whole or not at all.

    A program: .pdf .html .csv .json .ics .txt, or a folder for its page as an app. A reduction:
    .pdf .csv .json .txt, to which `working` and `azimuth_from` apply. A book: .csv .xlsx; a field
    book is never overwritten.
    """
    if _is_program(result) and (names_a_folder(path) or file_path(path).suffix.lower() == ".html"):
        from meridiana.api.pages import save_program_page

        save_program_page(result, path)
        return
    path = file_path(path)
    if isinstance(result, Book):
        write_file(path, book_content(result, suffix_of(path, BOOK_SUFFIXES)), overwrite=False)
        return
    refuse_a_field_book(path)
    if _is_program(result):
        write_file(path, _program_file(result, suffix_of(path, PROGRAM_SUFFIXES), paper))
    elif _is_reduction(result):
        suffix = suffix_of(path, REPORT_SUFFIXES)
        write_file(path, _report_file(result, suffix, paper, working, azimuth_from))
    else:
        message = _("{value} is not a program, a reduction or a book")
        raise InputError(message.format(value=reprlib.repr(result)))


def table(result: "Program | Reduction") -> Any:
    """An astropy Table: a row for each pointing of a program, or each result of a reduction."""
    if _is_program(result):
        from meridiana.output.program.data import event_table

        return event_table(result)
    if not _is_reduction(result):
        raise InputError(
            _("{value} is not a program or a reduction").format(value=reprlib.repr(result))
        )
    from meridiana.output.report.data import RESULT_KEYS, result_records

    return as_table(result_records(result), RESULT_KEYS)


def program_as(program: "Program", form: str) -> Printable:
    from meridiana.output.program.data import EVENT_KEYS, event_record, program_data
    from meridiana.output.program.document import program_document

    if form == "json":
        return as_json(program_data(program))
    if form == "csv":
        return as_csv(list(map(event_record, program.events)), EVENT_KEYS)
    return program_document(program)


def reduction_as(result: "Reduction", form: str, working: bool, azimuth_from: str) -> Printable:
    if form not in ("json", "csv"):
        return _report(result, working, azimuth_from)
    from meridiana.output.report.data import RESULT_KEYS, reduction_data, result_records

    if form == "json":
        return as_json(reduction_data(result))
    return as_csv(result_records(result), RESULT_KEYS)


def refuse_a_field_book(path: Path) -> None:
    """`-o night.csv` is one slip of the keys from the night's own book."""
    if path.suffix.lower() in (".csv", ".txt") and path.is_file() and is_field_book(path):
        require_new(path)


def _is_program(result: object) -> "TypeGuard[Program]":
    from meridiana.planner.program import Program

    return isinstance(result, Program)


def _is_reduction(result: object) -> "TypeGuard[Reduction]":
    from meridiana.reduction.results import Reduction

    return isinstance(result, Reduction)


def _report(result: "Reduction", working: bool, azimuth_from: str) -> list[Block]:
    from meridiana.output.report.document import report

    return report(result, with_working=working, from_south=_from_south(azimuth_from))


def _from_south(azimuth_from: str) -> bool:
    return given("azimuth-from", azimuth_from, ORIGIN, "north") == "south"


def _program_file(program: "Program", suffix: str, paper: str) -> str | bytes:
    if suffix == ".pdf":
        from meridiana.output.program.pack import field_pack

        return field_pack(program, paper_named(paper))
    if suffix == ".ics":
        from meridiana.output.program.calendar import calendar

        return calendar(program)
    return _text(program_as(program, suffix[1:]))


def _report_file(
    result: "Reduction", suffix: str, paper: str, working: bool, azimuth_from: str
) -> str | bytes:
    if suffix != ".pdf":
        return _text(reduction_as(result, suffix[1:], working, azimuth_from))
    from meridiana.output.report.document import full_working
    from meridiana.output.report.pdf import report_pdf

    more = full_working(result, _from_south(azimuth_from)) if working else []
    short = _report(result, False, azimuth_from)
    return report_pdf(result, short, more, paper_named(paper), _from_south(azimuth_from))


def _text(printable: Printable) -> str:
    return printable if isinstance(printable, str) else as_text(printable)
