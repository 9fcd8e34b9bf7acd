"""The printed sheets: each a chart with its title, its key and its instructions."""

import datetime as dt
from collections.abc import Sequence

from meridiana.catalogs.clocks import datetime_of, zone_with_offset
from meridiana.messages import _
from meridiana.output.charts import overlay, plots
from meridiana.output.charts.canvas import Canvas
from meridiana.output.charts.page import MARGIN_MM, MM_PER_PT, Box, Page
from meridiana.output.charts.shapes import (
    GREY,
    INK,
    MARKED,
    PLANES,
    Dots,
    Label,
    Lettering,
)
from meridiana.output.charts.stars import dot_pt
from meridiana.output.words import clock_text, position_text, titled
from meridiana.planner.charts.kit import Kit
from meridiana.planner.program import Event, Program
from meridiana.sphere.angles import floats
from meridiana.sphere.sexagesimal import dms, hms, latitude_text

_TOP_MM, _SIDE_MM, _BELOW_MM = 25.0, 7.0, 62.0
_BAR_MM = 100.0


def stars_sheet(page: Page, *, kit: Kit, name: str) -> None:
    facts = _("For latitude {latitude}. Places of {year}, to magnitude {faintest:g}. {east}")
    year = datetime_of(kit.instant).year
    east = _("East is the way that right ascension grows.")
    page.heading(
        titled(_("Star chart"), name),
        facts.format(latitude=_latitude(kit), year=year, faintest=kit.sky.faintest, east=east),
    )
    canvas, y = _disc(page, plots.POLAR_EXTENT)
    plots.star_chart(canvas, kit)
    y = _star_key(page, y, kit)
    _steps(
        page,
        y + 2,
        _(
            "Print this page on paper and the overlay on clear film, both at 100 %: the bar must "
            "measure 100 mm."
        ),
        _(
            "Lay the overlay on this chart, and pin the two together through the crosses at the "
            "pole."
        ),
        _(
            "Turn it until a time on its rim meets the date, or its pointer meets the sidereal "
            "time."
        ),
    )
    _bar(page, _("Stars: Hipparcos (ESA). Figures: d3-celestial."))


def overlay_sheet(page: Page, *, kit: Kit, name: str) -> None:
    facts = _("For latitude {latitude}. {east}").format(latitude=_latitude(kit), east=_east(kit))
    page.heading(titled(_("Overlay"), name), facts)
    canvas, y = _disc(page, plots.POLAR_EXTENT)
    plots.overlay_chart(canvas, kit)
    # Lower than the chart's key, so that the two do not print over each other.
    y = _overlay_key(page, y + 27, kit)
    _steps(
        page,
        y,
        _(
            "Turn the overlay until a plane meets a star: its label is the azimuth, and its ticks "
            "count the zenith distance."
        ),
        _("Read the sidereal time at the pointer, or the local mean time against the date."),
        _("For a pair, take two stars that meet one plane in turn, within the hatched zones."),
    )
    _bar(page, "")


def moment_sheet(page: Page, *, kit: Kit, program: Program) -> None:
    moment = datetime_of(kit.instant, program.zone)
    facts = _("{place}. {moment}, sidereal time {sidereal}. {east}").format(
        place=position_text(program.station),
        moment=_stamp(moment),
        sidereal=hms(kit.sidereal_time, 0),
        east=_east(kit),
    )
    page.heading(titled(_("Vertical planes on the sky"), program.station.name), facts)
    canvas, y = _disc(page, plots.DOME_EXTENT)
    plots.moment_chart(canvas, kit, program.events)
    y = _overlay_key(page, _star_key(page, y, kit) + 2, kit, in_colour=True)
    if program.events:
        page.shapes.append(Dots(floats([[MARGIN_MM + 4, y + 2]]), 9, None, MARKED, 1.0))
        told = _("A star of the program, which runs from {start} to {end}.")
        span = {
            "start": clock_text(program.nights[0].start, False),
            "end": clock_text(program.nights[0].end, False),
        }
        page.write(MARGIN_MM + 10, y + 0.4, told.format(**span), 7.5)


def sky_sheet(page: Page, *, program: Program, events: Sequence[Event], instant: float) -> None:
    facts = _(
        "Hold it overhead with N to the north: east is then on the left. The grey stars are those "
        "of {moment}."
    )
    moment = _stamp(datetime_of(instant, program.zone))
    page.heading(titled(_("The sky overhead"), program.station.name), facts.format(moment=moment))
    canvas, y = _disc(page, plots.SKY_EXTENT)
    plots.sky_chart(canvas, program, events, instant)
    told = _("Each dot is where the telescope points at its own time, with the number of its set.")
    page.write(MARGIN_MM, y + 2, told, 8.5)


def _disc(page: Page, extent: float) -> tuple[Canvas, float]:
    """A chart in the same square on every sheet, and the y below it."""
    side = min(page.width - 2 * _SIDE_MM, page.height - _TOP_MM - _BELOW_MM - 4)
    canvas = Canvas(side / MM_PER_PT, extent)
    page.charts.append((Box((page.width - side) / 2, _TOP_MM, side, side), canvas))
    return canvas, _TOP_MM + side + 1


def _latitude(kit: Kit) -> str:
    return latitude_text(kit.overlay.latitude, 0) if kit.overlay.latitude else dms(0, 0)


def _stamp(moment: dt.datetime) -> str:
    return f"{moment.date()} {clock_text(moment, False)} {zone_with_offset(moment)}"


def _east(kit: Kit) -> str:
    if kit.polar.pole > 0:
        return _("Seen facing north: east is on the right.")
    return _("Seen facing south: east is on the left.")


def _star_key(page: Page, y: float, kit: Kit) -> float:
    page.write(MARGIN_MM, y, _("Magnitude"), 7.5)
    for k, magnitude in enumerate(range(-1, int(kit.sky.faintest) + 1)[:9]):
        x = MARGIN_MM + 22 + 11 * k
        page.shapes.append(Dots(floats([[x, y + 1.7]]), float(dot_pt(magnitude))))
        page.write(x + 2.5, y, str(magnitude).replace("-", "−"), 7.5)
    return y + 4


def _overlay_key(page: Page, y: float, kit: Kit, in_colour: bool = False) -> float:
    origin = _("south") if kit.azimuth_origin else _("north")
    lines: list[tuple[str, float, tuple[float, ...]]] = [
        (_("plane, from {origin}; ticks each 5° of z").format(origin=origin), 0.5, ()),
        (_("horizon, meridian, prime vertical"), 1.2, ()),
        (_("almucantars, each 20°"), 0.5, overlay.ALMUCANTAR_DASHES),
        (_("greatest elongation"), 1.1, overlay.ELONGATION_DASHES),
    ]
    if kit.overlay.elongations is None:
        lines.pop()
    for k, (text, width, dashes) in enumerate(lines):
        x, top = MARGIN_MM + 74 * (k // 2), y + 4 * (k % 2)
        page.line((x, top + 1.8), (x + 8, top + 1.8), width, PLANES if in_colour else INK, dashes)
        page.write(x + 10, top, text, 7)
    x = MARGIN_MM + 134
    swatch = floats([[x, y + 0.4], [x + 8, y + 0.4], [x + 8, y + 3.2], [x, y + 3.2]])
    areas = overlay.zone_areas(swatch, swatch + floats([0, 4]), in_colour)
    texts = _("good for a latitude pair"), _("good for an azimuth pair")
    for k in range(2 if kit.overlay.azimuth_zones else 1):
        page.shapes.append(areas[k])
        page.write(x + 10, y + 4 * k, texts[k], 7)
    return y + 9.5


def _steps(page: Page, y: float, *steps: str) -> None:
    for number, step in enumerate(steps, 1):
        y = page.write(MARGIN_MM, y, f"{number}. {step}", 7.5) + 0.6


def _bar(page: Page, credit: str) -> None:
    """At the same place on both sheets, so that laying one on the other checks both."""
    y = page.height - MARGIN_MM - 1
    page.line((MARGIN_MM, y), (MARGIN_MM + _BAR_MM, y), 0.9)
    for step in range(11):
        x = MARGIN_MM + step * _BAR_MM / 10
        page.line((x, y), (x, y - (2.4 if step % 5 == 0 else 1.3)), 0.5)
    page.shapes += [
        Label(floats([MARGIN_MM + _BAR_MM + 2, y]), "100 mm", Lettering(7.5), "left"),
        Label(floats([page.width - MARGIN_MM, y]), credit, Lettering(6, GREY), "right"),
    ]
