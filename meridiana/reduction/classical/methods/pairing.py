"""Which two pointings make each pair."""

import numpy as np

from meridiana.reduction.classical.methods.protocol import Sights
from meridiana.sphere.angles import Floats, Ints, wrap180
from meridiana.sphere.arrays import members


def pairs(sights: Sights, kind: Ints | Floats, key: Floats) -> tuple[Sights, Sights, Ints]:
    """The first member of each pair, the second, and the pointings of both, of shape (pairs, 2).

    The sights of a set that share the `kind` of its first sight are first members. Each of the
    others is paired with the first member that is nearest to it in `key`, an angle in degrees.
    """
    matched = []
    for rows in members(sights.set):
        like = kind[rows] == kind[rows[0]]
        first = rows[like]
        for count, second in enumerate(rows[~like].tolist()):
            candidates = np.roll(first, -count)  # so that equal keys pair off in order
            apart = np.abs(wrap180(key[candidates] - key[second]))
            matched.append((candidates[np.round(apart, 2).argmin()], second))
    paired = np.array(matched, dtype=np.intp).reshape(-1, 2)
    return sights.take(paired[:, 0]), sights.take(paired[:, 1]), sights.index[paired]
