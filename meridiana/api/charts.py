"""Star charts and overlays: as files, and on an Axes of the caller's own."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Moment, Value, given, maybe
from meridiana.api.lookups import moment
from meridiana.api.plan_options import PlanOptions
from meridiana.api.planning import plan_at
from meridiana.api.site import Site, site
from meridiana.catalogs.clocks import Clock, datetime_of, instant_of, nominal_zone
from meridiana.catalogs.sidereal import sidereal_time
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.values.words import ORIGIN
from meridiana.fieldbook.vocabulary import Vocabulary
from meridiana.output.charts import plots, sheets
from meridiana.output.charts.canvas import Canvas
from meridiana.output.charts.files import render
from meridiana.output.charts.page import CHART_SUFFIXES, Page
from meridiana.output.files import suffix_of, write_file
from meridiana.output.paper import paper_named
from meridiana.planner.charts.kit import Kit, Transparency
from meridiana.planner.charts.overlay import overlay
from meridiana.planner.charts.projection import Polar
from meridiana.planner.charts.star_map import midnight_meridians, star_map
from meridiana.planner.program import Program
from meridiana.sphere.angles import AZIMUTH_ORIGINS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KIT_MAGNITUDE, _MOMENT_MAGNITUDE = 4.5, 4.0


def chart(
    path: FilePath,
    station: Any = None,
    *,
    lat: Value = None,
    lon: Value = None,
    name: str | None = None,
    date: Moment = None,
    time: Moment = None,
    zone: Any = None,
    azimuths: Any = None,
    methods: Any = None,
    goal: Any = None,
    mag: Value = None,
    pole: str | None = None,
    page: str | None = None,
    paper: str = "A4",
    azimuth_from: str = "north",
    catalog: FilePath | None = None,
) -> tuple[str, ...]:
    """Write what `meridiana chart` writes (.pdf, .svg or .png), and return any warnings.

    Without `time`, the transparency kit; with it, the chart of that moment and the sky overhead.
    """
    suffix, size = suffix_of(arguments.file_path(path), CHART_SUFFIXES), paper_named(paper)
    place, stars = site(station, lat=lat, lon=lon, name=name, zone=zone), arguments.catalog(catalog)
    kit = _kit(place, _transparency(place, pole, azimuths, azimuth_from), stars, date, time, mag)
    pages: dict[str, Callable[[Page], None]]
    warnings: tuple[str, ...] = ()
    if time is None:
        title = place.settings.get("name", "")
        pages = {
            "stars": partial(sheets.stars_sheet, kit=kit, name=title),
            "overlay": partial(sheets.overlay_sheet, kit=kit, name=title),
        }
    else:
        wishes = PlanOptions(
            methods=methods,
            goal=goal,
            azimuths=azimuths,
            azimuth_from=azimuth_from,
            start=datetime_of(kit.instant),
        )
        place = replace(place, settings={"lon": 0.0} | place.settings)
        program = plan_at(place, stars, wishes)
        warnings = program.warnings
        pages = {
            "moment": partial(sheets.moment_sheet, kit=kit, program=program),
            "sky": partial(
                sheets.sky_sheet, program=program, events=program.events, instant=kit.instant
            ),
        }
        page = page or (None if suffix == ".pdf" else "moment")
    if only := maybe("page", page, Vocabulary(dict.fromkeys(pages, ""))):
        pages = {only: pages[only]}
    write_file(Path(path), render(list(pages.values()), size, suffix))
    return warnings


def plot_stars(
    lat: Value,
    ax: "Axes | None" = None,
    *,
    lon: Value = None,
    date: Moment = None,
    time: Moment = None,
    zone: Any = None,
    mag: Value = None,
    pole: str | None = None,
    catalog: FilePath | None = None,
) -> "Axes":
    """The polar star chart for a latitude. With `time` it is turned to lie under the overlay."""
    place = site(lat=lat, lon=lon, zone=zone)
    kit = _kit(place, _transparency(place, pole), arguments.catalog(catalog), date, time, mag)
    return _on_axes(ax, plots.POLAR_EXTENT, partial(plots.star_chart, kit=kit))


def plot_overlay(
    lat: Value,
    ax: "Axes | None" = None,
    *,
    azimuths: Any = None,
    pole: str | None = None,
    azimuth_from: str = "north",
) -> "Axes":
    """The vertical planes for a latitude, upright and at the scale of `plot_stars`."""
    kit = _transparency(site(lat=lat), pole, azimuths, azimuth_from)
    return _on_axes(ax, plots.POLAR_EXTENT, partial(plots.overlay_chart, kit=kit))


def plot_sky(program: Program, ax: "Axes | None" = None) -> "Axes":
    """The sky overhead at the start of a program, with its pointings numbered in order."""
    start = instant_of(program.nights[0].start)
    return _on_axes(
        ax, plots.SKY_EXTENT, lambda c: plots.sky_chart(c, program, program.events, start)
    )


def kit_for(program: Program, azimuths: Any = None) -> Kit:
    """The kit for a program's station, turned to the moment when the program begins."""
    station, start = program.station, program.nights[0].start
    place = Site({"lat": station.latitude, "lon": station.longitude, "zone": program.zone})
    transparency = _transparency(place, None, azimuths, program.azimuth_from)
    return _kit(place, transparency, program.catalog, None, start, _KIT_MAGNITUDE)


def _on_axes(ax: "Axes | None", extent: float, lay_out: Callable[[Canvas], object]) -> "Axes":
    from meridiana.output.charts.on_axes import chart_on

    return chart_on(ax, extent, lay_out)


def _transparency(
    place: Site, pole: str | None, azimuths: Any = None, azimuth_from: str = "north"
) -> Transparency:
    place.require("lat")
    latitude = place.settings["lat"]
    centre = {"north": 1, "south": -1, None: None}[maybe("pole", pole, ORIGIN)]
    return Transparency(
        Polar.for_latitude(latitude, centre),
        overlay(latitude, arguments.planes(azimuths)),
        AZIMUTH_ORIGINS[given("azimuth-from", azimuth_from, ORIGIN, "north")],
    )


def _kit(
    place: Site, transparency: Transparency, stars: Catalog, date: Moment, time: Moment, mag: Value
) -> Kit:
    # With neither zone nor longitude, a time is local mean time, and the chart is right for it.
    longitude = place.settings.get("lon", 0.0)
    if time is not None and place.zone:
        place.require("lon")
    clock = Clock("civil", longitude, place.zone or nominal_zone(longitude))
    day, instant = moment(date, time, clock)
    usual = _KIT_MAGNITUDE if time is None else _MOMENT_MAGNITUDE
    faintest = given("mag", mag, arguments.number(-2, 12, "mag"), usual)
    return Kit(
        **vars(transparency),
        sky=star_map(stars, faintest, instant),
        days=midnight_meridians(day.year, longitude),
        instant=instant,
        sidereal_time=0.0 if time is None else float(sidereal_time(instant, longitude)),
    )
