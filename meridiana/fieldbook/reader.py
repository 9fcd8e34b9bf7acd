"""A field book from its file: whole, or an error that lists every fault."""

from contextlib import suppress
from pathlib import Path

from meridiana.catalogs.stars import Catalog, hipparcos
from meridiana.fieldbook.book import UNKNOWN_TARGET, Book, Row
from meridiana.fieldbook.fields import KEYS
from meridiana.fieldbook.files.delimited import Line
from meridiana.fieldbook.files.limits import read_bytes
from meridiana.fieldbook.files.table import read_table
from meridiana.fieldbook.findings import Findings
from meridiana.fieldbook.keys import Entry, key_entries, read_keys
from meridiana.fieldbook.rows import column_names, header_fitness, read_rows
from meridiana.fieldbook.values.dates import DateOrder, order_shown
from meridiana.fieldbook.values.times import split_stamp
from meridiana.messages import InputError, _

_MOST_SUGGESTIONS = 20  # each is a search of the whole catalogue


def read_book(path: Path, catalog: Catalog | None = None) -> Book:
    return parse_book(read_bytes(path), str(path), catalog)


def is_field_book(path: Path) -> bool:
    """Whether a file has a table of pointings, however faulty; a saved program is not one."""
    try:
        lines = read_table(read_bytes(path), header_fitness)[0]
    except InputError:
        return False
    return any(
        header_fitness(cells) and "true_zenith_distance" not in cells for _n, cells in lines[:1000]
    )


def parse_book(data: bytes, file: str = "", catalog: Catalog | None = None) -> Book:
    """`file` is how messages name it; targets must be in `catalog` or bring their own place."""
    findings, lines = Findings(file), list[Line]()
    with findings.at(0):
        lines, warnings = read_table(data, header_fitness)
        for warning in warnings:
            findings.warn(warning)
    findings.raise_faults()
    top = next((k for k, (_n, cells) in enumerate(lines) if header_fitness(cells)), None)
    if top is None:
        findings.fault(
            _(
                "there is no table of pointings: it opens with a row of column names, one of "
                "them `target`, between commas, semicolons or tabs"
            )
        )
        raise InputError(findings.faults[0][1])

    entries = key_entries(lines[:top], findings)
    keys = read_keys(entries, _date_order(entries, lines[top:]), findings)
    rows = read_rows(lines[top], lines[top + 1 :], keys, findings)
    _check_targets(rows, catalog or hipparcos(), findings)

    if dates := [row.date for row in rows if row.date]:
        keys.values.setdefault("date", min(dates))
    for name in ("latitude", "longitude", "date"):
        if name not in keys.values and name not in keys.written:
            findings.fault(
                _("the key `{name}` is missing: add it above the table").format(name=name)
            )
    if findings.faults:  # a misspelt key or column is often the cause
        findings.faults += [(10**9, warning) for warning in findings.warnings]
    findings.raise_faults()
    return Book(
        **{KEYS[name].attribute: v for name, v in keys.values.items() if KEYS[name].attribute},
        rows=tuple(rows),
        clock_checks=tuple(keys.checks),
        wires=tuple(keys.wires.items()),
        rough=tuple(sorted(keys.rough)),
        file=file,
        warnings=tuple(findings.warnings),
    )


def _date_order(entries: list[Entry], table: list[Line]) -> DateOrder:
    """The order of day and month, where the book's own dates prove it."""
    texts = {entry.cells[0] for entry in entries if entry.name == "date"}
    for index, name in enumerate(column_names(table[0][1])):
        cells = {row[index] for _n, row in table[1:] if index < len(row)}
        if name in ("date", "planned date"):
            texts |= cells
        elif name == "time":
            with suppress(InputError):
                texts |= {split_stamp(cell)[0] for cell in cells if len(cell) > 13}
    orders = {order_shown(text) for text in texts} - {""}
    return orders.pop() if len(orders) == 1 else ""


def _check_targets(rows: list[Row], catalog: Catalog, findings: Findings) -> None:
    named = [r for r in rows if not r.mark and r.target != UNKNOWN_TARGET and None in (r.ra, r.dec)]
    unknown = [name for name in dict.fromkeys(r.target for r in named) if not catalog.get(name)]
    faults = {n: _("there is no star or planet called '{name}'").format(name=n) for n in unknown}
    for name in unknown[:_MOST_SUGGESTIONS]:
        try:
            catalog.find(name)
        except InputError as error:
            faults[name] = str(error)
    for row in named:
        if row.target in faults:
            findings.fault(faults[row.target], row.line, "target")
