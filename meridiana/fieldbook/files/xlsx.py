"""Excel's .xlsx, read and written."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from contextlib import closing
from typing import Any

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel

from meridiana.fieldbook.files.cells import (
    LITERAL,
    Grid,
    Range,
    cell_text,
    clock_text,
    fill_merged,
    put,
    uncalculated,
)
from meridiana.fieldbook.files.delimited import is_comment
from meridiana.fieldbook.files.limits import MOST_COLUMNS, check_rows
from meridiana.fieldbook.files.xml import elements

_SPARE_ROWS = 60  # below the table, formatted as text for pointings that are added
_TEXT = "@"
_ROW_WITH_A_VALUE = re.compile(rb"(?:v|is)></(?:\w+:)?c>(?:<(?:\w+:)?c [^>]*/>)*</(?:\w+:)?row>")
_NEEDS_A_LOOK = re.compile(rb"<(?:\w+:)?(?:f|mergeCell)[ />]|<!DOCTYPE")


def sheets(data: bytes, archive: zipfile.ZipFile) -> dict[str, Grid]:
    """Each sheet's cells as text, by its name. `archive` is the same data, opened."""
    for name in archive.namelist():  # openpyxl would take ten seconds to reach the limit
        if name.startswith("xl/worksheets/"):
            check_rows(len(_ROW_WITH_A_VALUE.findall(archive.read(name))))
    with warnings.catch_warnings(action="ignore"):  # of styles and extensions that we do not use
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        with closing(workbook):
            return {s.title: _grid(s, workbook.epoch, archive) for s in workbook.worksheets}


def _grid(sheet: Any, epoch: dt.datetime, archive: zipfile.ZipFile) -> Grid:
    # Reading a row at a time, openpyxl tells neither of merged cells nor of a missing value.
    formulas, merged = _formulas_and_merges(archive.read(sheet._worksheet_path))
    sheet.reset_dimensions()  # the stated extent is often wrong
    grid: Grid = {}
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [_text(cell, epoch) for cell in row[:MOST_COLUMNS]]
        if any(cells):
            if is_comment(cells[0]) and row[0].style_array.quotePrefix:
                cells[0] = LITERAL + cells[0]
            check_rows(number)
            grid[number] = cells
    for number, _last, column, _right in formulas:
        put(grid, number, column, uncalculated(number, column))
    fill_merged(grid, merged)
    return grid


def _formulas_and_merges(xml: bytes) -> tuple[list[Range], list[Range]]:
    """The cells whose formula has no stored value, and the merged ranges."""
    formulas, merged = [], []
    for element in elements(xml, ("c", "mergeCell")) if _NEEDS_A_LOOK.search(xml) else ():
        if element.name == "mergeCell":
            merged.append(_range(element.attributes["ref"]))
        elif element.child("f") and not element.text_of("v") and not element.child("is"):
            gives_empty_text = element.attributes.get("t") == "str" and element.child("v")
            if not gives_empty_text:
                formulas.append(_range(element.attributes["r"]))
    return formulas, merged


def _range(reference: str) -> Range:
    left, top, right, bottom = (bound or 1 for bound in range_boundaries(reference))
    return top, bottom, left - 1, right - 1


def _text(cell: Any, epoch: dt.datetime) -> str:
    if (value := cell.value) is None or isinstance(value, str):
        return cell_text(value, "")
    form = cell.number_format
    if isinstance(value, dt.datetime) and "y" not in form.lower() and value.year < 1905:
        days = to_excel(value, epoch)  # type: ignore[no-untyped-call]
        return clock_text(days * 86400, form)  # 195:16:00, typed for an angle
    return cell_text(value, form)


def workbook_bytes(keys: Sequence[Sequence[str]], table: Sequence[Sequence[str]]) -> bytes:
    """A book as an .xlsx file. Every cell is formatted as text, so Excel keeps what is typed."""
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
                _fill(cell, text)
                cell.quotePrefix = is_comment(text)
            if row is table[0]:
                cell.font = Font(bold=True)
    for c in range(1, width + 1):
        sheet.column_dimensions[get_column_letter(c)].width = 19
    return _saved(workbook)


def table_workbook(keys: Sequence[str], rows: Sequence[Sequence[object]]) -> bytes:
    """A table of results as an .xlsx file, in which numbers are numbers."""
    workbook = openpyxl.Workbook()
    sheet = workbook.worksheets[0]
    for r, row in enumerate([keys, *rows], 1):
        for c, value in enumerate(row, 1):
            _fill(sheet.cell(r, c), value)
    for c, key in enumerate(keys, 1):
        sheet.column_dimensions[get_column_letter(c)].width = max(len(key), 12) + 2
    sheet.freeze_panes = "B2"
    return _saved(workbook)


def _fill(cell: Any, value: object) -> None:
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
        cell.data_type = "s"  # or =1+1 would be a formula
    else:
        cell.value = value


def _saved(workbook: openpyxl.Workbook) -> bytes:
    workbook.save(out := io.BytesIO())
    return out.getvalue()
