"""The table of pointings."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Any

from meridiana.catalogs.clocks import Reading
from meridiana.fieldbook.book import Row
from meridiana.fieldbook.fields import COLUMN_NAMES, COLUMNS, Style, name_and_unit
from meridiana.fieldbook.files.delimited import TOO_MANY_CELLS, Line
from meridiana.fieldbook.findings import Findings
from meridiana.fieldbook.keys import Keys, pressure_doubt
from meridiana.fieldbook.values.angles import could_be_packed
from meridiana.fieldbook.values.times import parse_interval, parse_stamp
from meridiana.fieldbook.values.words import ANGLES, squeeze
from meridiana.messages import InputError, _
from meridiana.messages.progress import progress

_NOTHING = {"-", "--", "–", "—", "n/a", "N/A", "NA", "s/d"}
_ROWS_A_REPORT = 5000
_CIRCLES = ("horizontal", "vertical")


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    style: Style


def column_names(cells: list[str]) -> list[str | None]:
    return [COLUMN_NAMES.get(name_and_unit(cell)[0]) for cell in cells]


def header_fitness(cells: list[str]) -> int:
    """How many known columns a row names, if `target` is one of them."""
    if len(cells) > 500 or sum(cell.strip()[:1].isdigit() for cell in cells) > 1:
        return 0
    names = column_names(cells)
    return len(set(names) - {None}) if "target" in names else 0


def read_rows(header: Line, lines: list[Line], keys: Keys, findings: Findings) -> list[Row]:
    columns = _columns(header, keys, findings)
    rows = []
    for number, cells in lines:
        if number % _ROWS_A_REPORT == 0:
            progress(_("reading line {line}").format(line=number))
        if cells == header[1]:  # repeated at the top of a page
            continue
        with findings.at(number):
            fitted = _fit(cells, header[1], columns)
            if row := _row(number, fitted, columns, keys, findings):
                rows.append(row)
    _check_faces(lines, columns, findings)
    _check_packed(lines, columns, keys, findings)
    height = keys.values.get("height", 0.0)
    doubts = ((pressure_doubt(r.pressure_hpa, height), r.line) for r in rows if r.pressure_hpa)
    if first := next((doubt for doubt in doubts if doubt[0]), None):
        findings.warn(*first)
    return rows


def _columns(header: Line, keys: Keys, findings: Findings) -> list[Column]:
    number, cells = header
    columns: list[Column] = []
    for index, (cell, name) in enumerate(zip(cells, column_names(cells), strict=True)):
        if any(name == column.name for column in columns):
            findings.fault(_("this column stands twice: keep one"), number, cell)
        elif name:
            unit = name_and_unit(cell)[1]
            style = replace(keys.style, unit=unit or keys.units.get(name, ""))
            if name.startswith(_CIRCLES) and ANGLES.get(unit):
                style = replace(style, angles=ANGLES(unit))  # type: ignore[arg-type]
            columns.append(Column(index, name, style))
        elif squeeze(cell) and not squeeze(cell).startswith("planned"):
            message = _("the column '{name}' is unknown and was left out; the nearest is `{near}`")
            findings.warn(message.format(name=cell, near=COLUMN_NAMES.nearest(cell)), number)
    return columns


def _fit(cells: list[str], header: list[str], columns: list[Column]) -> list[str]:
    """A cell for each heading. Cells beyond them mean that a comma has shifted the row."""
    width = max(k for k, heading in enumerate(header) if heading) + 1
    if any(cells[width:]):
        rest = ", ".join(filter(None, cells[width - 1 :]))
        if (columns[-1].name, columns[-1].index) != ("note", width - 1) or not rest[0].isalpha():
            raise InputError(_(TOO_MANY_CELLS))
        return [*cells[: width - 1], rest]
    return cells + [""] * (width - len(cells))


def _row(
    number: int, cells: list[str], columns: list[Column], keys: Keys, findings: Findings
) -> Row | None:
    values: dict[str, Any] = {}
    faults, stamped = len(findings.faults), None
    for column in columns:
        text, field = cells[column.index], COLUMNS[column.name]
        if not text or (text in _NOTHING and not field.is_text):
            continue
        try:
            if column.name == "time":
                stamped, values["time"] = _time(text, keys)
            else:
                values[field.attribute] = field.read(text, column.style)
        except InputError as error:
            findings.fault(error, number, column.name)
    if stamped and values.setdefault("date", stamped) != stamped:
        findings.fault(_("the date here is not the one in the `date` column"), number, "time")
    if "target" in values:
        return Row(line=number, **values)
    if len(findings.faults) > faults or not all(isinstance(v, str) for v in values.values()):
        findings.fault(_("name the target, or write ? if it is not known"), number, "target")
    return None


def _time(text: str, keys: Keys) -> tuple[dt.date | None, Reading]:
    if start := keys.values.get("start"):
        seconds = start.seconds + parse_interval(text)
        if not 0 <= seconds < 48 * 3600:
            raise InputError(_("no clock shows '{text}'").format(text=text))
        return keys.values.get("date"), Reading(seconds, utc_offset_s=start.utc_offset_s)
    return parse_stamp(text, keys.style.date_order)


def _check_faces(lines: list[Line], columns: list[Column], findings: Findings) -> None:
    for k in (column.index for column in columns if column.name == "face"):
        if {"i", "d"} <= {squeeze(text) for text in {c[k] for _n, c in lines if k < len(c)}}:
            findings.fault(
                _(
                    "faces I and D may be izquierda and derecha, or inversa and directa: write L "
                    "and R"
                )
            )


def _check_packed(lines: list[Line], columns: list[Column], keys: Keys, findings: Findings) -> None:
    """Decimal degrees pass for dd.mmss about one time in three, so all of them seldom do."""
    indices = [c.index for c in columns if c.name in _CIRCLES and c.style.angles == "degrees"]
    if "angles" in keys.written:
        return
    texts = {cells[k] for _n, cells in lines for k in indices if k < len(cells)} - _NOTHING
    texts = {text for text in texts if text and not text.isdigit()}
    if len(texts) >= 3 and not findings.faults and all(map(could_be_packed, texts)):
        findings.warn(
            _(
                "the readings were taken as decimal degrees, but all of them look like dd.mmss: "
                "settle it with the key `angles`, as dd.mmss or degrees"
            )
        )
