"""Pointings that could be made, and the groups in which they are taken or left."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meridiana.sphere.angles import Bools, Floats, Ints, Number
from meridiana.sphere.arrays import Arrays


@dataclass(frozen=True)
class Passages(Arrays):
    """Targets at instants, in degrees and without refraction.

    `which` is each target's index in the night sky. Hour angles are positive to the west, and
    azimuths run clockwise from north.
    """

    which: Ints
    instant: Floats
    hour_angle: Floats
    declination: Floats
    azimuth: Floats
    zenith_distance: Floats
    semidiameter: Floats


@dataclass(frozen=True)
class Candidates(Passages):
    """Passages in groups, each scheduled whole or not at all: a visit, a pair, a series.

    A group's rows stand together, and groups are numbered from 0.
    """

    method: NDArray[Any]
    group: Ints
    set: Ints
    """Within the group; -1 for the one set that all of the method's groups share."""
    face: Floats
    """+1 for face left, and −1 for face right."""
    blocks: Bools
    """Nothing else can be observed between this group's first pointing and its last."""
    any_time: Bools
    """The group is a visit: its moment is only a guide, and it has both faces."""
    gives_azimuth: Bools
    """The method can turn this pointing into an azimuth."""
    strong: Bools
    """The geometry is good enough for a program; weaker groups are only listed."""

    @property
    def count(self) -> int:
        """The number of groups."""
        return int(self.group[-1]) + 1 if len(self) else 0

    @property
    def firsts(self) -> Ints:
        """The first row of each group."""
        return np.flatnonzero(np.diff(self.group, prepend=-1))

    @property
    def lasts(self) -> Ints:
        """The last row of each group."""
        return np.flatnonzero(np.diff(self.group, append=self.count))

    @property
    def none(self) -> "Candidates":
        """The same columns, with no rows."""
        return self.take(np.zeros(len(self), dtype=bool))

    def where_all(self, allowed: Bools) -> "Candidates":
        """The groups in which every row is allowed."""
        refused = np.bincount(self.group, ~allowed, self.count) > 0
        return self.groups(~refused)

    def groups(self, chosen: Bools) -> "Candidates":
        """The groups that are `chosen`, numbered anew from 0."""
        rows = chosen[self.group]
        return replace(self.take(rows), group=(np.cumsum(chosen) - 1)[self.group[rows]])

    def in_both_faces(self) -> "Candidates":
        """Each group twice: as it is, and with every face reversed."""
        return together([self, replace(self, face=-self.face)])


def grouped(
    columns: list[Passages],
    faces: Sequence[Number] | None = None,
    sets: list[int] | None = None,
    *,
    blocks: bool = True,
    strong: Bools | bool = True,
    any_time: bool = False,
    gives_azimuth: bool = True,
) -> Candidates:
    """Candidates whose k-th group holds the k-th passage of each of `columns`.

    `faces` and `sets` have an item for each column; by default all are face left and one set.
    """
    count, width = len(columns[0]), len(columns)
    rows = Passages.joined(columns).take(np.arange(count * width).reshape(width, count).T.ravel())
    face = np.stack([np.broadcast_to(f, count) for f in faces or [1.0] * width], axis=1)
    return Candidates(
        **vars(rows),
        method=np.full(count * width, ""),
        group=np.repeat(np.arange(count), width),
        set=np.tile(sets or [0] * width, count),
        face=face.ravel().astype(float),
        blocks=np.full(count * width, blocks),
        any_time=np.full(count * width, any_time),
        gives_azimuth=np.full(count * width, gives_azimuth),
        strong=np.repeat(np.broadcast_to(strong, count), width),
    )


def together(parts: list[Candidates]) -> Candidates:
    """The candidates of all the parts, with their groups numbered on from part to part."""
    if len(parts) == 1:
        return parts[0]
    offsets = np.cumsum([0, *(part.count for part in parts)]).tolist()
    return Candidates.joined(
        [
            replace(part, group=part.group + offset)
            for part, offset in zip(parts, offsets, strict=False)
        ]
    )
