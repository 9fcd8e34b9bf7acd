"""A program as an iCalendar file, with an entry for each pointing at the sky."""

import datetime as dt

import icalendar

from meridiana.messages import _
from meridiana.output.program.book import fingerprint
from meridiana.output.program.document import title
from meridiana.output.program.table import pointings_table
from meridiana.output.words import position_text, word
from meridiana.planner.program import Program


def calendar(program: Program) -> bytes:
    book, station = icalendar.Calendar(), program.station
    book.add("prodid", "-//Meridiana//Observing program//EN")
    book.add("version", "2.0")
    table, identity = pointings_table(program, program.events, wide=True), fingerprint(program)
    for number, (event, cells) in enumerate(zip(program.events, table.rows, strict=True), 1):
        start = event.time.astimezone(dt.UTC).replace(microsecond=0)
        details = (
            f"{name}: {cell}" for name, cell in zip(table.header, cells, strict=True) if cell
        )
        fields = {
            "uid": f"{number}-{identity}@meridiana",
            "dtstamp": dt.datetime.now(dt.UTC),
            "dtstart": start,
            "dtend": start + dt.timedelta(seconds=max(1, round(program.instrument.pace_s))),
            "summary": _("{star}, face {face}").format(
                star=event.target.label, face=word(event.face)
            ),
            "location": station.name or position_text(station),
            "geo": (station.latitude, station.longitude),
            "description": "\n".join([title(program), *details, *program.warnings]),
        }
        entry = icalendar.Event()
        for name, value in fields.items():
            entry.add(name, value)
        book.add_component(entry)
    return bytes(book.to_ical())
