"""Reducing field books."""

from collections.abc import Iterable
from typing import Any

from meridiana.api import arguments
from meridiana.api.arguments import FilePath
from meridiana.api.books import Source, numbered
from meridiana.api.site import site
from meridiana.messages import InputError, _
from meridiana.reduction.night import reduce_books
from meridiana.reduction.results import Reduction
from meridiana.reduction.survey.setting import Request


def reduce(
    *books: Source | Iterable[Source],
    keep_all: bool = False,
    crs: str | None = None,
    geoid: FilePath | None = None,
    station: FilePath | None = None,
    catalog: FilePath | None = None,
) -> Reduction:
    """Adjust one or more field books of one station together, as `meridiana reduce` does.

    Each is a path, an open file or a book; or they are one list of those.
    `keep_all` rejects no pointing. `crs`, such as "EPSG:32719", adds the grid azimuth.
    `geoid` is a grid whose slope gives the deflection of the vertical. `station` is a station file,
    of which the grid and the tolerances are taken.
    """
    place = site(None if station is None else arguments.file_path(station))
    request = Request(
        str(crs or place.settings.get("crs", "")),
        None if geoid is None else arguments.file_path(geoid),
        place.tolerances,
    )
    stars, read, faults, warnings = arguments.catalog(catalog), [], list[str](), list[str]()
    for book in (one for item in books for one in _each(item)):
        try:
            read.append(numbered(book, stars))
        except InputError as error:
            faults += error.faults
            warnings += error.warnings
    for unfilled in (book for book in read if book.to_fill):
        faults.append(_("fill in before reducing: {keys}").format(keys=", ".join(unfilled.to_fill)))
    if faults or not read:
        raise InputError(*faults or [_("name a field book to reduce")], warnings=warnings)
    try:
        return reduce_books(read, stars, request, keep_all=keep_all)
    except InputError as error:
        warnings = [*(warning for book in read for warning in book.warnings), *error.warnings]
        raise InputError(*error.faults, warnings=warnings) from None


def _each(item: Any) -> Iterable[Any]:
    several = isinstance(item, Iterable) and not (
        isinstance(item, str | bytes) or hasattr(item, "read")
    )
    return item if several else [item]
