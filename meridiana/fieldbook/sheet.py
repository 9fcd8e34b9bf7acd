"""A field book cell by cell, as its owner laid it out, to be mended and saved as CSV."""

import re
from dataclasses import dataclass
from functools import cached_property

from meridiana.fieldbook.files.cells import Covered, as_typed
from meridiana.fieldbook.files.delimited import Line, guard, is_comment, plain_csv
from meridiana.fieldbook.files.table import read_table
from meridiana.fieldbook.layout.columns import Column, columns_of, table_width
from meridiana.fieldbook.layout.habits import sorted_lines
from meridiana.fieldbook.layout.header import Header, find_header, likeliest_header, table_fitness
from meridiana.fieldbook.layout.headings import read_heading
from meridiana.fieldbook.layout.key_lines import key_named
from meridiana.fieldbook.problems import Placed, Problems
from meridiana.fieldbook.qualifiers import split_label
from meridiana.fieldbook.reader import language_of
from meridiana.fieldbook.values.words import COLUMN_NAMES, KEY_NAMES, YES_OR_NO
from meridiana.fieldbook.vocabulary import reading_in, squeeze

Cell = tuple[int, int]
"""A line from 1, and a column from 0."""


@dataclass(frozen=True)
class Layout:
    """What the reader makes of a sheet's lines. With no header, there is no table."""

    lines: list[Line]
    header: Header | None
    columns: list[Column]
    body: frozenset[int]
    """The numbers of the lines with pointings."""
    unknown: dict[Cell, str]
    """The headings that were not understood."""

    @classmethod
    def of(cls, lines: list[Line]) -> "Layout":
        """The layout, whatever faults the lines have."""
        with reading_in(language_of(lines)):
            if not (header := find_header(lines, Problems(""))):
                likeliest = likeliest_header(lines)
                return cls(lines, None, [], frozenset(), _unknown([likeliest] if likeliest else []))
            columns = columns_of(header, lines[header.end :], Problems(""))
            body = sorted_lines(lines[header.end :], columns)[0]
            unknown = _unknown(lines[header.first : header.end])
        unknown = {cell: text for cell, text in unknown.items() if not header.headings[cell[1]]}
        return cls(lines, header, columns, frozenset(number for number, _cells in body), unknown)


def _unknown(headings: list[Line]) -> dict[Cell, str]:
    return {
        (number, k): cell
        for number, cells in headings
        for k, cell in enumerate(cells)
        if squeeze(cell) and not read_heading(cell)
    }


@dataclass(frozen=True)
class Sheet:
    """The cells of every line, comments and blank lines too, so that each keeps its number.

    A first cell that opens with # makes a comment, unless an apostrophe stands before it.
    """

    rows: list[list[str]]

    @cached_property
    def text(self) -> str:
        """The sheet as CSV."""
        rows = ([" ".join(cell.split()) for cell in row] for row in self.rows)
        return plain_csv([*map(_first_cell, row[:1]), *map(guard, row[1:])] for row in rows)

    @cached_property
    def layout(self) -> Layout:
        """The layout of that text."""
        return Layout.of(read_table(self.text.encode(), table_fitness).lines)

    def with_heading(self, words: str, name: str) -> "Sheet":
        """The sheet with the key `columns` saying that those words head our column `name`."""
        theirs = " ".join(re.split(r"[\s,;=:>]+", split_label(words)[0] or words))
        return Sheet([[KEY_NAMES.written("columns"), f"{theirs}={name}"], *self.rows])

    def with_use(self, line: int, use: bool) -> "Sheet":
        """The sheet with yes or no under `use` in that line. It gains the column if it lacks it."""
        layout, rows = self.layout, [row.copy() for row in self.rows]
        if not layout.header or line not in layout.body:
            return self
        places = [column.cells[0] for column in layout.columns if column.name == "use"]
        if not places:
            places = [width := table_width(layout.header, layout.columns)]
            for number, cells in layout.lines[layout.header.first :]:
                row = rows[number - 1]
                if cells == layout.header.rows[0]:  # it may be repeated at the top of each page
                    _put(row, width, COLUMN_NAMES.written("use"))
                elif number in layout.body and any(row[width:]):  # a note, parted at its commas
                    row[width - 1 :] = [", ".join(filter(None, row[width - 1 :]))]
        for place in places:
            _put(rows[line - 1], place, YES_OR_NO.written("yes" if use else "no"))
        return Sheet(rows)

    def cells_of(self, message: Placed) -> list[Cell]:
        """The cells that a message is about: all of a line, if it tells no more."""
        if message.lines:
            lines = (line for line in message.lines if line <= len(self.rows))
            return [(line, k) for line in lines for k in self._within(line, message)]
        names = [message.name, *map(KEY_NAMES.get, re.findall(r"`(.*?)`", message.text)[:1])]
        keys = (
            (line, row) for line, row in enumerate(self.rows, 1) if line not in self.layout.body
        )
        return [(line, k) for line, row in keys for name in names for k in _values(row[:1], name)]

    def _within(self, line: int, message: Placed) -> list[int]:
        row = self.rows[line - 1]
        quoted = [k for k, cell in enumerate(row) if cell and f"'{cell}'" in message.text]
        named = _values(row, message.name) if line not in self.layout.body else []
        named = named or [
            k
            for column in self.layout.columns
            if message.name and message.name in (column.name, column.words)
            for k in column.cells
        ]
        return [k for k in named if k in quoted] or named or quoted or list(range(len(row)))


def read_cells(data: bytes) -> tuple[Sheet, list[str]]:
    """The sheet in a file of any kind that a book may be, and the warnings of reading it."""
    lines, comments, warnings = read_table(data, table_fitness)
    layout = Layout.of(lines)
    numbered = dict(comments)
    for number, cells in lines:
        numbered[number] = row = [as_typed(cell) for cell in cells]
        # CSV cannot merge a cell over the pointings of a row.
        for column in layout.columns if number in layout.body else ():
            if len(column.cells) == 1 and isinstance(_at(cells, column.cells[0]), Covered):
                row[column.cells[0]] = column.text(cells)
        if is_comment(row[0]):
            row[0] = guard(row[0])
        elif row[0].lower() == "sep=":
            row.clear()
    rows = [numbered.get(number, []) for number in range(1, max(numbered, default=0) + 1)]
    return Sheet(rows), warnings


def _first_cell(cell: str) -> str:
    return cell if is_comment(cell.removeprefix("'")) else guard(cell)


def _values(row: list[str], key: str | None) -> list[int]:
    """Where that key's value stands in a row, or would stand."""
    labels = (k for k, cell in enumerate(row) if key and (key_named(cell) or [""])[0] == key)
    return [next((j for j in range(k + 1, len(row)) if row[j]), k + 1) for k in labels]


def _at(row: list[str], place: int) -> str:
    return row[place] if place < len(row) else ""


def _put(row: list[str], place: int, text: str) -> None:
    row += [""] * (place + 1 - len(row))
    row[place] = text
