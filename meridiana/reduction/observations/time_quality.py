"""How far each time can be trusted, and a guess for the rows that have none."""

import numpy as np

from meridiana.fieldbook.book import Book, Row
from meridiana.fieldbook.problems import Problems
from meridiana.messages import _
from meridiana.reduction.observations import timing
from meridiana.reduction.observations.pointings import UNTIMED_S
from meridiana.sphere.angles import Bools, Floats, floats
from meridiana.sphere.pointing import ROUGH_TIME_S

# The standard error of a time, in seconds, where the book states none: for times with decimals, and
# for times in whole seconds, whose rounding alone gives 0.3 s.
_DECIMAL_TIME_S, _WHOLE_TIME_S = 0.2, 0.5

_BY_CHANCE = 2  # so many times may all end in :00 by chance; three do so once in 216,000


def time_accuracy(
    book: Book, rows: list[Row], clock_free: Bools, problems: Problems
) -> tuple[Bools, Floats]:
    """Whether each time is only a guide, and its standard error in seconds."""
    untimed = np.array([row.time is None for row in rows])
    rough = np.array([row.time is None or row.time.rough for row in rows])
    seconds = floats([row.time.seconds for row in rows if row.time and not row.time.rough])
    if book.time_accuracy_s is None:
        timing_wanted = not book.solve or {"longitude", "clock"} & set(book.solve)
        both_circles = np.array([None not in (row.horizontal, row.vertical) for row in rows])
        needs_no_clock = clock_free & both_circles
        if not (timing_wanted or book.clock_checks):  # nobody checked this clock
            rough |= needs_no_clock
        whole_minutes = len(seconds) > _BY_CHANCE and not np.any(seconds % 60)
        if whole_minutes and np.any(needs_no_clock & ~rough):
            rough |= needs_no_clock
            problems.warn(
                _(
                    "every time ends in :00, as a spreadsheet writes a time noted to the minute, "
                    "so they were taken as rough: state `time accuracy` if they are exact"
                )
            )
    sigma = book.time_accuracy_s or (_DECIMAL_TIME_S if np.any(seconds % 1) else _WHOLE_TIME_S)
    return rough, np.where(untimed, UNTIMED_S, np.where(rough, max(ROUGH_TIME_S, sigma), sigma))


def fill_untimed(book: Book, rows: list[Row], instant: Floats) -> Floats:
    """The instants, with a guess for each row that has no time.

    The guess is the median of the others, unless the row has its own date or planned time.
    """
    filled = instant.copy()
    median = np.nanmedian(instant) if np.isfinite(instant).any() else None
    for k in np.flatnonzero(np.isnan(instant)):
        row = rows[k]
        guess_alone = median is None or row.date or (row.planned_time and not row.mark)
        filled[k] = timing.guessed_instant(book, row) if guess_alone else median
    return filled
