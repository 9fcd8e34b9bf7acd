"""A program as a document: the parts that the terminal and the field pack share."""

import datetime as dt
from collections.abc import Callable, Sequence

from meridiana.catalogs.clocks import zone_text
from meridiana.messages import _
from meridiana.output.document import Block, Facts, Heading, Paragraph, Table
from meridiana.output.words import clock_text, limb_words, position_text, titled, word
from meridiana.planner.program import Event, MarkReading, Night, Program
from meridiana.sphere.instrument import setting_text
from meridiana.sphere.sexagesimal import direction, dms, time_of_day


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


def setting_up(program: Program) -> list[Block]:
    if not program.events:
        return []
    instrument, setup = program.instrument, program.setup
    conventions = _(
        "Settings are in {unit}, for the face shown. In face left the horizontal circle reads 0 to "
        "the {origin}, and the vertical one 0 at the {zero}."
    ).format(
        unit=word(instrument.angles),
        origin=_("north") if program.azimuth_from == "north" else _("south"),
        zero={"zenith": _("zenith"), "altitude": _("horizon"), "nadir": _("nadir")}[
            instrument.vertical
        ],
    )
    blocks: list[Block] = [Heading(_("Setting up")), Paragraph(conventions)]
    if setup.magnetic_declination is None:
        compass = _(
            "By compass: left out, since the magnetic model does not cover this date or place."
        )
    else:
        needle = setup.magnetic_declination
        compass = _(
            "By compass: the magnetic declination is {declination}. Point to magnetic north in "
            "face left and set the horizontal circle to {setting}."
        ).format(
            declination=f"{abs(needle):.1f}° {word('EW'[needle < 0])}",
            setting=setting_text(setup.compass_setting, instrument.angles),
        )
    blocks.append(Paragraph(compass))
    if setup.star:
        star = _(
            "By a star: hold {star} on the wires in face left, and at one of these times set the "
            "horizontal circle."
        )
        rows = [
            [
                clock_text(e.time),
                *(setting_text(v, instrument.angles) for v in (e.horizontal, e.vertical)),
            ]
            for e in setup.star
        ]
        name = " ".join(filter(None, (setup.star[0].target.label, limb_words(setup.star[0].limb))))
        blocks += [
            Paragraph(star.format(star=name)),
            Table([_("time"), _("horizontal"), _("vertical")], rows, "<>>"),
        ]
    return blocks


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
        (_("method"), "<", wide and any(e.method for e in events), _method),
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
