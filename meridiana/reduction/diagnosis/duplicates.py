"""Rows that stand twice. They fit perfectly, so no score would find them."""

import numpy as np

from meridiana.reduction.observations.pointings import Pointings
from meridiana.sphere.angles import Ints


def repeated_rows(p: Pointings) -> tuple[Ints, Ints]:
    """The copies, and the pointing that each repeats.

    Two pointings cannot have one time to the second, and one set of readings. A mark or an untimed
    row can, so it is a copy only in a run of copies with such a pointing, or with several stars.
    """
    when = np.where(p.in_sky & p.timed, p.instant - p.clock_correction_s, 0.0)
    readings = np.stack([p.target, p.mark, p.face, when, p.direction, p.zenith], axis=1)
    kinds = np.unique(np.nan_to_num(readings, nan=-1), axis=0, return_inverse=True)[1].ravel()
    first = np.unique(kinds, return_index=True)[1][kinds]
    original = np.full(len(p), -1)
    for k in np.flatnonzero(p.in_sky & (first != np.arange(len(p)))).tolist():
        if original[k] >= 0:
            continue
        gap, start, end = k - first[k], k, k + 1
        while start > gap and k - start < gap - 1 and kinds[start - 1] == kinds[start - 1 - gap]:
            start -= 1
        while end < len(p) and kinds[end] == kinds[end - gap]:
            end += 1
        run = np.arange(start, end)
        sky = run[p.in_sky[run]]
        if not p.rough[sky].all() or len(np.unique(kinds[sky])) > 2:
            original[run] = run - gap
    return np.flatnonzero(original >= 0), original[original >= 0]
