"""The forms of a field book."""

from dataclasses import replace

from meridiana.api.printouts.printout import Printout
from meridiana.fieldbook.book import Book
from meridiana.fieldbook.writer import BOOK_SUFFIXES, book_content, key_lines, table_lines
from meridiana.messages import _
from meridiana.output.document import (
    MOST_ROWS,
    Block,
    Facts,
    Heading,
    Table,
    shortened,
    with_warnings,
)
from meridiana.output.words import titled


class Forms(Printout[Book]):
    suffixes = BOOK_SUFFIXES

    def page(self) -> list[Block]:
        book = replace(self.result, explained=False, rows=self.result.rows[: MOST_ROWS + 1])
        _format, *keys = ((name, ", ".join(cells)) for name, *cells in key_lines(book))
        header, *rows = table_lines(book)
        blocks: list[Block] = [
            Heading(titled(_("Field book"), book.station), 1),
            Facts([pair for pair in keys if pair[1]]),
            Table(header, rows, "<" * len(header)),
        ]
        return with_warnings(shortened(blocks), book.warnings)

    def file(self, suffix: str, paper: str) -> str | bytes:
        return book_content(self.result, suffix)
