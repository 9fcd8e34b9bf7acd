"""How far each time can be trusted, and a guess for the rows that have none."""

import numpy as np

from meridiana.fieldbook.book import Book, Row
from meridiana.fieldbook.findings import Findings
from meridiana.messages import _
from meridiana.reduction.observations import timing
from meridiana.reduction.observations.pointings import (
    UNTIMED_S,
)
from meridiana.sphere.angles import Bools, Floats, floats
from meridiana.sphere.pointing import ROUGH_TIME_S


def time_accuracy(
    book: Book, rows: list[Row], clock_free: Bools, findings: Findings
) -> tuple[Bools, Floats]:
    """Whether each time is only a guide, and its standard error."""
    untimed = np.array([row.time is None for row in rows])
    rough = np.array([row.time is None or row.time.rough for row in rows])
    seconds = floats([row.time.seconds for row in rows if row.time and not row.time.rough])
    if book.time_accuracy_s is None:
        timing_wanted = not book.solve or {"longitude", "clock"} & set(book.solve)
        both = np.array([None not in (row.horizontal, row.vertical) for row in rows])
        if not (timing_wanted or book.clock_checks):
            rough |= clock_free & both  # nobody checked this clock, and the method needs none
        if len(seconds) > 2 and not np.any(seconds % 60) and np.any(clock_free & both & ~rough):
            rough |= clock_free & both
            findings.warn(
                _(
                    "every time ends in :00, as a spreadsheet writes a time noted to the minute, "
                    "so they were taken as rough: state `time accuracy` if they are exact"
                )
            )
    sigma = book.time_accuracy_s or (0.2 if np.any(seconds % 1) else 0.5)
    return rough, np.where(untimed, UNTIMED_S, np.where(rough, max(ROUGH_TIME_S, sigma), sigma))


def fill_untimed(book: Book, rows: list[Row], instant: Floats) -> Floats:
    filled = instant.copy()
    usual = np.nanmedian(instant) if np.isfinite(instant).any() else None
    for k in np.flatnonzero(np.isnan(instant)):
        row = rows[k]
        own = usual is None or row.date or (row.planned_time and not row.mark)
        filled[k] = timing.guessed_instant(book, row) if own else usual
    return filled
