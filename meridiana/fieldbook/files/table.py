"""Any table that a user saves, as numbered rows of text."""

from collections.abc import Callable

from meridiana.fieldbook.files.decoding import decode
from meridiana.fieldbook.files.delimited import Line, read_lines
from meridiana.messages import InputError, _

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_table(data: bytes, fitness: Callable[[list[str]], int]) -> tuple[list[Line], list[str]]:
    """The rows that hold anything, and warnings. `fitness` scores a row as the header."""
    if data.startswith(_OLD_EXCEL):
        raise InputError(_("this is an old or a locked Excel file: save it as .xlsx or as CSV"))
    if data.startswith(_ZIP):
        from meridiana.fieldbook.files.workbook import read_sheet

        return read_sheet(data, fitness)
    text, guessed = decode(data)
    lines, hidden = read_lines(text, fitness)
    return [line for line in lines if any(line[1])], guessed + hidden
