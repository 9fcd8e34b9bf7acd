"""The instructions that open a program."""

from meridiana.messages import _
from meridiana.output.document import Block, Heading, Paragraph, Table
from meridiana.output.words import clock_text, limb_words, word
from meridiana.planner.program import Program
from meridiana.sphere.instrument import setting_text, zero_name
from meridiana.sphere.limb import as_seen
from meridiana.sphere.methods import METHODS


def setting_up(program: Program, *, live: bool = False) -> list[Block]:
    """The instructions for reading the settings, for pointing, and for orienting the circle.

    `live` is for a page whose settings follow the sky and the circle's orientation.
    """
    if not program.events:
        return []
    instrument, setup = program.instrument, program.setup
    conventions = _(
        "Settings are in {unit}, for the face shown. In face left the horizontal circle reads 0 to "
        "the {origin}, and the vertical one 0 at the {zero}."
    ).format(
        unit=word(instrument.angles),
        origin=_("north") if program.azimuth_from == "north" else _("south"),
        zero=zero_name(instrument.vertical),
    )
    blocks: list[Block] = [Heading(_("Setting up")), Paragraph(conventions)]
    blocks += map(Paragraph, _ways_of_pointing(program, live) + _limbs_and_checks(program))
    if program.oriented:
        known = _("Orient the circle on a mark of known azimuth: a star or a compass will not do.")
        return [*blocks, Paragraph(known)]
    if setup.magnetic_declination is None:
        compass = _(
            "By compass: left out, since the magnetic model does not cover this date or place."
        )
    else:
        declination = setup.magnetic_declination
        compass = _(
            "By compass: the magnetic declination is {declination}. Point to magnetic north in "
            "face left and set the horizontal circle to {setting}."
        ).format(
            declination=f"{abs(declination):.1f}° {word('W' if declination < 0 else 'E')}",
            setting=setting_text(setup.compass_setting, instrument.angles),
        )
    blocks.append(Paragraph(compass))
    if setup.star and not live:
        star = _(
            "By a star: hold {star} on the wires in face left, and at one of these times set the "
            "horizontal circle."
        )
        rows = [
            [
                clock_text(event.time),
                *(
                    setting_text(setting, instrument.angles)
                    for setting in (event.horizontal, event.vertical)
                ),
            ]
            for event in setup.star
        ]
        limb = limb_words(as_seen(setup.star[0].limb, instrument.image))
        name = " ".join(filter(None, (setup.star[0].target.title, limb)))
        blocks += [
            Paragraph(star.format(star=name)),
            Table([_("time"), _("horizontal"), _("vertical")], rows, "<>>"),
        ]
    return blocks


def _ways_of_pointing(program: Program, live: bool) -> list[str]:
    ways: dict[str, list[str]] = {}
    visited = {event.method for event in program.events if event.any_time and not live}
    for method in program.methods:
        if METHODS[method].clamped == "horizontal":
            way = _(
                "Clamp the horizontal circle, follow in altitude, and time the star at the "
                "vertical wire."
            )
        elif METHODS[method].clamped == "vertical":
            way = _(
                "Keep the vertical circle clamped through a set, follow in azimuth, and time the "
                "star at the horizontal wire."
            )
        elif method in visited:
            way = _(
                "The times are only a guide: if you are late, add to each setting its change per "
                "minute, times the minutes. Point as often as the face column says, each time "
                "bringing both wires onto the target and noting the instant."
            )
        else:
            way = _("Bring both wires onto the target at about its time, and note the instant.")
        ways.setdefault(way, []).append(word(method))
    then = _("Then read both circles.")
    if len(ways) == 1:
        return [f"{way} {then}" for way in ways]
    return [f"{', '.join(names)}: {way} {then}" for way, names in ways.items()]


def _limbs_and_checks(program: Program) -> list[str]:
    sentences = []
    if any(event.limb for event in program.events):
        sentences.append(
            _("Do not skip the vertical circle: the Sun's altitude catches a wrong hour.")
        )
        if program.instrument.image == "inverted":
            inverted = _(
                "Limbs are named here as the inverting eyepiece shows them. The field book names "
                "them as on the sky, the other way round: leave its `limb` column as it is."
            )
            sentences.append(inverted)
    if program.checks:
        checks = _(
            "At each clock check, compare the watch with a time signal and note the correction, "
            "even if it is 0, with its time. For the weather, note pressure and temperature."
        )
        sentences.append(checks)
    return sentences
