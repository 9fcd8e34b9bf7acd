"""Any table that a user saves, as numbered rows of text."""

from collections.abc import Callable

from meridiana.fieldbook.files.decoding import decode
from meridiana.fieldbook.files.delimited import Line, read_lines
from meridiana.fieldbook.files.limits import MOST_COLUMNS
from meridiana.fieldbook.files.workbook import OLD_EXCEL, ZIP, read_sheet


def read_table(data: bytes, fitness: Callable[[list[str]], int]) -> tuple[list[Line], list[str]]:
    """The rows that hold anything, and warnings. `fitness` scores a row as the header."""
    if data.startswith((ZIP, OLD_EXCEL)):
        return read_sheet(data, fitness)
    text, guessed = decode(data)
    lines, hidden = read_lines(text, fitness)
    lines = [line for line in lines if any(line[1])]
    if max((len(cells) for _n, cells in lines), default=0) > MOST_COLUMNS:  # empty ones may trail
        width = max(k for _n, cells in lines for k, cell in enumerate(cells, 1) if cell)
        lines = [(number, cells[:width]) for number, cells in lines]
    return lines, guessed + hidden
