"""Reading field books, and making them from instrument files and from programs."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import IO, TYPE_CHECKING, Any, TypeAlias, cast

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Moment, Value, given, maybe
from meridiana.api.site import Site, site
from meridiana.catalogs.clocks import zone_text
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook import blanks, reader
from meridiana.fieldbook.book import UNKNOWN_TARGET, Book
from meridiana.fieldbook.files.limits import read_bytes, read_open
from meridiana.fieldbook.values.words import ANGLES, METHOD, is_mark, parse_target
from meridiana.fieldbook.writer import key_lines

if TYPE_CHECKING:
    from meridiana.planner.program import Program

Source: TypeAlias = FilePath | IO[Any] | Book


def field_book(source: "FilePath | IO[Any] | Program", *, catalog: FilePath | None = None) -> Book:
    """The book in a CSV file or a workbook, or the one to fill in for a program."""
    return _planned(source) or _read(source, arguments.catalog(catalog))


def _planned(source: Any) -> Book | None:
    """The book to fill in, if the source is a program. A path is spared loading the planner."""
    if isinstance(source, str | PathLike):
        return None
    from meridiana.planner.book import planned_book
    from meridiana.planner.program import Program

    return planned_book(source) if isinstance(source, Program) else None


def _read(source: Any, catalog: Catalog) -> Book:
    return reader.parse_book(*_content(source), catalog)


def _content(source: Any) -> tuple[bytes, str]:
    """The bytes and the name of a path, or of a file that is open for reading."""
    if not hasattr(source, "read"):
        return read_bytes(path := arguments.file_path(source)), str(path)
    name = name if isinstance(name := getattr(source, "name", ""), str) else ""
    return read_open(source, name), name


def numbered(source: "Source | Program", catalog: Catalog) -> Book:
    """A book whose rows know their lines; one made in memory has those it would be saved with."""
    if not (book := source if isinstance(source, Book) else _planned(source)):
        return _read(source, catalog)
    if all(row.line for row in book.rows):
        return book
    first = len(key_lines(book)) + 3
    return replace(book, rows=tuple(replace(row, line=n) for n, row in enumerate(book.rows, first)))


def import_book(
    path: FilePath | IO[Any],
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
    times: FilePath | IO[Any] | None = None,
    start: Moment = None,
    at: str | None = None,
    angles: str | None = None,
    catalog: FilePath | None = None,
) -> Book:
    """A total station's file as a field book, as `meridiana import` makes it.

    `targets` maps point names to stars or marks. `times` is a file of one time a pointing; with
    `start`, of a stopwatch's readings. `at` takes the pointings of one station, and `angles` is the
    unit of a file that states none. What is not given is left empty in the saved book.
    """
    place = site(station, lat=lat, lon=lon, height=height, name=name, zone=zone)
    # These readers are slow to load, and only this function needs them.
    from meridiana.fieldbook.instruments import importing
    from meridiana.fieldbook.instruments.times import read_times

    stars, local = arguments.catalog(catalog), place.zone or dt.UTC
    blank = replace(keys_of(place, date), method=given("method", method, METHOD, ""))
    for wanted in map(parse_target, (targets or {}).values()):
        if not (
            wanted == UNKNOWN_TARGET or is_mark(wanted) or importing.named_target(wanted, stars)
        ):
            maybe("target", wanted, stars.find)
    began = maybe("start", start, partial(arguments.clock, in_zone=local))
    options = importing.ImportOptions(
        targets or {},
        None if times is None else read_times(*_content(times), began and began[1]),
        None if at is None else str(at).strip(),
        cast(Any, maybe("angles", angles, ANGLES)),
    )
    return importing.import_book(*_content(path), blank, stars, options)


def blank_book(
    kind: str,
    station: Any = None,
    *,
    lat: Value = None,
    lon: Value = None,
    height: Value = None,
    name: str | None = None,
    date: Moment = None,
    zone: Any = None,
    angles: str | None = None,
) -> Book:
    """A book to fill in for `sun`, `polaris` or `stars`, as `meridiana book` makes it."""
    place = site(station, lat=lat, lon=lon, height=height, name=name, zone=zone, angles=angles)
    keys = keys_with_instrument(place, date)
    return blanks.blank_book(given("book", kind, blanks.KINDS, ""), keys)


def keys_of(place: Site, date: Moment) -> Book:
    """A book with no rows, in which whatever was not given is still to be filled in."""
    settings = place.settings
    day = maybe("date", date, partial(arguments.date, in_zone=place.zone or dt.UTC))
    known = {
        "latitude": "lat" in settings,
        "longitude": "lon" in settings,
        "date": day,
        "zone": place.zone,
    }
    so_far = Site({"lat": 0.0, "lon": 0.0} | settings).station
    return Book(
        so_far.latitude,
        so_far.longitude,
        day or dt.date(2000, 1, 1),
        height=so_far.height,
        station=so_far.name,
        zone=zone_text(place.zone) if place.zone else "",
        to_fill=tuple(key for key, is_known in known.items() if not is_known),
        warnings=place.warnings,
    ).with_priors_of(so_far, place.instrument)


def keys_with_instrument(place: Site, date: Moment) -> Book:
    """The same, with the instrument's name, its circles, and any accuracies that were given."""
    return replace(
        keys_of(place, date),
        instrument=place.instrument.name,
        angles=place.instrument.angles,
        vertical=place.instrument.vertical,
        angle_accuracy_arcsec=place.settings.get("angle_accuracy"),
        time_accuracy_s=place.settings.get("time_accuracy"),
    )
