"""One mistake planted in a simulated book, for a blunder hunt."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeVar

import numpy as np

from meridiana.catalogs.orientation import DAY_S
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import Star
from meridiana.fieldbook.book import Book, Row
from meridiana.messages import InputError, _
from meridiana.sphere.angles import ARCSEC, cos, floats, separation, wrap180
from meridiana.sphere.instrument import FACE_SIGN, as_displayed, turn_face, vertical_sense
from meridiana.sphere.sexagesimal import duration

T = TypeVar("T")
Planted: TypeAlias = tuple[Book, str]
"""The spoilt book, and what was done to it, for the teacher."""

_BRIGHT_STARS = 300  # the brightest, among which a star's neighbour is one that could be mistaken
_OTHER_LIMB = {"left": "right", "right": "left", "upper": "lower", "lower": "upper"}


@dataclass(frozen=True)
class _Hunt:
    """A sound book, and the random choices that plant a mistake in it."""

    book: Book
    catalog: Catalog
    random: np.random.Generator

    def rows(self, *, marks: bool = False) -> list[int]:
        """The indices of the observed rows: those at the sky, and with `marks` the marks' too."""
        return [
            k for k, row in enumerate(self.book.rows) if row.observed and (marks or not row.mark)
        ]

    def any_of(self, items: Sequence[T]) -> T:
        """One item at random. Raises InputError if there is none."""
        if not items:
            raise InputError(_("this book has no row in which that mistake can be made"))
        return items[int(self.random.integers(len(items)))]

    def changed(self, rows: Sequence[int], change: Callable[[Row], Row]) -> Book:
        """The book with those rows changed. Raises InputError if there are none."""
        self.any_of(rows)
        chosen = set(rows)
        return replace(
            self.book,
            rows=tuple(change(row) if k in chosen else row for k, row in enumerate(self.book.rows)),
        )

    def turned(self, rows: Sequence[int], circle: str, degrees: Callable[[Row], float]) -> Book:
        """The book with some degrees added to one circle's reading in those rows."""

        def turn(row: Row) -> Row:
            reading = as_displayed(getattr(row, circle) + degrees(row), self.book.angles, 4)
            return replace(row, **{circle: reading})  # type: ignore[arg-type]

        return self.changed(
            [k for k in rows if getattr(self.book.rows[k], circle) is not None], turn
        )

    def delayed(self, seconds: float) -> Book:
        """The book with so many seconds added to the time of every pointing at the sky."""

        def delay(row: Row) -> Row:
            assert row.time
            days, later = divmod(row.time.seconds + seconds, DAY_S)
            date = row.date and row.date + dt.timedelta(days=days)
            return replace(row, date=date, time=replace(row.time, seconds=round(later, 4)))

        return self.changed([k for k in self.rows() if self.book.rows[k].time], delay)

    def coordinate(self) -> str:
        """The name of a coordinate to spoil: if possible one not solved, where it does harm."""
        names = ["latitude", "longitude"]
        return self.any_of([name for name in names if name not in self.book.solve] or names)


def _slip(hunt: _Hunt) -> Planted:
    k, circle = hunt.any_of(hunt.rows()), hunt.any_of(["horizontal", "vertical"])
    minutes = hunt.any_of([-10, -1, 1, 10])
    told = (
        _("{minutes:+d}′ in the horizontal reading of row {row}")
        if circle == "horizontal"
        else _("{minutes:+d}′ in the vertical reading of row {row}")
    )
    told = told.format(minutes=minutes, row=k + 1)
    return hunt.turned([k], circle, lambda _row: minutes / 60), told


def _star(hunt: _Hunt) -> Planted:
    named = [(k, hunt.catalog.get(hunt.book.rows[k].target)) for k in hunt.rows()]
    k, real = hunt.any_of([(k, star) for k, star in named if isinstance(star, Star)])
    others = sorted(
        (star for star in hunt.catalog.stars if star != real), key=lambda star: star.magnitude
    )[:_BRIGHT_STARS]
    hunt.any_of(others)
    ra, dec = floats([(star.ra, star.dec) for star in others]).T
    other = others[int(separation(ra, dec, real.ra, real.dec).argmin())]
    told = _("row {row} is {real}, written as {other}").format(
        row=k + 1, real=real.label, other=other.label
    )
    return hunt.changed([k], lambda row: replace(row, target=other.name)), told


def _limb(hunt: _Hunt) -> Planted:
    rows = [k for k in hunt.rows() if set(hunt.book.rows[k].limb) - {"centre"}]
    book = hunt.changed(
        rows, lambda row: replace(row, limb=tuple(map(_OTHER_LIMB.__getitem__, row.limb)))
    )
    return book, _("every limb is written as the opposite one")


def _face(hunt: _Hunt) -> Planted:
    rows = [k for k in hunt.rows() if hunt.book.rows[k].face == "R"]
    told = _("readings of face right that were already reduced to face left")
    return hunt.turned(rows, "horizontal", lambda _row: 180), told


def _setup(hunt: _Hunt) -> Planted:
    first = hunt.any_of(hunt.rows()[2:-1])
    rows = [k for k in hunt.rows(marks=True) if k >= first]
    told = _("the circle moved by 5′ before row {row}").format(row=first + 1)
    return hunt.turned(rows, "horizontal", lambda _row: 5 / 60), told


def _clock(hunt: _Hunt) -> Planted:
    return _late(hunt, hunt.any_of([18, -60, 60]))


def _hour(hunt: _Hunt) -> Planted:
    return _late(hunt, hunt.any_of([-3600, 3600]))


def _late(hunt: _Hunt, seconds: float) -> Planted:
    return hunt.delayed(seconds), _("{size} in every time").format(size=duration(seconds, 0))


def _day(hunt: _Hunt) -> Planted:
    step = dt.timedelta(days=hunt.any_of([-1, 1]))

    def redate(row: Row) -> Row:
        return replace(
            row,
            date=row.date and row.date + step,
            planned_date=row.planned_date and row.planned_date + step,
        )

    book = replace(hunt.changed(range(len(hunt.book.rows)), redate), date=hunt.book.date + step)
    return book, _("the date was {date}").format(date=hunt.book.date)


def _position(hunt: _Hunt) -> Planted:
    value = getattr(hunt.book, name := hunt.coordinate())
    moved = float(wrap180(value - np.copysign(1, value)))
    return replace(hunt.book, **{name: moved}), _("the {name} is 1° out").format(name=_(name))  # type: ignore[arg-type]


def _sign(hunt: _Hunt) -> Planted:
    value = getattr(hunt.book, name := hunt.coordinate())
    told = _("the {name} has the wrong sign").format(name=_(name))
    return replace(hunt.book, **{name: -value}), told


def _level(hunt: _Hunt) -> Planted:
    toward, sense = hunt.random.uniform(0, 360), vertical_sense(hunt.book.vertical)

    def lean(row: Row) -> float:
        face = FACE_SIGN.get(row.face, 1)
        return float(
            face * sense * 60 * ARCSEC * cos(turn_face(row.horizontal or 0.0, face) - toward)
        )

    return hunt.turned(hunt.rows(), "vertical", lean), _("the vertical circle's zenith leans by 1′")


def _instrument(hunt: _Hunt) -> Planted:
    told = _("an index error of {size}").format(size="5′")
    return hunt.turned(hunt.rows(), "vertical", lambda _row: 5 / 60), told


def _duplicate(hunt: _Hunt) -> Planted:
    rows, last = hunt.book.rows, hunt.any_of(hunt.rows()[3:]) + 1
    told = _("rows {first} to {last} stand twice").format(first=last - 3, last=last)
    return replace(hunt.book, rows=rows[:last] + rows[last - 4 :]), told


MISTAKES: dict[str, Callable[[_Hunt], Planted]] = {
    "slip": _slip,
    "star": _star,
    "limb": _limb,
    "face": _face,
    "setup": _setup,
    "clock": _clock,
    "hour": _hour,
    "day": _day,
    "position": _position,
    "sign": _sign,
    "level": _level,
    "instrument": _instrument,
    "duplicate": _duplicate,
}


def plant(book: Book, code: str, catalog: Catalog, seed: int) -> Planted:
    """The book with one mistake of that code in it, and what was done, in words.

    The seed chooses the place and the size. Rows are counted from the table's first.
    """
    book, told = MISTAKES[code](_Hunt(book, catalog, np.random.default_rng([seed, 1])))
    return replace(book, rows=tuple(replace(row, line=0) for row in book.rows)), told
