"""Which start of the stopwatch each row was timed from."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby, pairwise

from meridiana.catalogs.designations import fold
from meridiana.fieldbook.keys import Start
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.times import parse_interval
from meridiana.fieldbook.values.words import SMALL_WORD
from meridiana.messages import InputError, _


@dataclass(frozen=True)
class Timed:
    """What a pointing says of its stopwatch. `start` is one noted at it, or just before it."""

    line: int
    set: str
    reading: str
    start: str = ""


def starts_of(rows: Sequence[Timed], keyed: Sequence[Start], problems: Problems) -> list[str]:
    """Each row's start, as written; empty where no stopwatch was used."""
    keyed = list({(start.time, start.sets): start for start in keyed}.values())
    opening = {k: row.start for k, row in enumerate(rows) if row.start}
    free = [start for start in keyed if not start.sets]
    for start in (start for start in keyed if start.sets):
        labels = _labels(start.sets)
        set_rows = [k for k, row in enumerate(rows) if fold(row.set) in labels]
        if not set_rows:
            message = _("no row is of the sets '{sets}' that this start names")
            problems.fault(message.format(sets=start.sets), start.line, "start")
        opening = dict.fromkeys(set_rows, start.time) | opening
    if len(free) > 1:
        opening = _by_falling_back(rows, free, problems) | opening
    current, row_starts = free[0].time if free else "", []
    for k in range(len(rows)):
        row_starts.append(current := opening.get(k, current))
    early = [row for row, start in zip(rows, row_starts, strict=True) if row.reading and not start]
    if opening and early:
        problems.fault(
            _("no start of the stopwatch is noted before this row"), early[0].line, "time"
        )
    return row_starts


def _labels(text: str) -> set[str]:
    """`sets 1-3, 5` as 1, 2, 3 and 5."""
    labels = set()
    for word in re.split(
        r"[\s,;]+", re.sub(r"\s*(?:[-–]|\bto\b|\ba\b(?= ?\d))\s*", "-", fold(text))
    ):
        if span := re.fullmatch(r"(\d{1,4})-(\d{1,4})", word):
            labels |= set(map(str, range(int(span[1]), int(span[2]) + 1)))
        labels.add(word)
    return {label for label in labels if label and SMALL_WORD.get(label) not in ("set", "and")}


def _by_falling_back(
    rows: Sequence[Timed], starts: Sequence[Start], problems: Problems
) -> dict[int, str]:
    """The later starts by the row at which each begins: where the readings fall back.

    A set counts by its least reading, since its own rows may be in any order.
    """
    groups = []
    for _label, members in groupby(range(len(rows)), lambda k: rows[k].set or k):
        set_rows, readings = list(members), []
        for k in set_rows:
            with suppress(InputError):  # it is told when the row is read
                readings.append(parse_interval(rows[k].reading))
        groups += [(set_rows[0], min(readings))] if readings else []
    opens = [k for (_k, last), (k, now) in pairwise(groups) if now < last]
    if len(opens) != len(starts) - 1:
        message = _(
            "the stopwatch was started {count} times, and its readings do not show where: name the "
            "sets after each, as start,10:52:00,sets 1-2; or give a `start` column"
        )
        problems.fault(message.format(count=len(starts)), starts[1].line, "start")
        return {}
    for k, start in zip(opens, starts[1:], strict=True):
        message = _("the stopwatch reads less from here, so its start is taken as {time}")
        problems.warn(message.format(time=start.time), rows[k].line)
    return {k: start.time for k, start in zip(opens, starts[1:], strict=True)}
