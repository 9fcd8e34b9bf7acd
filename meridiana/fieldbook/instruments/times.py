"""Merging the times of a stopwatch or a logger into pointings that lack them."""

import datetime as dt
import re
from dataclasses import replace

from meridiana.catalogs.clocks import Reading
from meridiana.catalogs.orientation import DAY_S
from meridiana.fieldbook.book import Row
from meridiana.fieldbook.files.decoding import decode
from meridiana.fieldbook.files.delimited import is_comment
from meridiana.fieldbook.files.limits import check_rows
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.times import parse_interval, parse_stamp
from meridiana.messages import InputError, _

Stamp = tuple[dt.date | None, Reading]

_CELL_BREAK = re.compile(r"[;\t]|,(?!(?<=:\d\d,)\d+(?![\d:-]))")  # not a time's decimal comma
_MOST_DISAGREEMENT_S = 120  # past this from the instrument's own time, the lists may be out of step


def read_times(data: bytes, file: str, start: Reading | None) -> list[Stamp]:
    """The times in a file that has one a line, alone or beside a label.

    With `start`, they are the readings of a stopwatch that was started then.
    """
    problems, stamps = Problems(file), []
    lines = decode(data)[0].split("\n")
    check_rows(len(lines))
    for number, line in enumerate(lines, 1):
        if re.search(r"\d", line) and not is_comment(line):
            with problems.at(number):
                stamps.append(_stamp(line, start))
    problems.raise_faults()
    return stamps


def _stamp(line: str, start: Reading | None) -> Stamp:
    cells = [cell.strip(' "') for cell in _CELL_BREAK.split(line)]
    times = [cell for cell in cells if ":" in cell] or [line.strip()]
    if len(times) > 1:
        raise InputError(_("several times stand on this line: keep one"))
    if start:
        return None, Reading(start.seconds + parse_interval(times[0]))
    dates = [cell for cell in cells if re.fullmatch(r"\d+([-/.])\d+\1\d+", cell)]
    return parse_stamp(" ".join([*dates[:1], times[0]]))


def merge_times(rows: list[Row], stamps: list[Stamp], problems: Problems) -> list[Row]:
    """The rows with those times in order: one for each pointing at the sky, or for every row."""
    sky = [k for k, row in enumerate(rows) if not row.mark]
    if len(stamps) not in (len(sky), len(rows)):
        message = _(
            "there are {times} times for {sky} pointings at the sky ({all} with the marks): "
            "give one for each, in order"
        )
        raise InputError(message.format(times=len(stamps), sky=len(sky), all=len(rows)))
    merged = list(rows)
    chosen = sky if len(stamps) == len(sky) else range(len(rows))
    for k, (date, time) in zip(chosen, stamps, strict=True):
        row = rows[k]
        if row.time and time.utc_offset_s is None:
            days, gap = divmod(row.time.seconds - time.seconds + DAY_S / 2, DAY_S)
            if abs(gap - DAY_S / 2) > _MOST_DISAGREEMENT_S:
                message = _("the merged time is {minutes:.0f} min from the instrument's own")
                problems.warn(message.format(minutes=abs(gap - DAY_S / 2) / 60), row.line)
            date = date or (row.date and row.date + dt.timedelta(days=days))
        merged[k] = replace(row, time=time, date=date)
    return merged
