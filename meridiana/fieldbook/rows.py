"""The table of pointings."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from meridiana.catalogs.clocks import Reading
from meridiana.fieldbook.book import Row
from meridiana.fieldbook.fields import COLUMNS, KEY_NAMES, Style
from meridiana.fieldbook.files.cells import require_value
from meridiana.fieldbook.files.delimited import TOO_MANY_CELLS, Line
from meridiana.fieldbook.keys import Keys, pressure_doubt, stopwatch_start
from meridiana.fieldbook.layout.columns import CIRCLES, NOTHING, Column
from meridiana.fieldbook.layout.header import Header
from meridiana.fieldbook.layout.pointings import READINGS, Slot, slots_of
from meridiana.fieldbook.layout.stopwatch import Timed, starts_of
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.angles import could_be_packed
from meridiana.fieldbook.values.times import in_hours, parse_interval, parse_stamp, parse_time
from meridiana.fieldbook.values.words import ANGLES, LIMB, TIMES, parse_target, squeeze
from meridiana.messages import InputError, _
from meridiana.messages.progress import progress

_ROWS_A_REPORT = 5000  # between reports of progress
_SAMPLE = 200  # rows that show how the pointings of a row are laid out
_parse_start = lru_cache(maxsize=64)(parse_time)


@dataclass(frozen=True, slots=True)
class _Pointing:
    """One pointing as text: each of its cells that is not empty, by its column's name."""

    line: int
    cells: dict[str, str]
    shares_time: bool = False


def read_rows(
    header: Header, columns: list[Column], lines: list[Line], keys: Keys, problems: Problems
) -> list[Row]:
    """A Row for each pointing in `lines`, which are those under the header."""
    styles = {column.name: _style(column, keys) for column in columns}
    fitted = list(_fitted(header, columns, lines, keys, problems))
    unit = styles.get("horizontal", keys.style).angles
    sample = [cells for _number, cells, _start in fitted[:_SAMPLE]]
    slots = slots_of(
        columns, sample, unit, keys.values.get("vertical", "zenith"), header.line, problems
    )
    pointings = [pointing for line in fitted for pointing in _unfolded(*line, slots)]
    del fitted
    rows = []
    for pointing, start in zip(pointings, _starts(pointings, keys, problems), strict=True):
        if pointing.line % _ROWS_A_REPORT == 0:
            progress(_("reading line {line}").format(line=pointing.line))
        if row := _row(pointing, start, styles, keys, problems):
            rows.append(row)
    _check_faces(pointings, problems)
    _check_packed(pointings, styles, keys, problems)
    height = keys.values.get("height", 0.0)
    doubts = ((pressure_doubt(r.pressure_hpa, height), r.line) for r in rows if r.pressure_hpa)
    if first := next((doubt for doubt in doubts if doubt[0]), None):
        problems.warn(*first)
    return rows


def _style(column: Column, keys: Keys) -> Style:
    unit = column.heading.unit
    style = replace(keys.style, unit=unit or keys.units.get(column.name, ""))
    if len(column.cells) == 1:
        unit = unit or column.heading.part
    if column.name in CIRCLES and ANGLES.get(unit):
        return replace(style, angles=ANGLES(unit))  # type: ignore[arg-type]
    return replace(style, times=TIMES(unit)) if column.name == "time" and TIMES.get(unit) else style


def _fitted(
    header: Header, columns: list[Column], lines: list[Line], keys: Keys, problems: Problems
) -> Iterator[tuple[int, list[str], str]]:
    """Each row with a cell for each heading, and any start of the stopwatch noted above it."""
    headed = (k for k, words in enumerate(header.words) if words)
    width, start = max([*headed, *(column.cells[-1] for column in columns)]) + 1, ""
    ends_in_note = any(column.name == "note" and column.cells == (width - 1,) for column in columns)
    for number, cells in lines:
        if cells in header.rows:  # repeated at the top of a page
            continue
        with problems.at(number):
            filled = [cell for cell in cells if cell]
            if len(filled) == 2 and KEY_NAMES.get(filled[0]) == "start":
                start = stopwatch_start(number, filled[1:], keys.style).time
                continue
            if any(cells[width:]):  # a comma has shifted the row, or parted its note
                rest = ", ".join(filter(None, cells[width - 1 :]))
                if not (ends_in_note and rest[0].isalpha()):
                    raise InputError(_(TOO_MANY_CELLS))
                cells = [*cells[: width - 1], rest]
            yield number, cells + [""] * (width - len(cells)), start
            start = ""


def _unfolded(number: int, row: list[str], start: str, slots: list[Slot]) -> list[_Pointing]:
    """The row's pointings. One with no reading of its own was not made."""
    pointings = []
    for slot in slots:
        cells = {"start": start} if start else {}
        for column in slot.columns:
            if (text := column.text(row)) and (text not in NOTHING or COLUMNS[column.name].is_text):
                joins = column.name == "note" and "note" in cells
                cells[column.name] = f"{cells['note']}; {text}" if joins else text
        if len(slots) == 1 and not (slot.face or slot.limb):
            return [_Pointing(number, cells)]
        is_mark = parse_target(cells.get("target", "")).partition(":")[0] == "mark"
        cells |= {"face": slot.face} if slot.face else {}
        if slot.limb and not is_mark:
            cells["limb"] = f"{slot.limb} {cells.get('limb', '')}"
        own_columns = {column.name for column in slot.columns if column.marks}
        if any(name in cells for name in own_columns & set(READINGS)):
            pointings.append(_Pointing(number, cells, "time" not in own_columns and not is_mark))
    if len(pointings) == 2 and len(limbs := _two_limbs(pointings[0].cells.get("limb", ""))) == 2:
        for pointing, limb in zip(pointings, limbs, strict=True):
            pointing.cells["limb"] = limb
    return (
        pointings
        if len(pointings) > 1
        else [_Pointing(number, pointings[0].cells if pointings else cells)]
    )


def _two_limbs(text: str) -> list[str]:
    """`left/right` in one cell, for the two pointings of its row."""
    limbs = re.split(r"\s*[/,;]\s*", text)
    opposite = {LIMB.get(limb.partition(" ")[0]) for limb in limbs}
    pairs = ({"left", "right"}, {"upper", "lower"}, {"leading", "trailing"})
    return limbs if opposite in pairs else []


def _starts(pointings: list[_Pointing], keys: Keys, problems: Problems) -> list[str]:
    if not keys.starts and not any("start" in pointing.cells for pointing in pointings):
        return [""] * len(pointings)
    timed = [
        Timed(pointing.line, *(pointing.cells.get(name, "") for name in ("set", "time", "start")))
        for pointing in pointings
    ]
    return starts_of(timed, keys.starts, problems)


def _row(
    pointing: _Pointing, start: str, styles: dict[str, Style], keys: Keys, problems: Problems
) -> Row | None:
    values: dict[str, Any] = {}
    number, faults, stamped = pointing.line, len(problems.faults), None
    for name, text in pointing.cells.items():
        style = styles.get(name, keys.style)
        try:
            if "\0" in text:
                require_value(text)
            if name == "time":
                stamped, values["time"] = _time(text, start, style, keys)
            elif name == "start":
                _parse_start(in_hours(text, style.times))
            else:
                values[COLUMNS[name].attribute] = COLUMNS[name].read(text, style)
        except InputError as error:
            problems.fault(error, number, name)
    if stamped and values.setdefault("date", stamped) != stamped:
        problems.fault(_("the date here is not the one in the `date` column"), number, "time")
    if pointing.shares_time and "time" in values and not values["time"].rough:
        message = _(
            "two pointings have one time, but the sky moves between them: give each its own"
        )
        problems.fault(message, number, "time")
    if "target" in values:
        return Row(line=number, **values)
    readings = (value for name, value in values.items() if name != "limb")
    if len(problems.faults) > faults or not all(isinstance(value, str) for value in readings):
        problems.fault(_("name the target, or write ? if it is not known"), number, "target")
    return None


def _time(text: str, start: str, style: Style, keys: Keys) -> tuple[dt.date | None, Reading]:
    if style.times != "hms" or text.endswith("h"):
        text = in_hours(text, style.times)
        text += ":00" * (bool(start) and text.count(":") == 1 and style.times != "hms")
    if not start:
        return parse_stamp(text, style.date_order)
    began = _parse_start(in_hours(start, keys.style.times))
    if not 0 <= (seconds := began.seconds + parse_interval(text)) < 48 * 3600:
        raise InputError(_("no clock shows '{text}'").format(text=text))
    # One start that is a key is on the book's date. Several follow the rule for any time.
    date = keys.values.get("date") if [start] == [key.time for key in keys.starts] else None
    return date, Reading(seconds, utc_offset_s=began.utc_offset_s)


def _check_faces(pointings: list[_Pointing], problems: Problems) -> None:
    if {"i", "d"} <= set(map(squeeze, {pointing.cells.get("face", "") for pointing in pointings})):
        problems.fault(
            _("faces I and D may be izquierda and derecha, or inversa and directa: write L and R")
        )


def _check_packed(
    pointings: list[_Pointing], styles: dict[str, Style], keys: Keys, problems: Problems
) -> None:
    """Warn if every reading looks like dd.mmss, as only one decimal in three does by chance."""
    if "angles" in keys.written:
        return
    names = [name for name in CIRCLES[:3] if name in styles and styles[name].angles == "degrees"]
    texts = {pointing.cells.get(name, "") for pointing in pointings for name in names}
    texts = {text for text in texts if text and not text.isdigit()}
    if len(texts) >= 3 and not problems.faults and all(map(could_be_packed, texts)):
        problems.warn(
            _(
                "the readings were taken as decimal degrees, but all of them look like dd.mmss: "
                "settle it with the key `angles`, as dd.mmss or degrees"
            )
        )
