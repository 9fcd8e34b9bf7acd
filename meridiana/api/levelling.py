"""Astronomical levelling, from field books, reductions or a table of stations."""

from dataclasses import replace
from os import PathLike
from typing import Any

from meridiana.api import arguments
from meridiana.api.arguments import FilePath
from meridiana.api.reducing import read_books, reduce, sources
from meridiana.fieldbook.deflections import Measured, read_deflections
from meridiana.messages import InputError, _
from meridiana.messages.progress import progress
from meridiana.reduction.results import Reduction
from meridiana.reduction.together.profile import Profile, level, measured_by
from meridiana.reduction.together.stations import by_station


def profile(
    *stations: Any, geoid: FilePath | None = None, catalog: FilePath | None = None
) -> Profile:
    """Differences of geoid height along a line of stations, as `meridiana profile` gives them.

    Each is a field book, a reduction, or a file with a table of stations; or they are one list of
    those. The books of one station are adjusted together. `geoid` is a grid to compare with.
    """
    measured, warnings = list[Measured](), list[str]()
    results, books = list[Reduction](), list[Any]()
    for source in sources(stations):
        is_path = isinstance(source, str | PathLike)
        table, told = read_deflections(arguments.file_path(source)) if is_path else ([], [])
        measured, warnings = measured + table, warnings + told
        if not table:
            (results if isinstance(source, Reduction) else books).append(source)
    read = read_books(books, arguments.catalog(catalog)) if books else []
    for numbers in by_station(read):
        progress(read[numbers[0]].file)
        results.append(reduce([read[k] for k in numbers], catalog=catalog))
    for result in results:
        files = ", ".join(book.file or book.station for book in result.books)
        if not (own := measured_by(result)):
            message = _(
                "no deflection was measured: it needs `position,geodetic`, and pointings that "
                "give the latitude or the longitude"
            )
            raise InputError(message, warnings=result.warnings).at(files)
        measured.append(own)
        warnings += result.warnings
        if result.verdict == "doubtful":
            message = _("{station} is doubtful: reduce it by itself, and settle its findings")
            warnings.append(message.format(station=own.name))
    line = level(measured, None if geoid is None else arguments.file_path(geoid))
    return replace(line, warnings=tuple(dict.fromkeys([*warnings, *line.warnings])))
