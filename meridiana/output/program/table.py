"""The table of pointings."""

from collections.abc import Callable, Sequence

from meridiana.messages import _
from meridiana.output.document import Table
from meridiana.output.words import clock_text, limb_words, word
from meridiana.planner.program import Event, MarkReading, Program
from meridiana.sphere.instrument import setting_text
from meridiana.sphere.sexagesimal import direction, dms, time_of_day


def pointings_table(
    program: Program, pointings: Sequence[Event | MarkReading], *, wide: bool
) -> Table:
    """`wide` adds the azimuth and the zenith distance, which the settings already imply."""
    unit, south = program.instrument.angles, 180 * (program.azimuth_from == "south")
    events = [pointing for pointing in pointings if isinstance(pointing, Event)]

    def setting(degrees: float | None) -> str:
        return "" if degrees is None else setting_text(degrees, unit)

    columns: list[tuple[str, str, bool, Callable[[Event], str]]] = [
        (_("set"), ">", True, lambda e: e.set),
        (_("time"), "<", True, lambda e: clock_text(e.time)),
        (_("sidereal"), "<", True, lambda e: time_of_day(e.sidereal_time * 240)),
        (_("star"), "<", True, lambda e: e.target.label),
        (_("mag"), ">", True, lambda e: f"{e.magnitude:z.1f}"),
        (_("face"), "<", True, lambda e: word(e.face)),
        (_("horizontal"), ">", True, lambda e: setting(e.horizontal)),
        (_("vertical"), ">", True, lambda e: setting(e.vertical)),
        (_("from mark"), ">", program.mark_azimuth is not None, lambda e: setting(e.from_mark)),
        (_("limb"), "<", any(e.limb for e in events), lambda e: limb_words(e.limb)),
        (_("azimuth"), ">", wide, lambda e: direction(e.azimuth - south, 0)),
        ("z", ">", wide, lambda e: dms(e.zenith_distance, 0)),
        (_("method"), "<", len({e.method for e in program.events} - {""}) > (not wide), _method),
    ]
    shown = [column for column in columns if column[2]]

    def cells(pointing: Event | MarkReading) -> list[str]:
        if isinstance(pointing, Event):
            return [cell(pointing) for _name, _side, _on, cell in shown]
        mark = [
            "",
            clock_text(pointing.time),
            "",
            _("mark"),
            "",
            word(pointing.face),
            setting(pointing.horizontal),
        ]
        return mark + [""] * (len(shown) - len(mark))

    return Table([c[0] for c in shown], list(map(cells, pointings)), "".join(c[1] for c in shown))


def _method(event: Event) -> str:
    sided = event.method in ("elongation", "equal-altitude-pair", "corresponding-altitudes")
    return f"{word(event.method)} {word(event.side) * sided}".strip()
