"""The nights of one station, and the variance between them."""

import datetime as dt
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from meridiana.fieldbook.book import Book
from meridiana.messages import N_
from meridiana.reduction.observations.pointings import Pointings
from meridiana.reduction.results import Reduction, Spread
from meridiana.sphere.angles import ARCSEC, Bools, Floats, floats, wrap180
from meridiana.sphere.significance import chi_square_limit

_LONG_PAUSE_S = 10 * 3600  # longer than between two sittings of a day or a night
_ALPHA = 0.05  # of the test that the nights agree


def by_night(books: Sequence[Book], pointings: Pointings) -> list[list[Book]]:
    """The books, or the parts of one, of each night. Empty if all the work is of one night."""
    nights = defaultdict(list)
    for number, book in enumerate(books):
        for part in _parts(book, pointings, (pointings.book == number) & pointings.in_sky):
            nights[part.date if part is book else first_date(part)].append(part)
    return [nights[date] for date in sorted(nights)] if len(nights) > 1 else []


def first_date(book: Book) -> dt.date:
    """The date of a book's first row that has one, or else the book's own."""
    return min(filter(None, (row.date or row.planned_date for row in book.rows)), default=book.date)


def _parts(book: Book, pointings: Pointings, in_sky: Bools) -> list[Book]:
    """A book whose rows are dated, parted at each long pause.

    A row goes with the nearest pointing at the sky on the page, of its own set-up if there is one.
    """
    rows, instants = pointings.row[in_sky], pointings.instant[in_sky]
    ordered = np.sort(instants)
    starts = ordered[1:][np.diff(ordered) > _LONG_PAUSE_S]
    if not (len(starts) and all(row.date or row.planned_date for row in rows)):
        return [book]
    night = np.searchsorted(starts, instants, "right").tolist()
    by_setup = defaultdict(list)
    for row, own in zip(rows, night, strict=True):
        by_setup[row.setup].append((row.line, own))
    everywhere = sorted(chain(*by_setup.values()))
    parts = defaultdict(list)
    for row in book.rows:
        lines = by_setup.get(row.setup, everywhere)
        k = bisect_left(lines, (row.line, 0))
        nearest = min(lines[max(k - 1, 0) : k + 1], key=lambda each: abs(each[0] - row.line))
        parts[nearest[1]].append(row)
    return [replace(book, rows=tuple(parts[each])) for each in sorted(parts)]


def between_nights(nights: Sequence[Reduction], names: Iterable[str]) -> Spread:
    """What the disagreement of the nights adds to the total of each named result."""
    observers = {book.observer.casefold() for night in nights for book in night.books}
    shared = {"position", "personal equation"} if len(observers) == 1 else {"position"}
    sizes = {}
    for name in set(names) - {"clock"}:  # each night has a clock of its own
        each = [night.by_name[name] for night in nights if name in night.by_name]
        if len(each) > 1:
            arcsec = wrap180(floats([e.degrees - each[0].degrees for e in each])) / ARCSEC
            own = [sum(s.sigma**2 for s in e.budget if s.source not in shared) for e in each]
            sizes[name] = added_to_the_mean(arcsec, floats(own))
    return Spread(N_("between nights"), sizes)


def added_to_the_mean(values: Floats, variances: Floats) -> float:
    """The standard error that a variance τ² between the values adds to their weighted mean.

    It is none unless Q = Σ w (x − x̄)² fails its χ² test. Then, after DerSimonian and Laird,

        τ² = (Q − (n − 1)) / (Σ w − Σ w² / Σ w),   w = 1 / σ²
    """
    weights, freedom = 1 / variances, len(values) - 1
    squares = weights @ (values - np.average(values, weights=weights)) ** 2
    if squares <= chi_square_limit(freedom, _ALPHA):
        return 0.0
    between = (squares - freedom) / (weights.sum() - weights @ weights / weights.sum())
    return float(between**0.5 * np.linalg.norm(weights) / weights.sum())
