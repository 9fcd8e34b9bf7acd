"""OpenDocument spreadsheets, as LibreOffice saves them."""

import datetime as dt
import re

from meridiana.fieldbook.files.cells import (
    Grid,
    Range,
    cell_text,
    clock_text,
    fill_merged,
    put,
    uncalculated,
)
from meridiana.fieldbook.files.limits import MOST_COLUMNS, check_rows
from meridiana.fieldbook.files.xml import Element, count_of, elements

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_HOURS_AND_MINUTES = re.compile(r"(?:^|\s)\d+:\d\d(?![:.,\d])")


def sheets(content: bytes) -> dict[str, Grid]:
    """Each sheet's cells as text, by its name, from the workbook's content.xml."""
    for sheet in re.split(rb"</\w+:table>", content):
        check_rows(count_of("table-row", sheet))
    tables: dict[str, tuple[Grid, list[Range]]] = {}
    last_row: dict[str, int] = {}
    for row in elements(content, ("table-row",)):
        table: Element | None = row
        while table and table.name != "table":  # rows may stand in groups
            table = table.within
        name = table.attributes.get("name", "") if table else ""
        grid, merged = tables.setdefault(name, ({}, []))
        first = last_row.get(name, 0) + 1
        last_row[name] = first + _count(row, "rows-repeated") - 1
        merged += _read_row(row, first, grid)
        if first in grid:
            check_rows(last_row[name])
            grid |= {number: list(grid[first]) for number in range(first + 1, last_row[name] + 1)}
    for grid, merged in tables.values():
        fill_merged(grid, merged)
    return {name: grid for name, (grid, _merged) in tables.items()}


def _read_row(row: Element, number: int, grid: Grid) -> list[Range]:
    column, merged = 0, []
    for cell in row.children:
        repeats, rows_spanned, columns_spanned = (
            _count(cell, what) for what in ("columns-repeated", "rows-spanned", "columns-spanned")
        )
        if cell.name == "table-cell" and (text := _text(cell, number, column)):
            for k in range(column, min(column + repeats, MOST_COLUMNS)):
                put(grid, number, k, text)
            if rows_spanned * columns_spanned > 1:
                merged.append(
                    (number, number + rows_spanned - 1, column, column + columns_spanned - 1)
                )
        column += repeats
    return merged


def _count(element: Element, what: str) -> int:
    return max(1, int(element.attributes.get(f"number-{what}", 1)))


def _text(cell: Element, row: int, column: int) -> str:
    """A cell as text: its stored value has all the digits, and its display tells the format."""
    paragraphs = [child for child in cell.children if child.name == "p"]
    shown, get = " ".join(" ".join(map(_spaced, paragraphs)).split()), cell.attributes.get
    form = "hh:mm" if _HOURS_AND_MINUTES.search(shown) else "hh:mm:ss"
    match get("value-type"):
        case "float" | "currency" | "percentage" as kind if get("value"):
            return cell_text(float(get("value", "")), _format_of(shown, kind == "percentage"))
        case "date" if get("date-value"):
            return cell_text(dt.datetime.fromisoformat(get("date-value", "")), form)
        case "time" if parts := _DURATION.fullmatch(get("time-value", "")):
            sizes = zip(parts.groups()[1:], (86400, 3600, 60, 1), strict=True)
            return parts[1] + clock_text(sum(float(n or 0) * size for n, size in sizes), form)
    return uncalculated(row, column) if get("formula") and not paragraphs else shown


def _format_of(shown: str, is_share: bool) -> str:
    """The number format that a cell's display implies: its decimals, and its literals."""
    if re.search(r"\d[Ee][-+]\d|\d/\d", shown):
        return ""
    grouped = re.sub(r"(?<=\d)[., ](?=\d{3}[.,]\d)", "", shown.lstrip("-−"))
    form = "".join(
        re.sub(r"\d", "0", piece.replace(",", ".")) if piece[0].isdigit() else f"\\{piece}"
        for piece in re.findall(r"\d+(?:[.,]\d+)?|.", grouped)
    )
    form = form.replace("\\%", "%") if is_share else form
    return f"{form};{form}" if shown[:1] not in "-−" else form


def _spaced(element: Element) -> str:
    """Spaces, tabs and breaks are elements of their own."""
    if element.name in ("s", "tab", "line-break"):
        return " "
    return "".join(part if isinstance(part, str) else _spaced(part) for part in element.parts)
