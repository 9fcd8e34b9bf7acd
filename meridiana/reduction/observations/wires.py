"""One passage timed over several wires."""

from collections import Counter
from dataclasses import replace

import numpy as np

from meridiana.fieldbook.book import Book
from meridiana.fieldbook.problems import Problems
from meridiana.messages import _
from meridiana.reduction.observations.pointings import Pointings
from meridiana.sphere.angles import Floats, floats

_LONGEST_WAIT_S = 1200  # between two wires; Polaris is slow, but a second passage is slower


def stated_offsets(book: Book, pointings: Pointings, problems: Problems) -> Floats:
    """The offset of each pointing's wire, in degrees (horizontal, vertical), for its face.

    The offset is horizontal where the star crosses upright wires: where the horizontal circle is
    clamped, or is the only one read. Otherwise it is vertical.
    """
    offsets = dict(book.wires)
    for row in pointings.row if offsets else ():
        if row.wire and row.wire not in offsets:
            message = _("no `wire` key gives the offset of wire '{wire}'")
            problems.fault(message.format(wire=row.wire), row.line, "wire")
    offset = floats([offsets.get(row.wire, 0.0) for row in pointings.row]) * pointings.face
    only_horizontal = pointings.read[:, 0] & ~pointings.read[:, 1]
    upright = pointings.clamped[:, 0] | (only_horizontal & ~pointings.clamped[:, 1])
    return np.stack([offset * upright, offset * ~upright], axis=1)


def average_passages(book: Book, pointings: Pointings, problems: Problems) -> Pointings:
    """The pointings, with each passage over n wires made one, at the mean of its times.

    Its standard errors are divided by √n. A book that states its wires' offsets is left as it is.
    """
    if book.wires:
        return pointings
    passages: dict[tuple[object, ...], list[list[int]]] = {}
    copies: Counter[object] = Counter()
    timed_only = pointings.where(lambda method: "time" in method.readings)
    for k in np.argsort(pointings.instant).tolist():
        row = pointings.row[k]
        if row.time and not row.mark and (row.wire or timed_only[k]):
            key = row.target, row.set, row.face, row.limb, row.horizontal, row.vertical, row.use
            copies[key, row.date, row.time] += 1  # a row that stands twice is not one more wire
            runs = passages.setdefault((key, copies[key, row.date, row.time]), [])
            if not runs or pointings.instant[k] - pointings.instant[runs[-1][-1]] > _LONGEST_WAIT_S:
                runs.append([])
            runs[-1].append(k)
    all_runs = [run for runs in passages.values() for run in runs if runs]
    if not all_runs:
        return pointings
    _check_alike(all_runs, pointings, problems)

    instant, spread = pointings.instant.copy(), pointings.wire_spread_s.copy()
    count, level = np.ones(len(pointings)), pointings.level.copy()
    keep = np.ones(len(pointings), dtype=bool)
    for run in (run for run in all_runs if len(run) > 1):
        first, noted = min(run), [k for k in run if pointings.row[k].level_arcsec is not None]
        instant[first], spread[first] = instant[run].mean(), instant[run].std()
        level[first] = level[noted].mean() if noted else 0.0
        count[first], keep[run], keep[first] = len(run), False, True
    return replace(
        pointings,
        instant=instant,
        wire_spread_s=spread,
        level=level,
        time_sigma_s=pointings.time_sigma_s / np.sqrt(count),
        angle_sigma_arcsec=pointings.angle_sigma_arcsec / np.sqrt(count),
    ).take(keep)


def _check_alike(passages: list[list[int]], pointings: Pointings, problems: Problems) -> None:
    """Warn of a passage with fewer wires than the others: their mean is another line of sight."""
    most = max(map(len, passages))
    for run in passages:
        if len(run) < most and (len(run) > 1 or pointings.row[run[0]].wire):
            message = _(
                "this passage has {count} of {most} wires, and their mean may be another line of "
                "sight: give each wire's offset in a `wire` key"
            )
            problems.warn(message.format(count=len(run), most=most), pointings.row[run[0]].line)
