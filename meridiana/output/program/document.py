"""A program as a document: the parts that the terminal and the field pack share."""

import datetime as dt
from collections.abc import Sequence

from meridiana.catalogs.clocks import zone_with_offset
from meridiana.messages import _
from meridiana.output.document import Block, Facts, Heading, Items, Paragraph
from meridiana.output.program.setting_up import setting_up
from meridiana.output.program.table import Line, pairs_table, pointings_table
from meridiana.output.words import clock_text, position_text, titled, word
from meridiana.planner.program import Night, Program


def title(program: Program) -> str:
    """The program's title, with the station's name if it has one."""
    return titled(_("Observing program"), program.station.name)


def program_document(program: Program) -> list[Block]:
    """The whole program as blocks: its facts, its forecast, the set-up and the tables."""
    opening = Heading(title(program), 1), facts(program), *prospects(program)
    return [*opening, *setting_up(program), *tables(program)]


def tables(program: Program) -> list[Block]:
    """The pairs, each night's pointings and the spares, under their headings."""
    blocks = pairs(program)
    for heading, lines in parts(program):
        blocks += [Heading(heading), pointings_table(program, lines, wide=True)]
    if not program.events:
        blocks.append(Paragraph(_("The program is empty.")))
    return blocks


def parts(program: Program) -> list[tuple[str, Sequence[Line]]]:
    """Each night's lines under its heading, then the spares."""
    sections: list[tuple[str, Sequence[Line]]] = [
        (_("Pointings of {date}").format(date=night.date), program.lines_of(night))
        for night in program.nights
    ]
    sections.append((_("Spares, against cloud"), program.spares))
    return [part for part in sections if part[1]]


def pairs(program: Program) -> list[Block]:
    """The table of pairs under its heading; nothing if the program has no pairs."""
    table = pairs_table(program, program.events)
    return [Heading(_("Pairs")), table] if table else []


def facts(program: Program) -> Facts:
    """The station, the zone, each night's twilight and Moon, the instrument and the air."""
    instrument, air = program.instrument, program.air
    accuracy = _("{angle:g}″ and {time:g} s a pointing").format(
        angle=instrument.angle_accuracy_arcsec, time=instrument.time_accuracy_s
    )
    pace = _("{pace:g} s to find a star, {face:g} s to change face, {repeat:g} s to point again")
    times = {"face": instrument.face_time_s, "repeat": instrument.repeat_time_s}
    zone = zone_with_offset(program.nights[0].start)
    lines = [(_("Station"), position_text(program.station)), (_("Zone"), zone)]
    for night in program.nights:
        lines += _night_facts(night)
    lines += [
        (_("Instrument"), ", ".join(filter(None, (instrument.name, accuracy)))),
        (_("Pace"), pace.format(pace=instrument.pace_s, **times)),
        (_("Air"), f"{air.pressure_hpa:.0f} hPa, {air.temperature_c:.0f} °C"),
    ]
    return Facts(lines)


def prospects(program: Program) -> list[Block]:
    """The standard errors to expect, what limits them, and what the program cannot check."""
    if program.lists_all or not program.goals:
        return []

    def sigmas(form: str, digits: int) -> str:
        values = ((goal, getattr(program.predicted, form.format(goal))) for goal in program.goals)
        return ", ".join(f"{word(goal)} ±{sigma:.{digits}f}″" for goal, sigma in values)

    items = [
        (_("Predicted"), sigmas("{}_arcsec", 2) + _(", from the pointings")),
        (_("In total"), sigmas("total_{}_arcsec", 1) + _(", with level, clock and position")),
        *((_("Note"), remark) for remark in program.remarks),
    ]
    by_remedy: dict[str, list[str]] = {}
    for item in program.unchecked:
        by_remedy.setdefault(item.remedy, []).append(item.mistake)
    template = _("may not catch {mistakes}: {remedy}")
    checks = [
        template.format(mistakes=", ".join(mistakes), remedy=remedy)
        for remedy, mistakes in by_remedy.items()
    ]
    checks = checks or [_("the readings will show any of the usual mistakes")]
    return [Items([*items, *((_("Checks"), check) for check in checks)])]


def _night_facts(night: Night) -> list[tuple[str, str]]:
    def minute(moment: dt.datetime | None) -> str:
        return clock_text(moment, seconds=False)

    twilight = _("sunset {sunset}, dark from {dusk} to {dawn}, sunrise {sunrise}").format(
        sunset=minute(night.sunset),
        dusk=minute(night.dusk),
        dawn=minute(night.dawn),
        sunrise=minute(night.sunrise),
    )
    up = ", ".join(f"{minute(rise)}–{minute(sets)}" for rise, sets in night.moon_up)
    moon = (
        _("{percent:.0f} % lit, up {spans}") if up else _("{percent:.0f} % lit, below the horizon")
    )
    return [
        (_("Date"), f"{night.date}, {minute(night.start)}–{minute(night.end)}"),
        (_("Twilight"), twilight),
        (_("Moon"), moon.format(percent=100 * night.moon_illuminated, spans=up)),
    ]
