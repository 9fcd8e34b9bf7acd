"""The table of pointings."""

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from meridiana.catalogs.clocks import Reading
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import AsRead, Row
from meridiana.fieldbook.fields import COLUMNS, style_of
from meridiana.fieldbook.files.cells import require_value
from meridiana.fieldbook.files.delimited import TOO_MANY_CELLS, Line
from meridiana.fieldbook.keys import Keys, pressure_doubt, stopwatch_start
from meridiana.fieldbook.layout.clock_readings import fixed_offset_s, read_lapse, read_stamp
from meridiana.fieldbook.layout.columns import CIRCLES, Column, table_width
from meridiana.fieldbook.layout.faces import settled_faces
from meridiana.fieldbook.layout.habits import Pointing, repeat_blanks, split_targets, without_dittos
from meridiana.fieldbook.layout.header import Header
from meridiana.fieldbook.layout.headings import NOTHING
from meridiana.fieldbook.layout.pointings import READINGS, Slot, slots_of
from meridiana.fieldbook.layout.stopwatch import Timed, starts_of
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.qualifiers import Style
from meridiana.fieldbook.values.angles import could_be_packed
from meridiana.fieldbook.values.times import time_text
from meridiana.fieldbook.values.words import COLUMN_NAMES, KEY_NAMES, LIMB, OPPOSITE_LIMBS, is_mark
from meridiana.messages import InputError, _
from meridiana.messages.progress import progress

_ROWS_A_REPORT = 5000  # between reports of progress
_SAMPLE = 200  # rows that show how the pointings of a row are laid out


def read_rows(
    header: Header,
    columns: list[Column],
    lines: list[Line],
    keys: Keys,
    catalog: Catalog,
    problems: Problems,
) -> list[Row]:
    """A Row for each pointing in `lines`, which are the table's own."""
    styles = {column: _style(column, header.line, keys, problems) for column in columns}
    keys.settle(problems)
    _settle_zone(keys, problems)
    fitted = list(_fitted(header, columns, list(without_dittos(lines)), keys, problems))
    circles = [style.circle for column, style in styles.items() if column.name == "horizontal"]
    sample = [cells for _n, cells, _start in fitted[:_SAMPLE]]
    zero = keys.values.get("vertical", "zenith")
    slots = slots_of(columns, sample, [*circles, keys.style.angles][0], zero, header.line, problems)
    by_cells = {column.cells: style for column, style in styles.items()}
    of_slots = [{column.name: by_cells[column.cells] for column in slot.columns} for slot in slots]
    pointings = [pointing for line in fitted for pointing in _unfolded(*line, slots)]
    del fitted
    split_targets(pointings, catalog)
    pointings = _without_captions(pointings, keys, catalog, problems)
    repeat_blanks(pointings)
    rows, faces = [], []
    for pointing, start in zip(
        pointings, _starts(pointings, of_slots, keys, problems), strict=True
    ):
        if pointing.line % _ROWS_A_REPORT == 0:
            progress(_("reading line {line}").format(line=pointing.line))
        if row := _row(pointing, start, of_slots[pointing.slot], keys, problems):
            rows.append(row)
            faces.append(pointing.cells.get("face", ""))
    _check_packed(pointings, of_slots[0], keys, problems)
    height = keys.values.get("height", 0.0)
    doubts = ((pressure_doubt(r.pressure_hpa, height), r.line) for r in rows if r.pressure_hpa)
    if first := next((doubt for doubt in doubts if doubt[0]), None):
        problems.warn(*first)
    return settled_faces(rows, faces, zero, problems)


def _style(column: Column, line: int, keys: Keys, problems: Problems) -> Style:
    """How to read a column, by its heading. Weather with no unit has that of its key."""
    style, warn = keys.style, partial(problems.warn, line=line, name=column.words)
    with problems.at(line, column.words):
        style = style_of(COLUMNS[column.name], style, column.heading.qualifiers, warn)
    if column.heading.name == "altitude":
        style = replace(style, vertical="altitude")
    style = replace(style, unit=style.unit or keys.units.get(column.name, ""))
    keys.take(style, line, column.words)
    keys.zones += [(style.zone, column.name, line)] if style.zone else []
    told = [value for name, value in vars(style).items() if value != getattr(keys.style, name)]
    told += [keys.style.angles] if column.name in CIRCLES and not style.form else []
    told += sorted(mark.replace(":", " ") for mark in column.marks)
    keys.as_read.append(
        AsRead(line, column.words, COLUMN_NAMES.written(column.name), ", ".join(told))
    )
    return style


def _settle_zone(keys: Keys, problems: Problems) -> None:
    """A zone beside the times is the watch's. One beside a date must be the same."""
    of_times = [zone for zone, name, _line in keys.zones if name in ("time", "start")]
    for zone in of_times:
        if "zone" not in keys.values or fixed_offset_s(zone) is None:
            keys.values["zone"] = zone
    for zone, name, line in keys.zones:
        of_watch = of_times[0] if of_times else keys.values.setdefault("zone", zone)
        if name not in ("time", "start") and zone != of_watch:
            message = _("the date is in {zone}, but the times are not: write the watch's date")
            problems.fault(message.format(zone=zone), line, name)


def _without_captions(
    pointings: list[Pointing], keys: Keys, catalog: Catalog, problems: Problems
) -> list[Pointing]:
    """The pointings less each line of mere text, which gets a warning unless it ends the table."""
    last = max((k for k, each in enumerate(pointings) if each.has_reading), default=len(pointings))
    kept = []
    for k, each in enumerate(pointings):
        target = each.cells.get("target", "?")
        if len(each.cells) > 1 or target == "?" or is_mark(target) or catalog.get(target):
            kept.append(each)
        elif k > last:
            keys.as_read.append(AsRead(each.line, target, _("footer")))
        else:
            problems.warn(
                _("'{text}' has no reading, and was left out").format(text=target), each.line
            )
    return kept


def _fitted(
    header: Header, columns: list[Column], lines: list[Line], keys: Keys, problems: Problems
) -> Iterator[tuple[int, list[str], str]]:
    """Each row with a cell for each heading, and any start of the stopwatch noted above it."""
    width, start = table_width(header, columns), ""
    ends_in_note = any(column.name == "note" and column.cells == (width - 1,) for column in columns)
    split = [column for column in columns if len(column.cells) > 1]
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
            cells = cells + [""] * (width - len(cells))
            for column in split:
                if cell := column.missing_part(cells, number):
                    message = _("cell {cell} lacks its part of the value: write 0 if that is meant")
                    raise InputError(f"{column.words}: {message.format(cell=cell)}")
            yield number, cells, start
            start = ""


def _unfolded(number: int, row: list[str], start: str, slots: list[Slot]) -> list[Pointing]:
    """The row's pointings. One with no reading of its own was not made."""
    pointings = []
    for place, slot in enumerate(slots):
        cells = {"start": start} if start else {}
        for column in slot.columns:
            if (text := column.text(row)) and (text not in NOTHING or COLUMNS[column.name].is_text):
                joins = column.name == "note" and "note" in cells
                cells[column.name] = f"{cells['note']}; {text}" if joins else text
        if len(slots) == 1 and not (slot.face or slot.limb):
            return [Pointing(number, cells)]
        at_mark = is_mark(cells.get("target", ""))
        cells |= {"face": slot.face} if slot.face else {}
        if slot.limb and not at_mark:
            cells["limb"] = f"{slot.limb} {cells.get('limb', '')}"
        own_columns = {column.name for column in slot.columns if column.marks}
        if any(name in cells for name in own_columns & set(READINGS)):
            pointings.append(
                Pointing(number, cells, place, "time" not in own_columns and not at_mark)
            )
    if len(pointings) == 2 and len(limbs := _two_limbs(pointings[0].cells.get("limb", ""))) == 2:
        for pointing, limb in zip(pointings, limbs, strict=True):
            pointing.cells["limb"] = limb
    if len(pointings) == 1:
        return [replace(pointings[0], shares_time=False)]
    return pointings or [Pointing(number, cells)]


def _two_limbs(text: str) -> list[str]:
    """`left/right` in one cell, for the two pointings of its row."""
    limbs = re.split(r"\s*[/,;]\s*", text)
    opposite = {LIMB.get(limb.partition(" ")[0]) for limb in limbs}
    return limbs if opposite in OPPOSITE_LIMBS else []


def _starts(
    pointings: list[Pointing], styles: list[dict[str, Style]], keys: Keys, problems: Problems
) -> list[str]:
    if not keys.starts and not any("start" in pointing.cells for pointing in pointings):
        return [""] * len(pointings)
    timed = []
    for each in pointings:
        label, reading, start = (each.cells.get(name, "") for name in ("set", "time", "start"))
        with suppress(InputError):  # it is told when the row is read
            start = start and time_text(_began(start, styles[each.slot].get("start", keys.style)))
        timed.append(Timed(each.line, label, reading, start))
    return starts_of(timed, keys.starts, problems)


def _row(
    pointing: Pointing, start: str, styles: dict[str, Style], keys: Keys, problems: Problems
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
                _began(text, style)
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
    if not start:
        return read_stamp(text, style)
    began = _began(start, keys.style)
    if not 0 <= (seconds := began.seconds + read_lapse(text, style)) < 48 * 3600:
        raise InputError(_("no clock shows '{text}'").format(text=text))
    # One start that is a key is on the book's date. Several follow the rule for any time.
    date = keys.values.get("date") if [start] == [key.time for key in keys.starts] else None
    return date, Reading(seconds, utc_offset_s=began.utc_offset_s)


@lru_cache(maxsize=64)
def _began(start: str, style: Style) -> Reading:
    return read_stamp(start, style)[1]


def _check_packed(
    pointings: list[Pointing], styles: dict[str, Style], keys: Keys, problems: Problems
) -> None:
    """Warn if every reading looks like dd.mmss, as only one decimal in three does by chance."""
    if "angles" in keys.written:
        return
    names = [name for name in CIRCLES[:3] if name in styles and styles[name].circle == "degrees"]
    texts = {pointing.cells.get(name, "") for pointing in pointings for name in names}
    texts = {text for text in texts if text and not text.isdigit()}
    if len(texts) >= 3 and not problems.faults and all(map(could_be_packed, texts)):
        problems.warn(
            _(
                "the readings were taken as decimal degrees, but all of them look like dd.mmss: "
                "settle it with the key `angles`, as dd.mmss or degrees"
            )
        )
