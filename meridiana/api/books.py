"""Reading field books, and making them from instrument files and from programs."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import IO, Any, TypeAlias

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Moment, Value, given, maybe
from meridiana.api.site import Site, site
from meridiana.catalogs.clocks import zone_text
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook import reader
from meridiana.fieldbook.book import UNKNOWN_TARGET, Book
from meridiana.fieldbook.files.limits import read_open
from meridiana.fieldbook.instruments import importing
from meridiana.fieldbook.instruments.times import read_times
from meridiana.fieldbook.values.words import METHOD, parse_target
from meridiana.fieldbook.writer import key_lines
from meridiana.output.program.book import planned_book
from meridiana.planner.program import Program

Source: TypeAlias = FilePath | IO[Any] | Book


def field_book(source: FilePath | IO[Any] | Program, *, catalog: FilePath | None = None) -> Book:
    """The book in a CSV or .xlsx file, or the one to fill in for a program."""
    if isinstance(source, Program):
        return planned_book(source)
    return _read(source, arguments.catalog(catalog))


def _read(source: Any, catalog: Catalog) -> Book:
    """From a path, or from a file that is open for reading."""
    if not hasattr(source, "read"):
        return reader.read_book(arguments.file_path(source), catalog)
    name = name if isinstance(name := getattr(source, "name", ""), str) else ""
    return reader.parse_book(read_open(source, name), name, catalog)


def numbered(source: Source | Program, catalog: Catalog) -> Book:
    """A book whose rows know their lines; one made in memory has those it would be saved with."""
    if not isinstance(source, Book | Program):
        return _read(source, catalog)
    book = planned_book(source) if isinstance(source, Program) else source
    if all(row.line for row in book.rows):
        return book
    first = len(key_lines(book)) + 3
    return replace(book, rows=tuple(replace(row, line=n) for n, row in enumerate(book.rows, first)))


def import_book(
    path: FilePath,
    station: Any = None,
    *,
    lat: Value = None,
    lon: Value = None,
    height: Value = None,
    name: str | None = None,
    date: Moment = None,
    zone: Any = None,
    method: str | None = None,
    targets: Mapping[str, str] | None = None,
    times: FilePath | None = None,
    start: Moment = None,
    catalog: FilePath | None = None,
) -> Book:
    """A Leica GSI or IDEX, or a Nikon RAW file as a field book, as `meridiana import` makes it.

    `targets` maps point names to stars or marks. `times` is a file of one time a pointing; with
    `start`, of a stopwatch's readings. What is not given is left empty in the saved book.
    """
    place = site(station, lat=lat, lon=lon, height=height, name=name, zone=zone)
    settings = place.settings
    stars, local = arguments.catalog(catalog), settings.get("zone", dt.UTC)
    day = maybe("date", date, partial(arguments.date, in_zone=local))
    known = {
        "latitude": "lat" in settings,
        "longitude": "lon" in settings,
        "date": day,
        "zone": "zone" in settings,
    }
    known_so_far = Site({"lat": 0.0, "lon": 0.0} | settings).station
    blank = Book(
        known_so_far.latitude,
        known_so_far.longitude,
        day or dt.date(2000, 1, 1),
        height=settings.get("height", 0.0),
        station=settings.get("name", ""),
        method=given("method", method, METHOD, ""),
        zone=zone_text(local) * ("zone" in settings),
        to_fill=tuple(key for key, is_known in known.items() if not is_known),
    ).with_priors_of(known_so_far, place.instrument)
    for wanted in map(parse_target, (targets or {}).values()):
        if wanted != UNKNOWN_TARGET and wanted.partition(":")[0] != "mark":
            maybe("target", wanted, stars.find)
    began = maybe("start", start, partial(arguments.clock, in_zone=local))
    stamps = None if times is None else read_times(arguments.file_path(times), began and began[1])
    return importing.import_book(arguments.file_path(path), blank, stars, targets or {}, stamps)
