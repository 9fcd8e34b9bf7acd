"""Field books gathered into one session."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TypeVar

import numpy as np

from meridiana.catalogs.sky import Sky
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import MOON, SUN, Body, Star, Target
from meridiana.fieldbook.book import UNKNOWN_TARGET, Book, Row
from meridiana.fieldbook.problems import Problems
from meridiana.messages import InputError, _
from meridiana.reduction.observations import timing, wires
from meridiana.reduction.observations.circles import assumed_accuracy_arcsec, column, read_circles
from meridiana.reduction.observations.plain import plain_book
from meridiana.reduction.observations.pointings import (
    NO_TARGET,
    Pointings,
    Session,
    Setup,
)
from meridiana.reduction.observations.sets import method_of, usable_rows
from meridiana.reduction.observations.time_quality import fill_untimed, time_accuracy
from meridiana.reduction.observations.weather import missing_weather, refraction_constants
from meridiana.sphere.angles import ARCSEC, Floats, Ints, floats, separation, wrap180
from meridiana.sphere.ellipsoid import KM_PER_DEGREE, parallel_scale
from meridiana.sphere.limb import limb_signs
from meridiana.sphere.methods import METHODS, where
from meridiana.sphere.station import ONE_PLACE, ROUGHLY_ONE_PLACE, Station
from meridiana.sphere.visits import number_visits

K = TypeVar("K", bound=Hashable)

MOST_MARKS_AND_SETUPS = 500
"""Each is an unknown, and the work of solving grows as the cube of their number."""

_SAME_POSITION = 0.01 * ARCSEC  # 0.3 m: a smaller difference is not worth a warning


@dataclass
class _Numbering:
    """What the books of a session share, each numbered as it is first met."""

    targets: dict[Target, int] = field(default_factory=dict)
    marks: dict[str, int] = field(default_factory=dict)
    setups: dict[Setup, int] = field(default_factory=dict)
    sets: dict[tuple[int, str], int] = field(default_factory=dict)
    observers: dict[Hashable, int] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)

    def observer(self, book: Book) -> int:
        """The number of the book's observer, whose books share one personal equation."""
        key = book.observer.casefold(), book.personal_equation
        return self.observers.setdefault(key, len(self.observers))

    def spelling(self, name: str) -> str:
        """A name as it was first written, whatever its letter case now."""
        return self.spellings.setdefault(name.casefold(), name)


def gather(books: Sequence[Book], catalog: Catalog) -> tuple[Session, list[str]]:
    """The session of one station's books, and warnings. A fault in a book raises InputError."""
    books = [plain_book(book, catalog) for book in books]
    numbering, parts, warnings = _Numbering(), [], _compare(books)
    accuracies = [
        book.angle_accuracy_arcsec or assumed_accuracy_arcsec(book.rows) for book in books
    ]
    for number, book in enumerate(books):
        problems = Problems(book.file)
        parts.append(_pointings(book, number, accuracies[number], catalog, numbering, problems))
        if missing := missing_weather(book):
            problems.warn(missing)
        warnings += [*book.warnings, *problems.warnings]
    if len(numbering.marks) + len(numbering.setups) > MOST_MARKS_AND_SETUPS:
        message = _("more than the limit of {limit} marks and set-ups: split the work")
        raise InputError(message.format(limit=MOST_MARKS_AND_SETUPS))
    solve = tuple(dict.fromkeys(quantity for book in books for quantity in book.solve))
    session = Session(
        tuple(books),
        catalog,
        Sky(list(numbering.targets)),
        astronomic_station(books[0]),
        _in_visits(Pointings.joined(parts)),
        tuple(numbering.marks),
        tuple(numbering.setups),
        solve,
        np.array([numbering.observer(book) for book in books]),
        tuple(accuracies),
    )
    return session, warnings


def _in_visits(pointings: Pointings) -> Pointings:
    """The pointings with their visits numbered. A set with an unknown of its own has none."""
    as_before = (pointings.target >= 0) & ~pointings.free.any(axis=1)
    for numbers in (pointings.target, pointings.set, pointings.setup):
        as_before &= np.diff(numbers, prepend=-1) == 0
    return replace(pointings, visit=number_visits(as_before, pointings.instant))


def astronomic_station(book: Book) -> Station:
    """The station in astronomic coordinates, which are those of the plumb line.

    A geodetic position takes the deflection of the vertical that the book states:

        Φ = φ + ξ,   Λ = λ + η / cos φ
    """
    latitude, longitude = book.latitude, book.longitude
    if book.position == "geodetic":
        latitude += (book.xi_arcsec or 0.0) * ARCSEC
        longitude += (book.eta_arcsec or 0.0) * ARCSEC / parallel_scale(latitude)
    return Station(
        latitude,
        float(wrap180(longitude)) if abs(longitude) > 180 else longitude,
        book.height,
        book.station,
    )


def _compare(books: Sequence[Book]) -> list[str]:
    """Warnings where the books describe the station differently; InputError if they clash."""
    first, warnings = books[0], []
    for k, book in enumerate(books[1:], 1):
        if any(book.rows == other.rows and book.date == other.date for other in books[:k]):
            raise InputError(_("{file} repeats an earlier book").format(file=book.file))
        apart = separation(first.longitude, first.latitude, book.longitude, book.latitude)
        renamed = first.station and book.station and first.station.lower() != book.station.lower()
        rough = (first.rough or book.rough) and not renamed
        if apart > (ROUGHLY_ONE_PLACE if rough else ONE_PLACE):
            message = _(
                "{first} and {other} are of different stations, {distance:.1f} km apart: reduce "
                "each by itself, or give both the same position"
            )
            distance = apart * KM_PER_DEGREE
            raise InputError(message.format(first=first.file, other=book.file, distance=distance))
        if apart > _SAME_POSITION or renamed:
            message = _("{other} states another name or position than {first}, whose own are used")
            warnings.append(message.format(first=first.file, other=book.file))
    return warnings


def _number(keys: Sequence[K | None], numbers: dict[K, int]) -> Ints:
    """The number of each key, with new keys added to `numbers`; -1 for None."""
    numbered = [-1 if key is None else numbers.setdefault(key, len(numbers)) for key in keys]
    return np.array(numbered, dtype=np.intp)


def _pointings(
    book: Book,
    number: int,
    accuracy_arcsec: float,
    catalog: Catalog,
    numbering: _Numbering,
    problems: Problems,
) -> Pointings:
    """The pointings of one book, with every correction that needs no sky."""
    rows, labels = usable_rows(book, problems)
    problems.raise_faults()
    if all(row.mark for row in rows):
        message = _("no pointing at the sky has its readings: fill in the book, or simulate it")
        raise InputError(message).at(book.file)
    if all(row.mark or row.use == "no" for row in rows):
        raise InputError(_("`use` strikes out every pointing at the sky")).at(book.file)
    method = np.array([method_of(row, book) for row in rows])
    circles = read_circles(book, rows, problems)
    instant = timing.clock_instants(book, rows, problems)
    problems.raise_faults()
    timing.check_zone(book, instant, problems)
    instant += timing.dut1_less_table(book, instant, problems)
    correction = timing.clock_corrections(book, instant, problems)
    instant += correction * timing.clock_second(book)
    instant -= book.personal_equation.seconds if book.personal_equation else 0.0
    rough, time_sigma = time_accuracy(
        book, rows, where(method, lambda record: record.clock_free), problems
    )
    no_direction = np.isnan(circles.direction)
    setups = [
        Setup(number, numbering.spelling(row.setup), meridian=True)
        if no_circle and METHODS[name].in_meridian
        else Setup(number, numbering.spelling(row.setup), book.orientation)
        for row, name, no_circle in zip(rows, method.tolist(), no_direction.tolist(), strict=True)
    ]
    setup, levelling = _number(setups, numbering.setups), book.levelling(accuracy_arcsec)
    pointings = Pointings(
        row=np.fromiter(rows, dtype=object),
        book=np.full(len(rows), number),
        observer=np.full(len(rows), numbering.observer(book)),
        civil=np.full(len(rows), timing.keeps_utc(book)),
        rejected=np.array([row.use == "no" for row in rows]),
        target=_targets(rows, catalog, numbering, problems),
        mark=_number([row.mark and numbering.spelling(row.mark) for row in rows], numbering.marks),
        method=method,
        set=_number([(number, label) for label in labels], numbering.sets),
        setup=setup,
        visit=np.full(len(rows), -1),
        instant=fill_untimed(book, rows, instant),
        clock_correction_s=correction,
        time_sigma_s=time_sigma,
        timed=np.isfinite(instant),
        rough=rough,
        wire_spread_s=np.zeros(len(rows)),
        angle_sigma_arcsec=np.full(len(rows), accuracy_arcsec),
        error_factor=np.ones(len(rows)),
        face=circles.face,
        is_mean=circles.is_mean,
        from_angle=np.array([row.from_angle for row in rows]),
        protected=np.array([row.use == "yes" for row in rows]),
        hours=_hours(instant, setup),
        direction=circles.direction,
        zenith=circles.zenith,
        applied=circles.applied,
        level=column(rows, "level_arcsec", 0.0) * ARCSEC,
        lean_shares=np.tile(levelling.shares, (len(rows), 1)),
        setting_arcsec=np.tile(levelling.setting_arcsec, (len(rows), 1)),
        wire_offset=np.zeros((len(rows), 2)),
        limb=floats([limb_signs(row.limb) if row.limb else (0, 0) for row in rows]),
        side=floats([{"W": 1, "E": -1, "": 0}[row.side] for row in rows]),
        refraction_arcsec=_refraction(book, rows, instant),
        ra=column(rows, "ra"),
        dec=column(rows, "dec"),
        free=np.stack(
            [
                no_direction & where(method, lambda record: record.own_zero == "horizontal"),
                where(method, lambda record: record.own_zero == "vertical"),
            ],
            axis=1,
        ),
        offsets=np.zeros((len(rows), 3, 0)),
    )
    pointings = replace(pointings, wire_offset=wires.stated_offsets(book, pointings, problems))
    problems.raise_faults()
    return wires.average_passages(book, pointings, problems)


def _hours(instant: Floats, setup: Ints) -> Floats:
    """Hours from the middle of each row's set-up. An untimed row lies between its neighbours."""
    if not np.any(timed := np.isfinite(instant)):
        return np.zeros(len(instant))
    order = np.arange(len(instant))
    hours = np.interp(order, order[timed], instant[timed]) / 3600
    return floats(hours - np.bincount(setup, hours)[setup] / np.bincount(setup)[setup])


def _refraction(book: Book, rows: list[Row], instant: Floats) -> Floats:
    """The constants A and B for those rows. Weather noted on an unobserved row counts too."""
    position = {id(row): k for k, row in enumerate(book.rows)}
    used = [position[id(row)] for row in rows]
    instants = np.full(len(book.rows), np.nan)
    instants[used] = instant
    return refraction_constants(book, book.rows, instants)[used]


def _targets(rows: list[Row], catalog: Catalog, numbering: _Numbering, problems: Problems) -> Ints:
    """The number of each row's target; NO_TARGET for a mark, or for a star yet to be named."""

    @cache
    def lookup(name: str, placed: bool) -> int:
        if name == UNKNOWN_TARGET and not placed:
            return NO_TARGET
        target = (catalog.get(name) or Star(name, 0, 0, 0)) if placed else catalog.find(name)
        return numbering.targets.setdefault(target, len(numbering.targets))

    numbers = [
        NO_TARGET if row.mark else lookup(row.target, None not in (row.ra, row.dec)) for row in rows
    ]
    targets = list(numbering.targets)
    centred = []
    for row, index in zip(rows, numbers, strict=True):
        target = targets[index] if index != NO_TARGET else None
        if set(row.limb) - {"centre"} and not isinstance(target, Body):
            problems.fault(_("only the Sun, the Moon and planets have limbs"), row.line, "limb")
        elif not row.limb and (target is SUN or target is MOON):
            centred.append(row.line)
    if centred:
        problems.warn(_("no limb is named, so the centre of the disc is assumed"), centred[0])
    return np.array(numbers, dtype=np.intp)
