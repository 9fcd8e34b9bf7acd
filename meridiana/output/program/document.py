"""A program as a document: the parts that the terminal and the field pack share."""

import datetime as dt
from collections.abc import Sequence

from meridiana.catalogs.clocks import zone_text
from meridiana.messages import _
from meridiana.output.document import Block, Facts, Heading, Paragraph
from meridiana.output.program.setting_up import setting_up
from meridiana.output.program.table import pointings_table
from meridiana.output.words import clock_text, position_text, titled, word
from meridiana.planner.program import Event, MarkReading, Night, Program


def title(program: Program) -> str:
    return titled(_("Observing program"), program.station.name)


def program_document(program: Program) -> list[Block]:
    blocks: list[Block] = [Heading(title(program), 1), facts(program), *setting_up(program)]
    for heading, pointings in parts(program):
        blocks += [Heading(heading), pointings_table(program, pointings, wide=True)]
    if not program.events:
        blocks.append(Paragraph(_("The program is empty.")))
    return blocks


def parts(program: Program) -> list[tuple[str, Sequence[Event | MarkReading]]]:
    """Each night's pointings under its heading, then the spares."""
    found: list[tuple[str, Sequence[Event | MarkReading]]] = [
        (_("Pointings of {date}").format(date=night.date), program.pointings_of(night))
        for night in program.nights
    ]
    found.append((_("Spares, against cloud"), program.spares))
    return [part for part in found if part[1]]


def facts(program: Program) -> Facts:
    instrument, air = program.instrument, program.air
    accuracy = _("{angle:g}″ and {time:g} s a pointing, one every {pace:g} s").format(
        angle=instrument.angle_accuracy_arcsec,
        time=instrument.time_accuracy_s,
        pace=instrument.pace_s,
    )
    pairs = [(_("Station"), position_text(program.station)), (_("Zone"), zone_text(program.zone))]
    for night in program.nights:
        pairs += _night_facts(night)
    pairs += [
        (_("Instrument"), ", ".join(filter(None, (instrument.name, accuracy)))),
        (_("Air"), f"{air.pressure_hpa:.0f} hPa, {air.temperature_c:.0f} °C"),
    ]
    sigmas = {goal: getattr(program.predicted, f"{goal}_arcsec") for goal in program.goals}
    if told := [f"{word(goal)} ±{sigma:.2f}″" for goal, sigma in sigmas.items() if sigma]:
        pairs.append((_("Predicted"), ", ".join(told)))
    return Facts(pairs)


def _night_facts(night: Night) -> list[tuple[str, str]]:
    def minute(moment: dt.datetime | None) -> str:
        return clock_text(moment, seconds=False)

    light = _("sunset {sunset}, dark from {dusk} to {dawn}, sunrise {sunrise}").format(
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
        (_("Twilight"), light),
        (_("Moon"), moon.format(percent=100 * night.moon_illuminated, spans=up)),
    ]
