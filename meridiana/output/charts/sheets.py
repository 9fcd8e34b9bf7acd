"""The printed sheets: each a chart with its title, its key and its instructions."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from meridiana.catalogs.clocks import datetime_of, zone_with_offset
from meridiana.messages import _
from meridiana.output.charts import overlay, plots
from meridiana.output.charts.canvas import INK, MARKED, PLANES, lettering
from meridiana.output.charts.page import MARGIN_MM, Page
from meridiana.output.charts.stars import dot_pt
from meridiana.output.words import clock_text, position_text, titled
from meridiana.planner.charts.kit import Kit
from meridiana.planner.charts.overhead import Overhead
from meridiana.planner.charts.star_map import star_map
from meridiana.planner.program import Event, Program
from meridiana.sphere.sexagesimal import dms, hms, latitude_text

_TOP_MM, _SIDE_MM, _BELOW_MM = 23.0, 7.0, 64.0
_BAR_MM = 100.0
_SKY_MAGNITUDE = 4.2


def stars_sheet(page: Page, *, kit: Kit, name: str) -> None:
    facts = _("For latitude {latitude}. Places of {year}, to magnitude {faintest:g}. {east}")
    year = datetime_of(kit.instant).year
    east = _("East is the way that right ascension grows.")
    page.heading(
        titled(_("Star chart"), name),
        facts.format(latitude=_latitude(kit), year=year, faintest=kit.sky.faintest, east=east),
    )
    ax, y = _disc(page)
    plots.plot_stars(ax, kit)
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
    ax, y = _disc(page)
    plots.plot_overlay(ax, kit)
    # Lower than the chart's key, so that the two do not print over each other.
    y = _overlay_key(page, y + 27, kit, INK)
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
    ax, y = _disc(page)
    plots.plot_moment(ax, kit, program.events)
    y = _overlay_key(page, _star_key(page, y, kit) + 2, kit, PLANES)
    if program.events:
        page.ax.scatter([MARGIN_MM + 4], [y + 2], 80, facecolors="none", edgecolors=MARKED)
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
    ax, y = _disc(page)
    plot_program(ax, program, events, instant)
    told = _("Each dot is where the telescope points at its own time, with the number of its set.")
    page.write(MARGIN_MM, y + 2, told, 8.5)


def plot_program(
    ax: Axes | None, program: Program, events: Sequence[Event], instant: float
) -> Axes:
    sky = star_map(program.catalog, _SKY_MAGNITUDE, instant)
    origin = 180 * (program.azimuth_from == "south")
    return plots.plot_sky(ax, sky, Overhead.at(program.station, instant), events, origin)


def _disc(page: Page) -> tuple[Axes, float]:
    """The same square on every sheet, and the y below it."""
    side = min(page.width - 2 * _SIDE_MM, page.height - _TOP_MM - _BELOW_MM - 4)
    return page.axes((page.width - side) / 2, _TOP_MM, side, side), _TOP_MM + side + 1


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
        page.ax.scatter([x], [y + 1.7], float(dot_pt(magnitude)) ** 2, INK, linewidths=0)
        page.write(x + 2.5, y, str(magnitude).replace("-", "−"), 7.5)
    return y + 4


def _overlay_key(page: Page, y: float, kit: Kit, colour: str) -> float:
    origin = _("south") if kit.azimuth_origin else _("north")
    entries: list[tuple[str, dict[str, Any]]] = [
        (_("plane, from {origin}; ticks each 5° of z").format(origin=origin), {"width": 0.5}),
        (_("horizon, meridian, prime vertical"), {"width": 1.2}),
        (_("almucantars, each 20°"), {"width": 0.5, "ls": overlay.ALMUCANTAR_DASHES}),
        (_("greatest elongation"), {"width": 1.1, "ls": overlay.ELONGATION_DASHES}),
        (_("good for a latitude pair"), {"hatch": overlay.LATITUDE_HATCH}),
        (_("good for an azimuth pair"), {"hatch": overlay.AZIMUTH_HATCH}),
    ]
    drawn = [
        True,
        True,
        True,
        kit.overlay.elongations is not None,
        True,
        bool(kit.overlay.azimuth_zones),
    ]
    for k, (text, look) in enumerate(
        entry for entry, shown in zip(entries, drawn, strict=True) if shown
    ):
        x, top = MARGIN_MM + (0, 74, 134)[k // 2], y + 4 * (k % 2)
        if "hatch" in look:
            swatch = Rectangle(
                (x, top + 0.4), 8, 2.8, fill=False, ec=colour, lw=0.5, hatch=look["hatch"]
            )
            swatch.set_hatch_linewidth(0.25)
            page.ax.add_patch(swatch)
        else:
            page.line([x, x + 8], [top + 1.8] * 2, color=colour, **look)
        page.write(x + 10, top, text, 7)
    return y + 9.5


def _steps(page: Page, y: float, *steps: str) -> None:
    for number, step in enumerate(steps, 1):
        y = page.write(MARGIN_MM, y, f"{number}. {step}", 7.5) + 0.6


def _bar(page: Page, credit: str) -> None:
    """At the same place on both sheets, so that laying one on the other checks both."""
    y = page.height - MARGIN_MM - 1
    page.line([MARGIN_MM, MARGIN_MM + _BAR_MM], [y, y], 0.9, gid="bar")
    for step in range(11):
        x = MARGIN_MM + step * _BAR_MM / 10
        page.line([x, x], [y, y - (2.4 if step % 5 == 0 else 1.3)], 0.5)
    page.ax.text(MARGIN_MM + _BAR_MM + 2, y, "100 mm", **lettering(7.5))
    page.ax.text(page.width - MARGIN_MM, y, credit, **lettering(6, ha="right", color="0.35"))
