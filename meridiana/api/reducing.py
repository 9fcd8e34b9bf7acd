"""Reducing field books."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from os import PathLike
from typing import Any

from meridiana.api import arguments
from meridiana.api.arguments import FilePath, Value, given, maybe, whole
from meridiana.api.books import Source, numbered
from meridiana.api.site import site
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import Book
from meridiana.messages import InputError, _, current_language, language
from meridiana.messages.progress import listening, progress
from meridiana.reduction.night import reduce_books
from meridiana.reduction.results import Reduction
from meridiana.reduction.survey.setting import Request
from meridiana.reduction.together.batch import Alone, Batch

_SUFFIXES = (".csv", ".xlsx", ".ods", ".xls")


def reduce(
    *books: Source | Iterable[Source],
    keep_all: bool = False,
    crs: str | None = None,
    geoid: FilePath | None = None,
    station: FilePath | None = None,
    catalog: FilePath | None = None,
) -> Reduction:
    """Adjust one or more field books of one station together, as `meridiana reduce` does.

    Each is a path, a folder, an open file or a book; or they are one list of those.
    `keep_all` rejects no pointing. `crs`, such as "EPSG:32719", adds the grid azimuth.
    `geoid` is a grid whose slope gives the deflection of the vertical. `station` is a station file,
    of which the grid and the tolerances are taken.
    """
    request, stars = _request(crs, geoid, station), arguments.catalog(catalog)
    return _reduced(read_books(sources(books), stars), stars, request, keep_all)


def reduce_each(
    *books: Source | Iterable[Source],
    true_lat: Value = None,
    true_lon: Value = None,
    true_azimuth: Value = None,
    keep_all: bool = False,
    crs: str | None = None,
    geoid: FilePath | None = None,
    station: FilePath | None = None,
    catalog: FilePath | None = None,
    processes: int = 1,
) -> Batch:
    """Reduce every book by itself, as `meridiana reduce --each` does. A bad one stops no other.

    The books of a station are compared with their robust mean, or all with a truth that is given.
    Paths may be shared out among several `processes`, as `multiprocessing` allows.
    """
    stated = {
        "latitude": maybe("true-lat", true_lat, arguments.latitude),
        "longitude": maybe("true-lon", true_lon, arguments.longitude),
        "azimuth": maybe("true-azimuth", true_azimuth, arguments.degrees(0, 360)),
    }
    arguments.catalog(catalog)  # a fault in it is no book's
    count = given("processes", processes, whole(1, 61), 1)
    alone = _Alone(catalog, _request(crs, geoid, station), keep_all, current_language())
    listed, rows = sources(books), []
    for row in _mapped(alone, listed, count):
        rows.append(row)
        progress(_("book {count} of {all}").format(count=len(rows), all=len(listed)))
    return Batch.of(rows, {name: value for name, value in stated.items() if value is not None})


@dataclass(frozen=True)
class _Alone:
    """Reduces one book by itself, in this process or another."""

    catalog: FilePath | None
    request: Request
    keep_all: bool
    language: str

    def __call__(self, source: Source) -> Alone:
        book, file = None, str(source) if isinstance(source, str | PathLike) else ""
        with language(self.language), listening(lambda _step: None):
            try:
                [book] = read_books([source], stars := arguments.catalog(self.catalog))
                result = _reduced([book], stars, self.request, self.keep_all)
            except InputError as error:
                return Alone(book.file if book else file, book, None, "; ".join(error.faults))
        return Alone(book.file, book, result)


def _mapped(alone: _Alone, listed: list[Any], processes: int) -> Iterator[Alone]:
    if processes == 1 or not all(isinstance(each, str | PathLike) for each in listed):
        yield from map(alone, listed)
        return
    from concurrent.futures import ProcessPoolExecutor

    yield alone(listed[0])  # which loads the tables that a forked process then inherits
    with ProcessPoolExecutor(processes) as pool:
        yield from pool.map(alone, listed[1:])


def sources(items: Iterable[Any]) -> list[Any]:
    """The items, with each list, folder and wildcard replaced by what it holds."""
    found = [one for item in items for each in _each(item) for one in _files(each)]
    if not found:
        raise InputError(_("name a field book to reduce"))
    return found


def read_books(books: Iterable[Source], stars: Catalog) -> list[Book]:
    """The books, ready to reduce. InputError lists the faults of them all."""
    read, faults, warnings = [], list[str](), list[str]()
    for book in books:
        try:
            read.append(numbered(book, stars))
        except InputError as error:
            faults += error.faults
            warnings += error.warnings
    for unfilled in (book for book in read if book.to_fill):
        faults.append(_("fill in before reducing: {keys}").format(keys=", ".join(unfilled.to_fill)))
    if faults:
        raise InputError(*faults, warnings=warnings)
    return read


def _request(crs: str | None, geoid: FilePath | None, station: FilePath | None) -> Request:
    place = site(None if station is None else arguments.file_path(station))
    return Request(
        str(crs or place.settings.get("crs", "")),
        None if geoid is None else arguments.file_path(geoid),
        place.tolerances,
    )


def _reduced(books: list[Book], stars: Catalog, request: Request, keep_all: bool) -> Reduction:
    try:
        return reduce_books(books, stars, request, keep_all=keep_all)
    except InputError as error:
        warnings = [*(warning for book in books for warning in book.warnings), *error.warnings]
        raise InputError(*error.faults, warnings=warnings) from None


def _files(item: Any) -> list[Any]:
    if not isinstance(item, str | PathLike) or not str(item):
        return [item]
    path = arguments.file_path(item)
    if not os.path.isdir(path):  # noqa: PTH112, since Path.is_dir raises for a name too long
        return [item] if os.path.lexists(path) else arguments.matching(str(path)) or [item]
    # Office keeps a lock beside each open workbook, whose name begins with ~$.
    files = (file for file in sorted(path.iterdir()) if not file.name.startswith((".", "~$")))
    if not (books := [file for file in files if file.suffix.lower() in _SUFFIXES]):
        raise InputError(_("this folder has no field book")).at(str(path))
    return books


def _each(item: Any) -> Iterable[Any]:
    several = isinstance(item, Iterable) and not (
        isinstance(item, str | bytes) or hasattr(item, "read")
    )
    return item if several else [item]
