"""Rows of cells in an .xlsx workbook, read and written."""

import datetime as dt
import io
import warnings
import zipfile
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any

import numpy as np
import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from meridiana.catalogs.clocks import Reading, seconds_of_day
from meridiana.fieldbook.files.delimited import Line, hidden_readings, is_comment, is_numbering
from meridiana.fieldbook.files.limits import MOST_COLUMNS, MOST_UNPACKED_BYTES, check_rows
from meridiana.fieldbook.values.times import time_text
from meridiana.messages import InputError, _

_SPARE_ROWS = 60
_TEXT = "@"
_LITERAL = "\0"  # marks a first cell that was typed after an apostrophe, and so is no comment


def read_sheet(data: bytes, fitness: Callable[[list[str]], int]) -> tuple[list[Line], list[str]]:
    """The first sheet with a header row, as text; and a warning for each other such sheet."""
    try:
        sheets = _sheets(data)
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in zipfile, zlib, XML or openpyxl
        raise InputError(_("this workbook is damaged or is no .xlsx: save it again")) from error
    books = [name for name, lines in sheets.items() if any(fitness(c) for _n, c in lines[:1000])]
    message = _("only the sheet '{first}' was read, not '{other}': save each in a file of its own")
    notes = [message.format(first=books[0], other=other) for other in books[1:]]
    kept = []
    for number, cells in sheets[books[0]] if books else []:
        if is_comment(cells[0]) and not is_numbering(cells, fitness):
            notes += hidden_readings(number, cells)
        else:
            kept.append((number, [cells[0].removeprefix(_LITERAL), *cells[1:]]))
    return kept, notes


def _sheets(data: bytes) -> dict[str, list[Line]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            message = _("this workbook unpacks to more than the limit of {limit} MB")
            raise InputError(message.format(limit=MOST_UNPACKED_BYTES // 10**6))
    with warnings.catch_warnings(action="ignore"):  # of styles and extensions that we do not use
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        with closing(workbook):
            return {sheet.title: _lines(sheet, workbook.epoch) for sheet in workbook.worksheets}


def _lines(sheet: Any, epoch: dt.datetime) -> list[Line]:
    sheet.reset_dimensions()  # the stated extent is often wrong
    lines = []
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [_text(cell, epoch) for cell in row[:MOST_COLUMNS]]
        if any(cells):
            cells[0] = (
                _LITERAL * (is_comment(cells[0]) and bool(row[0].style_array.quotePrefix))
                + cells[0]
            )
            check_rows(number)
            lines.append((number, cells))
    return lines


def _text(cell: Any, epoch: dt.datetime) -> str:
    """What the user typed, as far as Excel's own times, dates and percentages tell it."""
    match value := cell.value:
        case None:
            return ""
        case dt.time():
            return _clock(seconds_of_day(value), cell)
        case dt.timedelta():
            return "-" * (value.days < 0) + _clock(abs(value.total_seconds()), cell)
        case dt.datetime() if "y" not in cell.number_format.lower() and value.year < 1905:
            days = to_excel(value, epoch)  # type: ignore[no-untyped-call]
            return _clock(days * 86400, cell)  # 195:16:00, typed for an angle
        case dt.datetime() if seconds_of_day(value):
            return f"{value.date()} {_clock(seconds_of_day(value), cell)}"
        case dt.date():
            return f"{value:%Y-%m-%d}"
        case float() | int() if "%" in cell.number_format:
            return f"{100 * value:g} %"
        case float():
            return np.format_float_positional(value, 15, fractional=False, trim="-")
    return " ".join(str(value).split())


def _clock(seconds: float, cell: Any) -> str:
    seconds = round(seconds, 3)
    return time_text(Reading(seconds, rough="s" not in cell.number_format and not seconds % 60))


def workbook_bytes(keys: Sequence[Sequence[str]], table: Sequence[Sequence[str]]) -> bytes:
    """Every cell, and spare rows below, are formatted as text: Excel then keeps what is typed."""
    workbook = openpyxl.Workbook()
    sheet = workbook.worksheets[0]
    sheet.title = "Meridiana"
    rows = [*keys, (), *table, *[()] * _SPARE_ROWS]
    width = max(map(len, rows))
    for r, row in enumerate(rows, 1):
        for c, text in enumerate([*row, *[""] * (width - len(row))], 1):
            cell = sheet.cell(r, c)
            cell.number_format = _TEXT
            if text:
                cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", text)
                cell.data_type = "s"  # or =1+1 would be a formula
                cell.quotePrefix = is_comment(text)
            if row is table[0]:
                cell.font = Font(bold=True)
    for c in range(1, width + 1):
        sheet.column_dimensions[get_column_letter(c)].width = 19
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()
