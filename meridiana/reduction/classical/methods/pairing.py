"""Which two pointings make each pair."""

import numpy as np

from meridiana.reduction.classical.methods.protocol import Sights
from meridiana.sphere.angles import Floats, Ints, wrap180
from meridiana.sphere.arrays import members


def pairs(sights: Sights, kind: Ints | Floats, key: Floats) -> tuple[Sights, Sights, Ints]:
    """In each set, every sight unlike the first in `kind` takes the like one nearest in `key`.

    Returns the first members, the second ones, and both their pointings.
    """
    found = []
    for rows in members(sights.set):
        like = kind[rows] == kind[rows[0]]
        first = rows[like]
        for turn, second in enumerate(rows[~like].tolist()):
            turned = np.roll(first, -turn)  # so that equal keys pair off in order
            apart = np.abs(wrap180(key[turned] - key[second]))
            found.append((turned[np.round(apart, 2).argmin()], second))
    both = np.array(found, dtype=np.intp).reshape(-1, 2)
    return sights.take(both[:, 0]), sights.take(both[:, 1]), sights.index[both]
