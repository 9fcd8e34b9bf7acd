"""The tables of a program: its pointings, and its pairs."""

from collections.abc import Sequence
from itertools import groupby
from typing import TypeAlias

from meridiana.messages import N_, _
from meridiana.output.document import Table
from meridiana.output.words import clock_text, limb_words, star_key, word
from meridiana.planner.program import Check, Event, MarkReading, Program, stops
from meridiana.sphere.instrument import change_text, finding_text, setting_text
from meridiana.sphere.limb import as_seen
from meridiana.sphere.methods import METHODS
from meridiana.sphere.sexagesimal import direction, dms, time_of_day

Line: TypeAlias = Event | MarkReading | Check

# Each column's heading and alignment. One that has nothing in it is left out.
_COLUMNS = {
    "set": (N_("set"), ">"),
    "time": (N_("time"), "<"),
    "sidereal": (N_("sidereal"), "<"),
    "star": (N_("star"), "<"),
    "mag": (N_("mag"), ">"),
    "face": (N_("face"), "<"),
    "horizontal": (N_("horizontal"), ">"),
    "horizontal change": (N_("per min"), ">"),
    "vertical": (N_("vertical"), ">"),
    "vertical change": (N_("per min"), ">"),
    "from mark": (N_("from mark"), ">"),
    "limb": (N_("limb, as seen"), "<"),
    "azimuth": (N_("azimuth"), ">"),
    "z": ("z", ">"),
    "method": (N_("method"), "<"),
}


def runs(lines: Sequence[Line]) -> list[list[Line]]:
    """What each row of the table stands for: a visit or the mark in one face, or a single line."""

    def key(line: Line) -> object:
        if isinstance(line, MarkReading):
            return line.face
        return (line.set, line.face) if isinstance(line, Event) and line.any_time else id(line)

    return [list(run) for _key, run in groupby(lines, key)]


def pointings_table(program: Program, lines: Sequence[Line], *, wide: bool) -> Table:
    """The table of those lines, with their times and settings.

    `wide` adds what the settings already imply: an event's azimuth and zenith distance.
    """
    rows, previous_set = [], ""
    for run in runs(lines):
        line, count = run[0], (f" ×{len(run)}" if len(run) > 1 else "")
        cells = {"time": clock_text(line.time)}
        if isinstance(line, Check):
            cells["star"] = _("clock check") if line.kind == "clock" else _("weather")
        elif isinstance(line, MarkReading):
            cells |= {"star": _("mark"), "face": word(line.face) + count}
            if line.horizontal is not None:
                cells["horizontal"] = finding_text(line.horizontal, program.instrument.angles)
        else:
            cells |= _settings(program, line, wide) | {"face": word(line.face) + count}
            if not (line.any_time and line.set == previous_set):  # the second face needs no name
                cells |= _identity(program, line, wide)
            previous_set = line.set
        rows.append(cells)
    shown = [name for name in _COLUMNS if any(cells.get(name) for cells in rows)]
    return Table(
        [_(_COLUMNS[name][0]) for name in shown],
        [[cells.get(name, "") for name in shown] for cells in rows],
        "".join(_COLUMNS[name][1] for name in shown),
        [star_key(e.time, e.target) if isinstance(e, Event) else "" for e, *_rest in runs(lines)],
    )


def stops_table(events: Sequence[Event]) -> Table:
    """A line for each star that must be found, with its time."""
    firsts = [stop[0] for stop in stops(events)]
    rows = [[e.set, clock_text(e.time), e.target.title, f"{e.magnitude:z.1f}"] for e in firsts]
    keys = [star_key(event.time, event.target) for event in firsts]
    return Table([_("set"), _("time"), _("star"), _("mag")], rows, "><<>", keys)


def pairs_table(program: Program, events: Sequence[Event]) -> Table | None:
    """Each pair on one line: what its two passages share, and the wait between them."""
    sets: dict[str, list[Event]] = {}
    for event in (event for event in events if METHODS[event.method].paired):
        sets.setdefault(event.set, []).append(event)
    rows = [
        [
            label,
            _shared(program, first),
            *(
                cell
                for star in (first, second)
                for cell in (clock_text(star.time), star.target.title)
            ),
            time_of_day(round(second.instant - first.instant)).removeprefix("00:"),
        ]
        for label, (first, second) in sets.items()
    ]
    header = [_("set"), _("plane or altitude"), _("time"), _("first"), _("time"), _("second")]
    keys = [star_key(first.time, first.target) for first, _second in sets.values()]
    return Table([*header, _("wait")], rows, "><<<<<>", keys) if rows else None


def _shared(program: Program, first: Event) -> str:
    if METHODS[first.method].clamped == "vertical":
        return f"z {dms(first.zenith_distance, 0)}"
    if METHODS[first.method].moment == "culmination":
        return _("meridian")
    azimuth = (first.azimuth + 1e-3) % 180  # a plane on the meridian may fall either side of it
    return " – ".join(finding_text(azimuth + turn, "degrees") for turn in (0, 180))


def _identity(program: Program, event: Event, wide: bool) -> dict[str, str]:
    cells = {"set": event.set, "star": event.target.title, "mag": f"{event.magnitude:z.1f}"}
    if wide or len(program.methods) > 1:
        side = word(event.side) if METHODS[event.method].sided else ""
        cells["method"] = f"{word(event.method)} {side}".strip()
    return cells


def _settings(program: Program, event: Event, wide: bool) -> dict[str, str]:
    """An event's settings as cells. A visit's are rounded, and have their change per minute."""
    unit, text = program.instrument.angles, finding_text if event.any_time else setting_text
    cells = {
        "horizontal": text(event.horizontal, unit),
        "vertical": text(event.vertical, unit),
        "from mark": "" if event.from_mark is None else text(event.from_mark, unit),
        "limb": limb_words(as_seen(event.limb, program.instrument.image)),
    }
    if event.any_time:
        cells["horizontal change"] = change_text(event.horizontal_per_minute or 0.0, unit)
        cells["vertical change"] = change_text(event.vertical_per_minute or 0.0, unit)
        return cells
    cells["sidereal"] = time_of_day(event.sidereal_time * 240)
    if wide:
        cells["azimuth"] = direction(event.azimuth - program.azimuth_origin, 0)
        cells["z"] = dms(event.zenith_distance, 0)
    return cells
