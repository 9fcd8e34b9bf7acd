"""The pointings of one station, as arrays with an element each."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from meridiana.catalogs.sky import Sky
from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import Book
from meridiana.messages import N_
from meridiana.sphere.angles import Bools, Floats, Ints
from meridiana.sphere.arrays import Arrays, members
from meridiana.sphere.methods import Method, where
from meridiana.sphere.refraction import Refraction
from meridiana.sphere.station import Station

Unknown: TypeAlias = tuple[str, int]
"""An unknown: its kind, and the number of its book, set-up, mark or star."""

NO_TARGET = -1
_FACE_NAMES = {1: "L", -1: "R", 0: "mean"}
UNTIMED_S = 1e5
"""The time accuracy of a pointing with no time: more than a day, so that it has no weight."""

FIRST_CORRECTIONS = (
    (N_("verniers"), "horizontal"),
    (N_("verniers"), "vertical"),
    (N_("stated index error"), "vertical"),
    (N_("dip"), "vertical"),
    (N_("artificial horizon"), "vertical"),
    (N_("index level"), "vertical"),
)
"""The columns of `Pointings.applied`: those that need no knowledge of the sky."""


@dataclass(frozen=True)
class Pointings(Arrays):
    """Every pointing's readings and circumstances, in degrees and seconds.

    What was not read is NaN, and an index is -1 where it does not apply.
    """

    row: NDArray[Any]
    book: Ints
    observer: Ints
    civil: Bools
    """The clock keeps UTC; one that the Earth itself sets owes nothing to UT1−UTC."""
    rejected: Bools
    target: Ints
    mark: Ints
    method: NDArray[Any]
    set: Ints
    setup: Ints
    visit: Ints
    """Pointings that share an error; see `sphere.visits`."""
    instant: Floats
    """The clock's time with its stated correction and personal equation; if untimed, a guess."""
    clock_correction_s: Floats
    time_sigma_s: Floats
    timed: Bools
    """The row has a time, as a mark's may."""
    rough: Bools
    """The time is only a guide, or is missing."""
    wire_spread_s: Floats
    """The standard deviation of the times, where one passage over several wires was averaged."""
    angle_sigma_arcsec: Floats
    error_factor: Floats
    """On the errors of both angle and time: 1, but where shots are given equal weights."""
    face: Floats
    is_mean: Bools
    """The readings are means of both faces."""
    from_angle: Bools
    """The direction is an angle from the mark. At the mark it is that angle's zero: no reading."""
    protected: Bools
    """No test may strike it out."""
    hours: Floats
    """When it was taken, from the middle of its set-up; an untimed row goes by its neighbours."""
    direction: Floats
    """The horizontal reading, brought to face left."""
    zenith: Floats
    """The zenith distance by the circle, through the air."""
    applied: Floats
    """The corrections already in the readings, in the columns of FIRST_CORRECTIONS."""
    level: Floats
    """The tilt of the trunnion axis by the level, positive with its left end high."""
    lean_shares: Floats
    setting_arcsec: Floats
    """With `lean_shares`, those of `sphere.levelling.Levelling`: shape (pointings, 2)."""
    wire_offset: Floats
    """Horizontal (to the right) and vertical (downward): shape (pointings, 2)."""
    limb: Floats
    """The signs of `sphere.limb.limb_signs`: shape (pointings, 2)."""
    side: Floats
    """+1 west, -1 east, 0 not stated."""
    refraction_arcsec: Floats
    """The constants A and B: shape (pointings, 2)."""
    ra: Floats
    dec: Floats
    """With `ra`, the apparent place where the book gives it from an almanac."""
    free: Bools
    """The circles (pointings, 2) on which the set has an unknown offset of its own."""
    offsets: Floats
    """What a unit of each mistake's own unknown adds to the direction and the zenith distance, in
    arcseconds, and to the time: shape (pointings, 3, unknowns)."""

    @cached_property
    def in_sky(self) -> Bools:
        """Which pointings are at a star or a body, and not at a mark."""
        return self.mark < 0

    @cached_property
    def read(self) -> Bools:
        """Which circles (pointings, 2) give an equation. A mark's vertical reading gives none."""
        return np.stack([np.isfinite(self.direction), np.isfinite(self.zenith) & self.in_sky], 1)

    @cached_property
    def error_sign(self) -> Floats:
        """The sign with which the instrument's errors enter: the face, or 0 for a mean of both."""
        return np.where(self.is_mean | self.implied, 0.0, self.face)

    def in_both_faces(self, rows: Bools) -> bool:
        """Whether those pointings have both faces among them."""
        return {-1, 1} <= set(self.error_sign[rows].tolist())

    @cached_property
    def own_set(self) -> Ints:
        """The set of each pointing, if that has an unknown offset of its own; else -1."""
        return np.where(self.free.any(axis=1), self.set, -1)

    @cached_property
    def implied(self) -> Bools:
        """Which rows stand for the zero of a book's angles, and are no pointing."""
        return self.from_angle & ~self.in_sky

    @property
    def refraction(self) -> Refraction:
        """The refraction constants of each pointing."""
        return Refraction(*self.refraction_arcsec.T)

    @cached_property
    def untimed(self) -> Bools:
        """Which pointings at the sky have no time at all."""
        return self.in_sky & (self.time_sigma_s >= UNTIMED_S)

    @cached_property
    def at_elongation(self) -> Bools:
        """Which are timed by their elongation, having a direction alone and no good time."""
        return self._needs_condition("elongation", 0)

    @cached_property
    def at_culmination(self) -> Bools:
        """Which are timed by their culmination, having an altitude alone and no good time."""
        return self._needs_condition("culmination", 1)

    def _needs_condition(self, moment: str, circle: int) -> Bools:
        read = self.read
        needs: Bools = self.rough & read[:, circle] & ~read[:, 1 - circle]
        return needs & self.where(lambda method: method.moment == moment) if needs.any() else needs

    def where(self, condition: Callable[[Method], bool]) -> Bools:
        """Which pointings have a method that meets the condition."""
        return where(self.method, condition)

    @cached_property
    def face_letters(self) -> list[str]:
        """L, R or mean of each pointing. A transit with no reading keeps the book's letter.

        That letter is the instrument's position, which is not the telescope's face to the north.
        """
        transit = self.where(lambda method: method.in_meridian).tolist()
        return [
            row.face
            if is_transit and row.face and row.horizontal is None and row.vertical is None
            else _FACE_NAMES[sign]
            for row, is_transit, sign in zip(self.row, transit, self.error_sign, strict=True)
        ]

    @cached_property
    def clamped(self) -> Bools:
        """The circles (pointings, 2) that stood clamped while the target came to the wire."""
        horizontal = self.where(lambda method: method.clamped == "horizontal")
        return np.stack([horizontal, self.where(lambda method: method.clamped == "vertical")], 1)

    @cached_property
    def planes(self) -> list[Ints]:
        """The pointings of each set that was taken in one vertical plane of its own."""
        in_plane = self.where(lambda method: method.own_zero == "horizontal")
        return members(np.where(in_plane, self.set, -1))


@dataclass(frozen=True)
class Setup:
    """One setting of the horizontal circle, and its orientation in degrees if that is stated."""

    book: int
    label: str
    stated_orientation: float | None = None
    meridian: bool = False
    """A transit instrument with no circle: taken as true unless the stars say otherwise."""


class Components(NamedTuple):
    """The variance components: each kind of reading's standard error over its stated one."""

    mark: float = 1.0
    horizontal: float = 1.0
    vertical: float = 1.0
    timing: float = 1.0


@dataclass(frozen=True)
class Session:
    """One or more books of one station. `station` is the one that they state."""

    books: tuple[Book, ...]
    catalog: Catalog
    sky: Sky
    station: Station
    pointings: Pointings
    marks: tuple[str, ...]
    setups: tuple[Setup, ...]
    solve: tuple[str, ...]
    observers: Ints
    """For each book, the number of the observer whose personal equation it has."""
    accuracies_arcsec: tuple[float, ...]
    """For each book, the angle accuracy of one pointing: stated, or else assumed."""
    free: frozenset[Unknown] = frozenset()
    """The unknowns that are solved without their priors."""
    considered: frozenset[str] = frozenset()
    """The kinds of unknown that stay at their stated values, unless one is `free`."""
    components: Components = Components()  # noqa: RUF009

    def place(self, index: Any) -> str:
        """The files and lines of those pointings, as a message names them."""
        chosen = np.atleast_1d(index)
        rows, books = self.pointings.row[chosen], self.pointings.book[chosen]
        return "; ".join(
            self.books[book].place(*sorted(row.line for row in rows[books == book]))
            for book in np.unique(books)
        )

    def label(self, k: int) -> str:
        """The name to print for the target of a pointing at the sky."""
        return self.sky.targets[int(self.pointings.target[k])].label

    def without(self, rows: Ints | Bools) -> "Session":
        """The session with those pointings struck out too."""
        rejected = self.pointings.rejected.copy()
        rejected[rows] = True
        return replace(self, pointings=replace(self.pointings, rejected=rejected))

    @cached_property
    def stated_orientations(self) -> Floats:
        """The orientation of each set-up in degrees; NaN where the book states none."""
        return np.array([setup.stated_orientation for setup in self.setups], dtype=float)

    @property
    def in_meridian(self) -> Bools:
        """Which set-ups are of a transit instrument."""
        return np.array([setup.meridian for setup in self.setups])

    @property
    def accuracy_is_stated(self) -> bool:
        """Whether every book states its angle accuracy."""
        return all(book.angle_accuracy_arcsec for book in self.books)

    @property
    def files(self) -> str:
        """The books' files, as a message names them."""
        return ", ".join(book.file for book in self.books)
