"""A field book from its file: whole, or an error that lists every fault."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from meridiana.catalogs.stars import Catalog, hipparcos
from meridiana.fieldbook.book import AsRead, Book
from meridiana.fieldbook.fields import KEYS
from meridiana.fieldbook.files.delimited import Line
from meridiana.fieldbook.files.limits import read_bytes
from meridiana.fieldbook.files.table import read_table
from meridiana.fieldbook.keys import read_keys
from meridiana.fieldbook.layout.columns import Column, columns_of
from meridiana.fieldbook.layout.habits import sorted_lines
from meridiana.fieldbook.layout.header import find_header, no_header, table_fitness
from meridiana.fieldbook.layout.key_lines import Entry, key_entries
from meridiana.fieldbook.places import read_marks, station_on_grid
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.qualifiers import split_label
from meridiana.fieldbook.rows import read_rows
from meridiana.fieldbook.targets import checked_targets
from meridiana.fieldbook.values.dates import DateOrder, order_shown
from meridiana.fieldbook.values.times import split_stamp
from meridiana.fieldbook.values.words import COLUMN_NAMES, KEY_NAMES
from meridiana.fieldbook.vocabulary import reading_in
from meridiana.messages import InputError, _

_MOST_LABELLED = 60  # lines that are searched for the book's language


def is_field_book(path: Path) -> bool:
    """Whether a file has a table of pointings, however faulty; a saved program is not one."""
    try:
        lines = read_table(read_bytes(path), table_fitness).lines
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
        lines, _comments, warnings = read_table(data, table_fitness)
        for warning in warnings:
            problems.warn(warning)
    problems.raise_faults()
    with reading_in(language_of(lines)):
        return _book(lines, catalog or hipparcos(), problems)


def language_of(lines: list[Line]) -> str:
    """The language of most of the keys and headings, other than English if there is any."""
    labels = (
        split_label(cell)[0] for _n, cells in lines[:_MOST_LABELLED] for cell in cells if cell
    )
    words = {label for label in labels if label[:1].isalpha() and len(label) > 3}
    codes = Counter(KEY_NAMES.language_of(word) or COLUMN_NAMES.language_of(word) for word in words)
    others = sorted((count, code) for code, count in codes.items() if code not in (None, "en"))
    return str(others[-1][1]) if others and others[-1][0] > 1 else "en"


def _book(lines: list[Line], catalog: Catalog, problems: Problems) -> Book:
    if not (header := find_header(lines, problems)):
        problems.fault(no_header(lines))
        raise InputError(*(text for _line, text in problems.faults))
    columns = columns_of(header, lines[header.end :], problems)
    body, keyed, footer = sorted_lines(lines[header.end :], columns)
    entries = key_entries([*lines[: header.first], *keyed], problems)
    keys = read_keys(entries, _date_order(entries, columns, body), problems)
    keys.as_read += [AsRead(n, ", ".join(filter(None, cells)), _("footer")) for n, cells in footer]
    keys.settle(problems)
    coordinates = station_on_grid(keys, problems)
    rows = read_rows(header, columns, body, keys, catalog, problems)
    rows = checked_targets(rows, keys.values, catalog, problems)
    if name := keys.values.get("mark name"):
        rows = [replace(row, target=f"mark:{name}") if row.mark == "mark" else row for row in rows]
    marks = read_marks(keys, rows, problems)

    if dates := [row.date for row in rows if row.date]:
        keys.values.setdefault("date", min(dates))
    for name in ("latitude", "longitude", "date"):
        if name not in keys.values and name not in keys.written:
            message = _("the key `{name}` is missing: add it above the table")
            problems.fault(message.format(name=KEY_NAMES.written(name)))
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
        file=problems.file,
        as_read=tuple(sorted(keys.as_read, key=lambda each: each.line)),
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
