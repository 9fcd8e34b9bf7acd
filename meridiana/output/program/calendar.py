"""A program as an iCalendar file, with an entry for each visit and each timed event."""

import datetime as dt

import icalendar
from icalendar.prop import vInline

from meridiana.messages import _
from meridiana.output.program.document import title
from meridiana.output.program.table import pointings_table
from meridiana.output.words import position_text, word
from meridiana.planner.book import fingerprint
from meridiana.planner.program import Program, stops


def calendar(program: Program) -> bytes:
    """The bytes of the .ics file, with times in UTC."""
    agenda, station = icalendar.Calendar(), program.station
    agenda.add("prodid", "-//Meridiana//Observing program//EN")
    agenda.add("version", "2.0")
    identity = fingerprint(program)
    for number, stop in enumerate(stops(program.events), 1):
        event, table = stop[0], pointings_table(program, stop, wide=True)
        start, last = (
            pointing.time.astimezone(dt.UTC).replace(microsecond=0)
            for pointing in (event, stop[-1])
        )
        details = (
            f"{name}: {cell}"
            for cells in table.rows
            for name, cell in zip(table.header, cells, strict=True)
            if cell
        )
        fields = {
            "uid": f"{number}-{identity}@meridiana",
            "dtstamp": dt.datetime.now(dt.UTC),
            "dtstart": start,
            "dtend": last + dt.timedelta(seconds=max(1, round(program.instrument.pace_s))),
            "summary": _("{star}, face {face}").format(
                star=event.target.title, face=word(event.face)
            ),
            "location": station.name or position_text(station),
            "geo": vInline(f"{station.latitude:z.6f};{station.longitude:z.6f}"),
            "description": "\n".join([title(program), *details, *program.warnings]),
        }
        entry = icalendar.Event()
        for name, value in fields.items():
            entry.add(name, value, encode=name != "geo")  # whose own floats may have exponents
        agenda.add_component(entry)
    return bytes(agenda.to_ical())
