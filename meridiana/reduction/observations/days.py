"""On which day each row of a book without a `date` column fell.

The work is one stretch of less than 24 h that begins on the book's date, so all that is wanted is
the break before it. Rows that run on in order past midnight show that break themselves. Failing
that, work by day breaks only over local midnight, and work by night only over local noon. If a book
has both, the stretch begins with the kind of work that its first row belongs to.
"""

import numpy as np

from meridiana.catalogs.clocks import NOON_S, SECONDS_PER_DEGREE, Clock, Reading
from meridiana.catalogs.designations import fold
from meridiana.catalogs.orientation import DAY_S
from meridiana.fieldbook.book import Book, Row
from meridiana.messages import InputError
from meridiana.sphere.angles import floats

_SHORTEST_BREAK_S = 6 * 3600  # a gap this long may always be the break, however long another is
_DAYTIME_S = 5 * 3600  # either side of local noon: a reading within it is taken for work by day


def start_of_work(book: Book, clock: Clock) -> float:
    """The clock's reading, in seconds, as the work began. An earlier one is of the next day."""
    rows = [
        (time.seconds, row)
        for row in book.rows
        if (time := row.time or row.planned_time) and not row.date
    ]
    rows = [(seconds, row) for seconds, row in rows if seconds < DAY_S]
    if len(rows) < 2:
        return 0.0
    times = floats([seconds for seconds, _row in rows])
    distinct, first = np.unique(times, return_index=True)
    solar = (distinct + _solar_less_clock_s(book, clock)) % DAY_S
    by_day = (np.abs(solar - NOON_S) < _DAYTIME_S) | [is_sun(rows[k][1]) for k in first.tolist()]

    gap = np.diff(distinct, prepend=distinct[-1] - DAY_S)  # of the gap before each reading
    spans = np.where(by_day, solar, (solar - NOON_S) % DAY_S) < gap
    long = gap >= min(_SHORTEST_BREAK_S, gap.max() / 2)
    in_order = len(distinct) > 2 and times[-1] < times[0] and (np.diff(times) < 0).sum() == 1
    starts = distinct[long & (in_order | spans | (by_day != np.roll(by_day, 1)))]
    if not len(starts):
        return float(distinct[gap.argmax()])
    return float(starts[((times[0] - starts) % DAY_S).argmin()])


def is_sun(row: Row) -> bool:
    """Whether the row's target is the Sun, in English or Spanish."""
    return fold(row.target) in ("sun", "sol")


def _solar_less_clock_s(book: Book, clock: Clock) -> float:
    """Local mean time less the clock's reading; 0 where the clock cannot tell."""
    offset = next((row.time.utc_offset_s for row in book.rows if row.time), None)
    try:
        noon = clock.count(book.date, Reading(NOON_S, utc_offset_s=offset))
    except InputError:
        return 0.0
    return (noon + book.longitude * SECONDS_PER_DEGREE + NOON_S) % DAY_S - NOON_S
