"""A mistake as an alternative hypothesis: one edit of the book, or one more unknown."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from meridiana.messages import _
from meridiana.reduction.observations.pointings import Session, Unknown
from meridiana.sphere.angles import Floats, Ints
from meridiana.sphere.significance import alpha_among, chi_square_limit

NO_ROWS = np.empty(0, dtype=np.intp)
HORIZONTAL, VERTICAL, TIME = np.eye(3)
"""The offsets of one reading."""

Edit: TypeAlias = Callable[[Session], Session]


@dataclass(frozen=True, eq=False)
class Mistake:
    """What may have gone wrong, and the way to put it right.

    It may `edit` the session, strike out its rows, free unknowns of their priors, add `offsets` as
    new unknowns, or split a set-up into `parts`.
    """

    code: str
    cause: str
    """The mistake in words, where {size} stands for the value found."""
    rows: Ints
    """The pointings concerned; empty for a mistake of the position."""
    edit: Edit | None = None
    effect: Floats | None = None
    """What the edit does to the misclosures, where that is known without a new solution."""
    strikes: bool = False
    frees: tuple[Unknown, ...] = ()
    offsets: tuple[Floats, ...] = ()
    """What a unit of each does to its rows, as in `Pointings.offsets`."""
    parts: tuple[Ints, ...] = ()
    """Rows that each get an orientation of their own. `rows` has the two beside each move."""
    least: float = 0.0
    largest: float = np.inf
    """The sizes that are possible, in its unknown's unit."""
    aspects: tuple[object, ...] = ()
    """What it changes, if it is two mistakes in one, of which either may be enough."""
    places: float = 1
    """Among how many like it this one was picked, for the risk of its test."""
    start: Mapping[Unknown, float] = field(default_factory=dict)
    """Where free unknowns start from, if that is far from where they are."""
    other_name: bool = False
    """It is no mistake, but another name for a target written as `?`."""

    @property
    def key(self) -> frozenset[object]:
        """What identifies it by its effect, so that an explanation reached in two ways is one."""
        if self is NO_MISTAKE:
            return frozenset()
        return frozenset(self.frees or self.aspects or [(self.cause, self.rows.tobytes())])

    @property
    def unknowns(self) -> int:
        """How many sizes it takes from the readings."""
        return len(self.frees) + len(self.offsets) + len(self.parts)

    @property
    def limit(self) -> float:
        """By how much it must lower the deviance to be significant."""
        if self.other_name:
            return 0.0
        freedom = max(len(self.offsets) + len(self.parts), 1)
        return len(self.key) * chi_square_limit(freedom, alpha_among(self.places))

    @property
    def is_linear(self) -> bool:
        """Whether the normal equations can tell its worth, with no new solution."""
        if self.edit:
            return self.effect is not None
        return not self.start and len(self.parts) < 2

    def as_offsets(self, count: int) -> Floats:
        """Offsets of so many pointings that do in the equations what it does, but for `frees`."""
        columns = [(self.rows, offset) for offset in self.offsets]
        if self.strikes:
            columns += product(self.rows[:, None], (HORIZONTAL, VERTICAL))
        columns += [(part, HORIZONTAL) for part in self.parts]
        offsets = np.zeros((count, 3, len(columns)))
        for k, (rows, offset) in enumerate(columns):
            offsets[rows, :, k] = offset
        return offsets

    def mended(self, session: Session) -> Session:
        """The session with this put right."""
        session = self.edit(session) if self.edit else session
        session = session.without(self.rows) if self.strikes else session
        setups, pointings = list(session.setups), session.pointings
        setup = pointings.setup.copy()
        for part in self.parts:
            label = _("from line {line}").format(line=pointings.row[part[0]].line)
            setups.append(replace(setups[setup[part[0]]], label=label, stated_orientation=None))
            setup[part] = len(setups) - 1
        offsets = self.as_offsets(len(pointings)) if self.offsets else pointings.offsets
        pointings = replace(pointings, setup=setup, offsets=offsets)
        free = session.free.union(self.frees)
        return replace(session, pointings=pointings, setups=tuple(setups), free=free)


NO_MISTAKE = Mistake("", "", NO_ROWS)


def changed(rows: Ints, **changes: Callable[[Any], Any]) -> Edit:
    """An edit of some columns of those pointings, each by a function of its present values."""

    def edit(session: Session) -> Session:
        columns = {name: getattr(session.pointings, name).copy() for name in changes}
        for name, change in changes.items():
            columns[name][rows] = change(columns[name][rows])
        return replace(session, pointings=replace(session.pointings, **columns))

    return edit
