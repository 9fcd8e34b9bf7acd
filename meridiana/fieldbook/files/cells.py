"""A spreadsheet's cells as the text that the user typed."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import TypeAlias

from meridiana.catalogs.clocks import Reading, seconds_of_day
from meridiana.fieldbook.files.limits import MOST_COLUMNS, check_rows
from meridiana.fieldbook.files.number_formats import shown
from meridiana.fieldbook.values.times import time_text
from meridiana.messages import InputError, _

Grid: TypeAlias = dict[int, list[str]]
"""The rows that hold anything, by their numbers."""

Range: TypeAlias = tuple[int, int, int, int]
"""Merged cells: the first and last row from 1, and the first and last column from 0."""

LITERAL = "\1"
"""Marks a first cell that was typed after an apostrophe, and so is no comment."""

_UNCALCULATED = "\0="


class Covered(str):
    """An empty cell that a merged one covers from the left. `text` is what that one holds."""

    text: str

    @classmethod
    def by(cls, text: str) -> "Covered":
        """An empty cell that is covered by one with that text."""
        cell = cls()
        cell.text = text
        return cell


def cell_name(row: int, column: int) -> str:
    """A cell as a spreadsheet names it, from its row counted from 1 and its column from 0."""
    return (chr(64 + column // 26) if column > 25 else "") + chr(65 + column % 26) + str(row)


def uncalculated(row: int, column: int) -> str:
    """What stands for a formula with no stored value. It is a fault only if it is read."""
    return f"{_UNCALCULATED}{cell_name(row, column)}\0"


def as_typed(text: str) -> str:
    """A cell's text for a table that is edited, where such a formula shows as `=?`."""
    return re.sub(f"{_UNCALCULATED}\\w+\0", "=?", text)


def require_value(text: str) -> None:
    """Raise InputError if the text stands for a formula with no stored value."""
    if _UNCALCULATED in text:
        message = _(
            "cell {cell} is a formula with no stored value: open the workbook in a spreadsheet and "
            "save it again, or type the value"
        )
        raise InputError(message.format(cell=text.split("\0")[1].lstrip("=")))


def put(grid: Grid, row: int, column: int, text: str) -> None:
    """Set a cell, by its row from 1 and its column from 0. One past MOST_COLUMNS is dropped."""
    if column < MOST_COLUMNS:
        check_rows(row)
        cells = grid.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text


def fill_merged(grid: Grid, ranges: Iterable[Range]) -> None:
    """Copy each merged cell's text down its range, into the rows that hold anything.

    The cells to its right become `Covered`, and stay empty, since a title spans columns too.
    """
    for top, bottom, left, right in ranges:
        if text := "".join(grid.get(top, [])[left : left + 1]):
            check_rows(bottom)
            for row in (row for row in range(top, bottom + 1) if row in grid):
                for column in range(left, min(right + 1, MOST_COLUMNS)):
                    put(grid, row, column, Covered.by(text) if column > left else text)


def cell_text(value: object, number_format: str) -> str:
    """A cell's value as the text that was typed, as far as its number format tells."""
    match value:
        case None:
            return ""
        case dt.time():
            return clock_text(seconds_of_day(value), number_format)
        case dt.timedelta():
            return ("-" if value.days < 0 else "") + clock_text(
                abs(value.total_seconds()), number_format
            )
        case dt.datetime() if seconds_of_day(value):
            return f"{value.date()} {clock_text(seconds_of_day(value), number_format)}"
        case dt.date():
            return f"{value:%Y-%m-%d}"
        case float() | int() if not isinstance(value, bool):
            return shown(value, number_format)
    return " ".join(str(value).split())


def clock_text(seconds: float, number_format: str) -> str:
    """Seconds as a clock reading; one whose format shows no seconds was noted to the minute."""
    seconds = round(seconds, 3)
    return time_text(Reading(seconds, rough="s" not in number_format.lower() and not seconds % 60))
