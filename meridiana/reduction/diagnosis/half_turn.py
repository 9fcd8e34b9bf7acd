"""Marks whose azimuth may be half a turn out, since nothing tells which face was read first."""

from collections.abc import Iterator

import numpy as np

from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import Ints


def marks_of_unknown_face(session: Session) -> Iterator[tuple[str, Ints]]:
    """Each such mark, and the pointings whose face was guessed.

    The guess is trusted if, by it, the face never changed on the way between the mark and the sky.
    """
    pointings = session.pointings
    read = np.array([row.horizontal is not None for row in pointings.row]) & ~pointings.rejected
    guessed = read & [not row.face and row.vertical is None for row in pointings.row]
    if not np.any(guessed & (pointings.face < 0)):
        return
    sky = read & pointings.in_sky
    for number, name in enumerate(session.marks):
        mark = read & (pointings.mark == number)
        known = [pointings.setup[each & ~guessed] for each in (mark, sky)]
        both = np.flatnonzero(mark | sky)
        before, after = both[:-1], both[1:]
        turns = (mark[before] != mark[after]) & (pointings.setup[before] == pointings.setup[after])
        changes_face = np.any(turns & (pointings.face[before] != pointings.face[after]))
        if changes_face and not len(np.intersect1d(*known)):
            yield name, both[guessed[both]]
