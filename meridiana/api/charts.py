"""Star charts and overlays: as files, and on an Axes of the caller's own."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Moment, Value, given, maybe
from meridiana.api.lookups import moment
from meridiana.api.planning import plan
from meridiana.api.site import Site, site
from meridiana.catalogs.clocks import Clock, datetime_of, instant_of, nominal_zone
from meridiana.catalogs.sidereal import sidereal_time
from meridiana.fieldbook.values.words import ORIGIN, Vocabulary
from meridiana.output.charts import plots, sheets
from meridiana.output.charts.page import CHART_SUFFIXES, Page, render
from meridiana.output.files import suffix_of, write_file
from meridiana.output.paper import paper_named
from meridiana.planner.charts.kit import Kit
from meridiana.planner.charts.overlay import overlay
from meridiana.planner.charts.projection import Polar
from meridiana.planner.charts.star_map import midnight_meridians, star_map
from meridiana.planner.program import Program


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
    place = site(station, lat=lat, lon=lon, name=name, zone=zone)
    kit = _kit(place, date, time, azimuths, mag, pole, azimuth_from, catalog)
    pages: dict[str, Callable[[Page], None]]
    warnings: tuple[str, ...] = ()
    if time is None:
        title = place.settings.get("name", "")
        pages = {
            "stars": partial(sheets.stars_sheet, kit=kit, name=title),
            "overlay": partial(sheets.overlay_sheet, kit=kit, name=title),
        }
    else:
        program = plan(
            station,
            lat=lat,
            lon=place.settings.get("lon", 0.0),
            name=name,
            zone=zone,
            methods=methods,
            goal=goal,
            azimuths=azimuths,
            catalog=catalog,
            start=datetime_of(kit.instant),
            azimuth_from=azimuth_from,
        )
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
    ax: Axes | None = None,
    *,
    lon: Value = None,
    date: Moment = None,
    time: Moment = None,
    zone: Any = None,
    mag: Value = None,
    pole: str | None = None,
    catalog: FilePath | None = None,
) -> Axes:
    """The polar star chart for a latitude. With `time` it is turned to lie under the overlay."""
    place = site(lat=lat, lon=lon, zone=zone)
    return plots.plot_stars(ax, _kit(place, date, time, None, mag, pole, "north", catalog))


def plot_overlay(
    lat: Value,
    ax: Axes | None = None,
    *,
    azimuths: Any = None,
    pole: str | None = None,
    azimuth_from: str = "north",
) -> Axes:
    """The vertical planes for a latitude, upright and at the scale of `plot_stars`."""
    kit = _kit(site(lat=lat), "2000-01-01", None, azimuths, -2, pole, azimuth_from, None)
    return plots.plot_overlay(ax, kit)


def plot_sky(program: Program, ax: Axes | None = None) -> Axes:
    """The sky overhead at the start of a program, with its pointings numbered in order."""
    return sheets.plot_program(ax, program, program.events, instant_of(program.nights[0].start))


def _kit(
    place: Site,
    date: Moment,
    time: Moment,
    azimuths: Any,
    mag: Value,
    pole: str | None,
    azimuth_from: str,
    catalog: FilePath | None,
) -> Kit:
    # With neither zone nor longitude, a time is local mean time, and the chart is right for it.
    place.require("lat", *["lon"] * bool(time is not None and place.zone))
    latitude, longitude = place.settings["lat"], place.settings.get("lon", 0.0)
    day, instant = moment(
        date, time, Clock("civil", longitude, place.zone or nominal_zone(longitude))
    )
    centre = {"north": 1, "south": -1, None: None}[maybe("pole", pole, ORIGIN)]
    planes = arguments.planes(azimuths)
    faintest = given("mag", mag, arguments.number(-2, 12, "mag"), 4.5 if time is None else 4.0)
    return Kit(
        Polar.for_latitude(latitude, centre),
        star_map(arguments.catalog(catalog), faintest, instant),
        overlay(latitude, planes),
        midnight_meridians(day.year, longitude),
        instant,
        0.0 if time is None else float(sidereal_time(instant, longitude)),
        180.0 * (given("azimuth-from", azimuth_from, ORIGIN, "north") == "south"),
    )
