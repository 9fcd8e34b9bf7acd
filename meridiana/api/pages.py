"""The field page, for a program or for none."""

import datetime as dt
from contextlib import suppress
from dataclasses import replace
from typing import Any

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Moment, Value, names_a_folder
from meridiana.api.books import keys_with_instrument
from meridiana.api.site import site
from meridiana.catalogs.clocks import instant_of
from meridiana.catalogs.grid_names import grid_at
from meridiana.catalogs.grids import grid_named, names_one_system
from meridiana.catalogs.orientation import earth_orientation
from meridiana.messages import InputError, _
from meridiana.output.fieldpage.data import open_page_data, program_page_data
from meridiana.output.fieldpage.page import page_html
from meridiana.output.files import make_folder, write_file
from meridiana.output.program.document import title
from meridiana.planner.program import Program
from meridiana.reduction.survey.grid_table import GridTable, grid_table

# Where nothing is said of them: an everyday total station, and a finger on a phone.
_USUAL_ACCURACIES = {"angle_accuracy": 5.0, "time_accuracy": 0.2}


def page(
    path: FilePath,
    station: Any = None,
    *,
    lat: Value = None,
    lon: Value = None,
    height: Value = None,
    name: str | None = None,
    date: Moment = None,
    angles: str | None = None,
    crs: str | None = None,
    catalog: FilePath | None = None,
) -> tuple[str, ...]:
    """Write a field page that needs no plan, as `meridiana page` does, and return any warnings.

    `path` ends in .html, or is a folder for the app. Its almanac runs for a year from `date`, or
    from today. Whatever is given of the station only fills in the page's form. `crs` is a grid
    for the page to offer beside UTM.
    """
    if not names_a_folder(path) and arguments.file_path(path).suffix.lower() != ".html":
        message = _(
            "cannot tell what to write to {path}: end its name in .html, or in / for an app"
        )
        raise InputError(message.format(path=arguments.file_path(path)))
    place = site(station, lat=lat, lon=lon, height=height, name=name, angles=angles, crs=crs)
    place = replace(place, settings=_USUAL_ACCURACIES | place.settings)
    book = keys_with_instrument(place, dt.date.today() if date is None else date)
    known = (book.latitude, book.longitude) if {"lat", "lon"} <= place.settings.keys() else None
    try:
        grid, choice = _grid(book.crs, known)
    except InputError as error:
        if crs:
            raise error.at("crs") from None
        grid, choice = None, str(error)  # a station file's grid still goes into the book
    data = open_page_data(book, grid, place.instrument.image, arguments.catalog(catalog))
    _write(path, data, "Meridiana")
    start = instant_of(dt.datetime.combine(book.date, dt.time(), dt.UTC))
    return (*place.warnings, *filter(None, [choice]), *earth_orientation().warnings(start))


def save_program_page(program: Program, path: FilePath) -> None:
    if not program.events or program.lists_all:
        raise InputError(_("a field page needs a program: not an empty one, nor the list of --all"))
    station, grid = program.station, None
    with suppress(InputError):  # the page then says that it has no table
        grid = _grid(station.crs, (station.latitude, station.longitude))[0]
    _write(path, program_page_data(program, grid), title(program))


def _grid(name: str, station: Any) -> tuple[GridTable | None, str]:
    """The table of a named grid, and a warning if the name was a choice. The page knows UTM."""
    if name.upper() in ("", "UTM"):
        return None, ""
    if not (station or names_one_system(name)):
        message = _("'{name}' depends on the station: give --lat and --lon, or the grid's code")
        raise InputError(message.format(name=name))
    grid, choice = grid_at(name, *station) if station else (grid_named(name), "")
    return grid_table(grid, station), choice


def _write(path: FilePath, data: dict[str, Any], heading: str) -> None:
    where = arguments.file_path(path)
    if not names_a_folder(path):
        write_file(where, page_html(data, heading))
        return
    from meridiana.output.fieldpage.app import app_files

    files, index = app_files(data, heading), where / "index.html"
    if index.is_file() and b'id="no-store"' not in index.read_bytes():
        message = _("{path} is some other page, and is not overwritten: choose another folder")
        raise InputError(message.format(path=index))
    make_folder(where)
    for name, content in files.items():
        write_file(where / name, content)
