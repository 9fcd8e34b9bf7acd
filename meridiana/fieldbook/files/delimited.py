"""Rows of cells in delimited text, read and written."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from meridiana.fieldbook.files.limits import check_rows
from meridiana.messages import N_, InputError, _

Line: TypeAlias = tuple[int, list[str]]
"""A line's number and its cells."""

TOO_MANY_CELLS = N_("more cells than the table has columns: use decimal points, or quote the cell")

_DELIMITERS = ",;\t|"
_NEEDS_GUARD = ("=", "+", "-", "@", "#", "//", "'")
_OPENS_A_QUOTE = re.compile(r'(?:^|[,;\t|])"[^",;\t|][^"]*$')
_READING = r" ?\d+[ :.°]\d"


class Content(NamedTuple):
    """What a file holds, with its comments apart."""

    lines: list[Line]
    comments: list[Line]
    warnings: list[str]


def read_lines(text: str, fitness: Callable[[list[str]], int]) -> Content:
    """The lines, split by the delimiter that gives the fittest header row."""
    check_rows(text.count("\n"))
    if "\0" in text:
        raise InputError(_("this is not a text file: save it as CSV or as .xlsx"))
    lines = [line + "\n" for line in text.split("\n")]
    head = [line.replace('"', "").rstrip(_DELIMITERS + "\r\n") for line in lines[:1000]]
    head = [line for line in head if len(line) < 5000]
    delimiter = max(_DELIMITERS, key=lambda d: max((fitness(x.split(d)) for x in head), default=0))
    comments = []
    for k, line in enumerate(lines):
        if is_comment(line) and not is_numbering(cells := line.split(delimiter), fitness):
            comments.append((k + 1, [cell.strip(' "\r\n') for cell in cells]))
            lines[k] = ""
        elif '"' in line and (not k or not _OPENS_A_QUOTE.search(lines[k - 1])):
            lines[k] = _with_dittos_quoted(line, delimiter)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, number = [], 1
    try:
        for cells in reader:
            swallowed = lines[number : reader.line_num]
            if any(re.search(f"[{delimiter}]{_READING}", line) for line in swallowed):
                raise csv.Error
            rows.append((number, [unguard(cell) for cell in cells]))
            number = reader.line_num + 1
    except csv.Error:
        message = _("line {line} opens a quotation mark that it does not close")
        raise InputError(message.format(line=number)) from None
    return Content(rows, comments, [])


def _with_dittos_quoted(line: str, delimiter: str) -> str:
    """The line with each cell that is only a quotation mark quoted, if it has no others."""
    cells = line.split(delimiter)
    if any('"' in cell.lstrip()[:1] and cell.strip() != '"' for cell in cells):
        return line
    if re.search(r'\w"', line) and not re.search(r'\d"', line):  # the end of a quoted text
        return line
    return delimiter.join(c.replace('"', '""""') if c.strip() == '"' else c for c in cells)


def is_comment(text: str) -> bool:
    """Whether a line or a first cell opens with # or //."""
    return text.lstrip(' \t"').startswith(("#", "//"))


def is_numbering(cells: list[str], fitness: Callable[[list[str]], int]) -> bool:
    """Whether the cells are a header whose first column is called #, and so no comment."""
    return cells[0].strip(' "') == "#" and fitness(cells) > 0


def hidden_readings(comments: list[Line]) -> list[str]:
    """A warning for each comment that may be a row: its set may be #1, or a spreadsheet's #N/A."""
    return [
        _("line {line} begins as a comment, so its readings were left out").format(line=number)
        for number, cells in comments
        if len(cells) > 2 and any(re.match(_READING, cell) for cell in cells[1:])
    ]


def csv_text(rows: Iterable[Sequence[str | float | None]]) -> str:
    """The rows as CSV, with an apostrophe before text that a spreadsheet would run as a formula."""
    return plain_csv([guard(c) if isinstance(c, str) else c for c in row] for row in rows)


def plain_csv(rows: Iterable[Sequence[str | float | None]]) -> str:
    """The rows as CSV, just as they are."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(rows)
    return out.getvalue()


def guard(cell: str) -> str:
    """The cell, after an apostrophe if it would pass for a formula or a comment."""
    return "'" + cell if cell.lstrip().startswith(_NEEDS_GUARD) else cell


def unguard(cell: str) -> str:
    """A cell's text, without stray spaces or the wrappings that keep it from a spreadsheet."""
    cell = " ".join(cell.split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    if cell.startswith("'") and (cell[1:].startswith(_NEEDS_GUARD) or cell[1:2].isdigit()):
        return cell[1:]
    return cell
