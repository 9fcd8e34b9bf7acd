"""Excel's old .xls. It stores a value with every formula."""

import io
from typing import Any

import xlrd

from meridiana.fieldbook.files.cells import Grid, cell_text, clock_text, fill_merged, put

_FIRST_DATE = 1500  # days: below it a date is a long time, such as 195:16:00 typed for an angle


def sheets(data: bytes) -> dict[str, Grid]:
    """Each sheet's cells as text, by its name."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {sheet.name: _grid(sheet, book) for sheet in book.sheets()}


def _grid(sheet: Any, book: Any) -> Grid:
    grid: Grid = {}
    for number, row in enumerate(sheet.get_rows(), 1):
        for column, cell in enumerate(row):
            if text := _text(cell, book):
                put(grid, number, column, text)
    fill_merged(
        grid, [(top + 1, end, left, past - 1) for top, end, left, past in sheet.merged_cells]
    )
    return grid


def _text(cell: Any, book: Any) -> str:
    form = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype != xlrd.XL_CELL_DATE:
        return cell_text(cell.value, form)
    if cell.value < _FIRST_DATE:
        return ("-" if cell.value < 0 else "") + clock_text(abs(cell.value) * 86400, form)
    return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode), form)
