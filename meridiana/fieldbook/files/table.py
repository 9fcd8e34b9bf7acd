"""Any table that a user saves, as numbered rows of text."""

from collections.abc import Callable

from meridiana.fieldbook.files.decoding import decode
from meridiana.fieldbook.files.delimited import Content, hidden_readings, read_lines
from meridiana.fieldbook.files.limits import MOST_COLUMNS
from meridiana.fieldbook.files.workbook import OLD_EXCEL, ZIP, read_sheet


def read_table(data: bytes, fitness: Callable[[list[str]], int]) -> Content:
    """The rows that hold anything. `fitness` scores a row as the header."""
    read = read_sheet if data.startswith((ZIP, OLD_EXCEL)) else _read_text
    lines, comments, warnings = read(data, fitness)
    return Content(lines, comments, warnings + hidden_readings(comments))


def _read_text(data: bytes, fitness: Callable[[list[str]], int]) -> Content:
    text, guessed = decode(data)
    lines, comments, _warnings = read_lines(text, fitness)
    lines = [line for line in lines if any(line[1])]
    if max((len(cells) for _n, cells in lines), default=0) > MOST_COLUMNS:  # empty ones may trail
        width = max(k for _n, cells in lines for k, cell in enumerate(cells, 1) if cell)
        lines = [(number, cells[:width]) for number, cells in lines]
    return Content(lines, comments, guessed)
