"""Rows that stand twice. They fit perfectly, so no test would find them."""

import numpy as np

from meridiana.reduction.observations.pointings import Pointings


def repeated_rows(pointings: Pointings) -> dict[int, int]:
    """For each pointing that is a copy, the one that it repeats.

    Two real pointings cannot share their time and all their readings. Rows of a mark, or with no
    exact time, can. So those are copies only within a repeated run that also has an exactly timed
    pointing, or more than two distinct pointings at the sky.
    """
    timed = pointings.in_sky & pointings.timed
    when = np.where(timed, pointings.instant - pointings.clock_correction_s, 0.0)
    what = pointings.target, pointings.mark, pointings.face
    readings = np.stack([*what, when, pointings.direction, pointings.zenith], axis=1)
    kinds = np.unique(np.nan_to_num(readings, nan=-1), axis=0, return_inverse=True)[1].ravel()
    first = np.unique(kinds, return_index=True)[1][kinds]
    original = np.full(len(pointings), -1)
    for k in np.flatnonzero(pointings.in_sky & (first != np.arange(len(pointings)))).tolist():
        if original[k] >= 0:
            continue
        gap, start, end = k - first[k], k, k + 1
        while start > gap and k - start < gap - 1 and kinds[start - 1] == kinds[start - 1 - gap]:
            start -= 1
        while end < len(pointings) and kinds[end] == kinds[end - gap]:
            end += 1
        run = np.arange(start, end)
        sky = run[pointings.in_sky[run]]
        if not pointings.rough[sky].all() or len(np.unique(kinds[sky])) > 2:
            original[run] = run - gap
    # The observer may already have struck out one of the two.
    copies = np.flatnonzero((original >= 0) & ~pointings.rejected & ~pointings.rejected[original])
    return {k: int(original[k]) for k in copies.tolist()}
