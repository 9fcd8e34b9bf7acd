"""What the books and the request say of the ground, and the instrument's place on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from meridiana.catalogs.grid_names import grid_at
from meridiana.catalogs.grids import WGS84, Datum, Grid, datum_named
from meridiana.fieldbook.book import Book
from meridiana.messages import InputError, _
from meridiana.reduction.model.state import LATITUDE, LONGITUDE, State
from meridiana.reduction.observations.pointings import Session
from meridiana.reduction.observations.session import astronomic_station
from meridiana.reduction.results import GeoidSlope
from meridiana.reduction.survey.centring import to_station_mark
from meridiana.reduction.survey.geoid import geoid_slope
from meridiana.sphere.angles import wrap180
from meridiana.sphere.survey import Mark, Tolerances

# Keys of the station, which one book may state for all.
_SHARED = {
    "crs": "crs",
    "datum": "datum",
    "coordinate_accuracy_m": "coordinate accuracy",
    "centring_accuracy_m": "centring accuracy",
    "least_sets": "least sets",
    "greatest_spread_arcsec": "greatest spread",
    "greatest_sigma_arcsec": "greatest standard error",
}


@dataclass(frozen=True)
class Request:
    """The grid, geoid and tolerances asked for beside the books. Each overrides what they say."""

    crs: str = ""
    geoid: Path | None = None
    tolerances: Tolerances = Tolerances()  # noqa: RUF009


@dataclass(frozen=True)
class Setting:
    """The station on the ground: its grid, its geoid, and the keys that its books share.

    `book` is the first book, with the others' keys and the geoid's deflection.
    """

    book: Book
    grid: Grid | None
    geoid: GeoidSlope | None
    presumed_geodetic: bool
    """The book does not say what its position is, but only a geodetic one serves what is asked."""
    warnings: tuple[str, ...]

    @property
    def datum(self) -> Datum:
        """The position's datum. A position not known to be from GNSS is taken as on the grid's."""
        if self.book.datum or not self.grid or self.book.position == "geodetic" or self.geoid:
            return datum_named(self.book.datum or WGS84)
        return self.grid.datum

    def mark(self, name: str) -> Mark:
        """What the books say of the mark of that name, in any case of letters; else a bare mark."""
        known = (mark for mark in self.book.marks if mark.name.casefold() == name.casefold())
        return next(known, Mark(name))


def setting_of(session: Session, request: Request) -> Setting:
    """The setting that the books and the request give. Raises InputError if they conflict."""
    book, warnings = _joined(session.books), list[str]()
    asked = {name: limit for name, limit in vars(request.tolerances).items() if limit is not None}
    book = replace(book, **asked)
    place, grid = (book.latitude, book.longitude), None
    if name := request.crs or book.crs:
        grid, choice = grid_at(name, *place, book.datum)
        warnings += filter(None, [choice])
    located = any(mark.latitude is not None for mark in book.marks)
    if located and (book.surely_astronomic or book.rough):
        message = _(
            "to compare with the mark's coordinates, the station needs geodetic ones as exact"
        )
        raise InputError(message).at(book.file)

    position_has_prior = not {LATITUDE, LONGITUDE} <= session.free
    unsaid = book.position == "astronomic" and not book.surely_astronomic
    geoid = None
    if request.geoid:
        geoid = geoid_slope(request.geoid, *place, datum_named(book.datum or WGS84))
    if geoid:
        if book.xi_arcsec is not None or book.eta_arcsec is not None:
            warnings.append(_("the geoid's deflection was used in place of `xi` and `eta`"))
        book = replace(
            book,
            xi_arcsec=geoid.xi_arcsec,
            eta_arcsec=geoid.eta_arcsec,
            deflection_accuracy_arcsec=book.deflection_accuracy_arcsec or geoid.sigma_arcsec,
        )
    elif unsaid and position_has_prior and not located and book.eta_arcsec is not None:
        warnings.append(
            _(
                "the position was taken as astronomic: if it is from GNSS, add "
                "`position,geodetic`, or Laplace's correction may be applied twice"
            )
        )
    presumed = unsaid and bool(geoid) and position_has_prior and not located
    if presumed or located:
        book = replace(book, position="geodetic")
    return Setting(book, grid, geoid, presumed, tuple(warnings))


def at_the_instrument(session: Session, state: State, setting: Setting) -> Session:
    """The session whose stated position is the plumb line of the instrument itself."""
    session = replace(session, books=(setting.book, *session.books[1:]))
    north, east = to_station_mark(session, state)
    at_monument = astronomic_station(setting.book)
    moved = replace(
        at_monument,
        latitude=at_monument.latitude - north,
        longitude=float(wrap180(at_monument.longitude - east)),
    )
    return replace(session, station=moved if north or east else at_monument)


def _joined(books: Sequence[Book]) -> Book:
    """The first book, with the station's keys and the marks of all. They must not differ."""
    first, marks = books[0], dict[str, Mark]()
    shared: dict[str, Any] = {}
    for book in books:
        differ = ["eccentric instrument"] if book.eccentricity != first.eccentricity else []
        for name, key in _SHARED.items():
            if (value := getattr(book, name)) and shared.setdefault(name, value) != value:
                differ.append(key)
        differ += [
            f"mark:{mark.name}"
            for mark in book.marks
            if marks.setdefault(mark.name.casefold(), mark) != mark
        ]
        if differ:
            raise _disagreement(book, differ[0])
    for book in books:  # a target that one book has eccentric cannot stand elsewhere in another
        described = {mark.name.casefold() for mark in book.marks}
        for name in {row.mark.casefold() for row in book.rows if row.mark} - described:
            if name in marks and marks[name].eccentricity:
                raise _disagreement(book, "eccentric target")
    return replace(first, marks=tuple(marks.values()), **shared)


def _disagreement(book: Book, key: str) -> InputError:
    message = _("the books differ in `{key}`: make them agree, or reduce each by itself")
    return InputError(message.format(key=key)).at(book.file)
