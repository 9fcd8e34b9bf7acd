"""Pairs that are close in two keys at once, at a cost that grows with the pairs found."""

import numpy as np

from meridiana.sphere.angles import Floats, Ints, Number


def close_pairs(
    first: Floats, second: Floats, tolerance: float, low: Number, high: Number, value: Floats
) -> tuple[Ints, Ints]:
    """Every (i, j) with |first[i] − second[j]| ≤ tolerance and low[i] ≤ value[j] ≤ high[i].

    The second items are sorted into bands of one tolerance, and by value within each, so that a
    first item finds its partners in three runs of that order.
    """
    if not (len(first) and len(second)):
        return np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp)
    least, width = value.min(), np.ptp(value) + 2
    keys = np.floor(second / tolerance) * width + (value - least)
    order = np.argsort(keys, kind="stable")
    bands = (np.floor(first / tolerance) + np.array([[-1], [0], [1]])) * width
    lowest, highest = (bands + np.clip(bound - least, -0.5, width - 1.5) for bound in (low, high))
    starts = np.searchsorted(keys[order], lowest.ravel(), "left")
    stops = np.searchsorted(keys[order], highest.ravel(), "right")
    counts = np.maximum(stops - starts, 0)
    i = np.repeat(np.tile(np.arange(len(first)), 3), counts)
    j = order[np.arange(counts.sum()) + np.repeat(starts - counts.cumsum() + counts, counts)]
    close = np.abs(first[i] - second[j]) <= tolerance
    return i[close], j[close]
