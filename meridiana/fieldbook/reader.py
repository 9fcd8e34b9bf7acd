"""A field book from its file: whole, or an error that lists every fault."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from meridiana.catalogs.stars import Catalog, hipparcos
from meridiana.fieldbook.book import Book
from meridiana.fieldbook.fields import KEYS
from meridiana.fieldbook.files.delimited import Line
from meridiana.fieldbook.files.limits import read_bytes
from meridiana.fieldbook.files.table import read_table
from meridiana.fieldbook.keys import Entry, Keys, key_entries, read_keys
from meridiana.fieldbook.layout.columns import Column, columns_of
from meridiana.fieldbook.layout.header import find_header, table_fitness
from meridiana.fieldbook.places import read_marks, station_on_grid
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.rows import read_rows
from meridiana.fieldbook.targets import checked_targets
from meridiana.fieldbook.values.dates import DateOrder, order_shown
from meridiana.fieldbook.values.times import split_stamp
from meridiana.fieldbook.values.words import ANGLE
from meridiana.messages import InputError, _


def read_book(path: Path, catalog: Catalog | None = None) -> Book:
    """The field book in that file; InputError lists every fault in it."""
    return parse_book(read_bytes(path), str(path), catalog)


def is_field_book(path: Path) -> bool:
    """Whether a file has a table of pointings, however faulty; a saved program is not one."""
    try:
        lines = read_table(read_bytes(path), table_fitness)[0]
    except InputError:
        return False
    return any(
        table_fitness(cells) and "true_zenith_distance" not in cells for _n, cells in lines[:1000]
    )


def parse_book(data: bytes, file: str = "", catalog: Catalog | None = None) -> Book:
    """The field book in those bytes; InputError lists every fault in it.

    `file` is how messages name it. A target must be in `catalog`, or have `ra` and `dec`.
    """
    problems, lines = Problems(file), list[Line]()
    with problems.at(0):
        lines, warnings = read_table(data, table_fitness)
        for warning in warnings:
            problems.warn(warning)
    problems.raise_faults()
    if not (header := find_header(lines, problems)):
        problems.fault(
            _(
                "there is no table of pointings: it opens with a row of column names, one of "
                "them `target`, between commas, semicolons or tabs. The key `columns` can say "
                "which of your own headings that is"
            )
        )
        raise InputError(*(text for _line, text in problems.faults))

    entries, body = key_entries(lines[: header.first], problems), lines[header.end :]
    columns = columns_of(header, body, problems)
    keys = read_keys(entries, _date_order(entries, columns, body), problems)
    _take_from_headings(columns, keys, header.line, problems)
    coordinates = station_on_grid(keys, problems)
    rows = read_rows(header, columns, body, keys, problems)
    rows = checked_targets(rows, keys.values, catalog or hipparcos(), problems)
    if name := keys.values.get("mark name"):
        rows = [replace(row, target=f"mark:{name}") if row.mark == "mark" else row for row in rows]
    marks = read_marks(keys, rows, problems)

    if dates := [row.date for row in rows if row.date]:
        keys.values.setdefault("date", min(dates))
    for name in ("latitude", "longitude", "date"):
        if name not in keys.values and name not in keys.written:
            problems.fault(
                _("the key `{name}` is missing: add it above the table").format(name=name)
            )
    problems.raise_faults()
    return Book(
        **{
            KEYS[name].attribute: value
            for name, value in keys.values.items()
            if KEYS[name].attribute
        },
        rows=tuple(rows),
        clock_checks=tuple(keys.checks),
        wires=tuple(keys.wires.items()),
        rough=tuple(sorted(keys.rough)),
        surely_astronomic=keys.values.get("position") == "astronomic",
        zone_offset=keys.zone_offset,
        coordinates=coordinates,
        marks=marks,
        file=file,
        warnings=tuple(problems.warnings),
    )


def _date_order(entries: list[Entry], columns: list[Column], body: list[Line]) -> DateOrder:
    """The order of day and month, where the book's own dates prove it."""
    texts = {entry.cells[0] for entry in entries if entry.name == "date"}
    for name, index in ((column.name, column.cells[0]) for column in columns):
        cells = {row[index] for _n, row in body if index < len(row)}
        if name in ("date", "planned date"):
            texts |= cells
        elif name == "time":
            with suppress(InputError):
                texts |= {split_stamp(cell)[0] for cell in cells if len(cell) > 13}
    orders = {order_shown(text) for text in texts} - {""}
    return orders.pop() if len(orders) == 1 else ""


def _take_from_headings(columns: list[Column], keys: Keys, line: int, problems: Problems) -> None:
    """`Hs` says that the vertical readings are altitudes, and `mark to Sun` how angles run."""
    for column in columns:
        if column.heading.name == "altitude":
            key, value = "vertical", "altitude"
        elif column.name == "angle" and ANGLE.get(column.heading.unit):
            key, value = "angle", ANGLE(column.heading.unit)
        else:
            continue
        if keys.values.setdefault(key, value) != value:
            message = _("this heading means {value}, but the key `{key}` says otherwise")
            problems.fault(message.format(value=value, key=key), line, column.words)
