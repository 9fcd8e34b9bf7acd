"""The table of a workbook: .xlsx, .ods or .xls."""

import io
import zipfile
from collections.abc import Callable

from meridiana.fieldbook.files.cells import LITERAL, Grid
from meridiana.fieldbook.files.delimited import Content, is_comment, is_numbering
from meridiana.fieldbook.files.limits import MOST_UNPACKED_BYTES
from meridiana.messages import InputError, _

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_sheet(data: bytes, fitness: Callable[[list[str]], int]) -> Content:
    """The first sheet with a header row, as text; and a warning for each other such sheet."""
    try:
        sheets = {name: sorted(grid.items()) for name, grid in _sheets(data).items()}
    except InputError:
        raise
    except Exception as error:  # a damaged file fails anywhere in zipfile, zlib, openpyxl or xlrd
        message = _("this workbook is damaged or locked, or no .xlsx, .ods or .xls: save it again")
        raise InputError(message) from error
    books = [name for name, lines in sheets.items() if any(fitness(c) for _n, c in lines[:1000])]
    message = _("only the sheet '{first}' was read, not '{other}': save each in a file of its own")
    notes = [message.format(first=books[0], other=other) for other in books[1:]]
    kept, comments = [], []
    width = max((len(cells) for _n, cells in sheets[books[0]]) if books else [0])
    for number, cells in sheets[books[0]] if books else []:
        if is_comment(cells[0]) and not is_numbering(cells, fitness):
            comments.append((number, cells))
        else:
            kept.append(
                (number, [cells[0].removeprefix(LITERAL), *cells[1:], *[""] * (width - len(cells))])
            )
    return Content(kept, comments, notes)


def _sheets(data: bytes) -> dict[str, Grid]:
    """Each reader is loaded only for its own kind of file."""
    if data.startswith(OLD_EXCEL):
        from meridiana.fieldbook.files import xls

        return xls.sheets(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            message = _("this workbook unpacks to more than the limit of {limit} MB")
            raise InputError(message.format(limit=MOST_UNPACKED_BYTES // 10**6))
        if "content.xml" in archive.namelist():
            from meridiana.fieldbook.files import ods

            return ods.sheets(archive.read("content.xml"))
        from meridiana.fieldbook.files import xlsx

        return xlsx.sheets(data, archive)
