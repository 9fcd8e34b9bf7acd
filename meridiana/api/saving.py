"""Programs, reductions and books as files, as text and as tables.

What only some results or forms need is imported when one of those is asked for.
"""

import reprlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, cast

from meridiana.api.arguments import FilePath, file_path, given, names_a_folder
from meridiana.fieldbook.book import Book
from meridiana.fieldbook.values.words import ORIGIN
from meridiana.fieldbook.writer import BOOK_SUFFIXES, book_content
from meridiana.messages import InputError, _
from meridiana.output.document import Block, Heading
from meridiana.output.files import require_new, suffix_of, write_file
from meridiana.output.paper import paper_named
from meridiana.output.records import Record, as_csv, as_json, as_table, as_workbook
from meridiana.output.text import as_text

if TYPE_CHECKING:
    from meridiana.planner.program import Program
    from meridiana.reduction.results import Reduction
    from meridiana.reduction.together.batch import Batch
    from meridiana.reduction.together.profile import Profile

Printable: TypeAlias = str | list[Block]

PROGRAM_SUFFIXES = (".pdf", ".html", ".csv", ".json", ".ics", ".txt")
REPORT_SUFFIXES = (".pdf", ".html", ".csv", ".json", ".txt")
TABLE_SUFFIXES = (".pdf", ".html", ".csv", ".xlsx", ".json", ".txt")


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
    elif several := _several(result):
        write_file(path, _table_file(several, suffix_of(path, TABLE_SUFFIXES), paper, azimuth_from))
    else:
        message = _("{value} is not a program, a reduction or a book")
        raise InputError(message.format(value=reprlib.repr(result)))


def table(
    result: "Program | Reduction | Batch | Profile | Sequence[Reduction]",
    *,
    residuals: bool = False,
) -> Any:
    """An astropy Table: a row for each pointing of a program, or each result of a reduction.

    Several reductions have a row each, and a profile one for each station. With `residuals`, a
    reduction has a row for each reading.
    """
    if residuals and not _is_reduction(result):
        raise InputError(_("only one reduction has residuals"))
    if _is_program(result):
        from meridiana.output.program.data import event_table

        return event_table(result)
    if not _is_reduction(result):
        if several := _several(result):
            return as_table(_records(several))
        raise InputError(
            _("{value} is not a program or a reduction").format(value=reprlib.repr(result))
        )
    from meridiana.output.report.data import RESULT_KEYS, residual_records, result_records

    if residuals:
        return as_table(residual_records(result))
    return as_table(result_records(result), RESULT_KEYS)


def document_of(result: Any, azimuth_from: str = "north", working: bool = False) -> list[Block]:
    """Any result's printout for a page or a notebook: with its plots, and then its warnings."""
    from meridiana.output import display

    from_south = _from_south(azimuth_from)
    if isinstance(result, Book):
        return display.book_document(result)
    if _is_program(result):
        from meridiana.output.program.document import program_document

        return display.with_warnings(display.shortened(program_document(result)), result.warnings)
    if _is_reduction(result):
        return display.reduction_document(result, working, from_south)
    return display.with_warnings(
        cast(list[Block], table_as(result, "text", azimuth_from)), result.warnings
    )


def table_as(result: "Batch | Profile", form: str, azimuth_from: str = "north") -> Printable:
    """Several books or stations as CSV, as JSON, or else as a document."""
    from meridiana.output.report.batch import batch_data, batch_document

    if form == "csv":
        return as_csv(_records(result))
    if _is_batch(result):
        from_south = _from_south(azimuth_from)
        return as_json(batch_data(result)) if form == "json" else batch_document(result, from_south)
    from meridiana.output.report.profile import profile_document

    if form == "json":
        return as_json({"rows": _records(result), "warnings": result.warnings})
    return profile_document(cast("Profile", result))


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
    from meridiana.fieldbook.reader import is_field_book

    if path.suffix.lower() in (".csv", ".txt", ".xlsx") and path.is_file() and is_field_book(path):
        require_new(path)


def _is_program(result: object) -> "TypeGuard[Program]":
    from meridiana.planner.program import Program

    return isinstance(result, Program)


def _is_reduction(result: object) -> "TypeGuard[Reduction]":
    from meridiana.reduction.results import Reduction

    return isinstance(result, Reduction)


def _is_batch(result: object) -> "TypeGuard[Batch]":
    from meridiana.reduction.together.batch import Batch

    return isinstance(result, Batch)


def _several(result: Any) -> "Batch | Profile | None":
    """A batch or a profile as it is, and a list of reductions as a batch."""
    from meridiana.reduction.together.batch import Alone, Batch

    if isinstance(result, list | tuple) and result and all(map(_is_reduction, result)):
        files = (" + ".join(filter(None, (book.file for book in each.books))) for each in result)
        rows = [Alone(file, each.books[0], each) for file, each in zip(files, result, strict=True)]
        return Batch.of(rows, {})
    if _is_batch(result):
        return result
    from meridiana.reduction.together.profile import Profile

    return result if isinstance(result, Profile) else None


def _records(result: "Batch | Profile") -> list[Record]:
    from meridiana.output.report.batch import batch_records

    if _is_batch(result):
        return batch_records(result)
    from meridiana.output.report.profile import profile_records

    return profile_records(cast("Profile", result))


def _table_file(
    result: "Batch | Profile", suffix: str, paper: str, azimuth_from: str
) -> str | bytes:
    if suffix == ".xlsx":
        return as_workbook(_records(result))
    if suffix not in (".pdf", ".html"):
        return _text(table_as(result, suffix[1:], azimuth_from))
    blocks = document_of(result, azimuth_from)
    if suffix == ".html":
        return _page(blocks)
    from meridiana.output.pdf import build_pdf, flowables

    size = paper_named(paper)
    return build_pdf(flowables(blocks, size), _title(blocks), size)


def _title(blocks: list[Block]) -> str:
    return next(block.text for block in blocks if isinstance(block, Heading))


def _page(blocks: list[Block]) -> str:
    from meridiana.output.html import html_page

    return html_page(blocks, _title(blocks))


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
    if suffix == ".html":
        return _page(document_of(result, azimuth_from, working))
    if suffix != ".pdf":
        return _text(reduction_as(result, suffix[1:], working, azimuth_from))
    from meridiana.output.report.document import full_working
    from meridiana.output.report.pdf import report_pdf

    more = full_working(result, _from_south(azimuth_from)) if working else []
    short = _report(result, False, azimuth_from)
    return report_pdf(result, short, more, paper_named(paper), _from_south(azimuth_from))


def _text(printable: Printable) -> str:
    return printable if isinstance(printable, str) else as_text(printable)
