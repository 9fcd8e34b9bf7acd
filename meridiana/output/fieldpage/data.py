"""What the page shows and what it needs to write the field book, all worked out here."""

import datetime as dt
from dataclasses import replace
from typing import Any, cast

from meridiana.catalogs.clocks import zone_text
from meridiana.catalogs.scales import TimeScale
from meridiana.fieldbook.book import Row
from meridiana.fieldbook.files.delimited import csv_text
from meridiana.fieldbook.writer import key_lines, table_lines
from meridiana.messages import _
from meridiana.output.document import Paragraph, Table
from meridiana.output.program.book import fingerprint, planned_book
from meridiana.output.program.setting_up import setting_up
from meridiana.output.words import clock_text, limb_words, word
from meridiana.planner.charts.finder import DISC_RADIUS, RADIUS, TELESCOPE_RADIUS, Finder, finders
from meridiana.planner.program import Event, MarkReading, Program
from meridiana.sphere.instrument import FACE_SIGN, UNITS_PER_TURN, Face, setting_text
from meridiana.sphere.limb import as_seen

_READ_COLUMNS = ("date", "time", "horizontal", "vertical", "pressure", "temperature")


def page_data(program: Program) -> dict[str, Any]:
    # A phone keeps UTC, whatever time scale the program is printed in.
    offset = program.events[0].time.utcoffset() or dt.timedelta()
    offset *= not isinstance(program.zone, TimeScale)
    unit = program.instrument.angles
    book = replace(
        planned_book(program),
        zone=zone_text(dt.timezone(offset)),
        angles=unit if unit in UNITS_PER_TURN else "degrees",
    )
    # Each night's own readings of the mark, for those that were not planned.
    extra = [(night, face) for night in program.nights for face in FACE_SIGN]
    marks = [
        Row("mark", face=cast(Face, face), setup=str(night.date) * (len(program.nights) > 1))
        for night, face in extra
    ]
    header, *rows = table_lines(replace(book, rows=(*book.rows, *marks)))
    fixed = [k for k, name in enumerate(header) if name not in (*_READ_COLUMNS, "note")]
    starts = [csv_text([[row[k] for k in fixed]]).rstrip("\n") for row in rows]

    pointings = [*program.pointings, *program.spares]
    stars = [pointing for pointing in pointings if isinstance(pointing, Event)]
    charts = dict(zip(map(id, stars), finders(program, stars), strict=True))
    items = [
        _item(pointing, charts.get(id(pointing)), program)
        | {"cells": start, "spare": bool(row.planned_role)}
        for pointing, start, row in zip(pointings, starts, book.rows, strict=False)
    ]
    return {
        "id": fingerprint(program),
        "file": f"meridiana-{book.date}.csv",
        "offsetMs": offset.total_seconds() * 1000,
        "turn": UNITS_PER_TURN.get(unit, 360),
        "keys": csv_text([line for line in key_lines(book) if line[1]]),
        "header": ",".join([*(header[k] for k in fixed), *_READ_COLUMNS]),
        "items": items,
        "extraMarks": [
            {
                "at": night.start.timestamp() * 1000,
                "face": face,
                "faceName": word(face),
                "cells": start,
            }
            for (night, face), start in zip(extra, starts[len(pointings) :], strict=True)
        ],
        "finderRadius": RADIUS,
        "discRadius": DISC_RADIUS,
        "telescopeRadius": TELESCOPE_RADIUS,
        "notes": [*program.warnings, *_setting_up(program)],
    }


def _item(pointing: Event | MarkReading, finder: Finder | None, program: Program) -> dict[str, Any]:
    unit = program.instrument.angles
    vertical = pointing.vertical if isinstance(pointing, Event) else None
    item = {
        "at": round(pointing.time.timestamp() * 1000),
        "time": clock_text(pointing.time),
        "face": pointing.face,
        "faceName": word(pointing.face),
        "planned": [v and round(v, 5) for v in (pointing.horizontal, vertical)],
        "settings": [
            "—" if v is None else setting_text(v, unit) for v in (pointing.horizontal, vertical)
        ],
    }
    if not (isinstance(pointing, Event) and finder):
        return item | {"name": word("mark"), "mark": True}
    stars = [] if finder.disc else [*finder.neighbours, (0.0, 0.0, pointing.magnitude)]
    seen = as_seen(pointing.limb, program.instrument.image)
    return item | {
        "name": pointing.target.title,
        "detail": limb_words(seen) or f"{_('mag')} {pointing.magnitude:z.1f}",
        "set": pointing.set,
        "visit": pointing.any_time,
        "stars": [[round(value, 2) for value in star] for star in stars],
        "disc": finder.disc,
        "motion": [round(value, 3) for value in finder.motion],
    }


def _setting_up(program: Program) -> list[str]:
    lines = []
    for block in setting_up(program):
        if isinstance(block, Paragraph):
            lines.append(block.text)
        elif isinstance(block, Table):
            lines += [
                f"{time}  H {horizontal}  V {vertical}" for time, horizontal, vertical in block.rows
            ]
    return lines
