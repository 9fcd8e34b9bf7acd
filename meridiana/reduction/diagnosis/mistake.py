"""A mistake: an edit of the book, or one more free unknown, with a cost."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from meridiana.messages import _
from meridiana.reduction.adjustment.state import State
from meridiana.reduction.observations.pointings import Offset, Session, Unknown
from meridiana.sphere.angles import Floats, Ints

# Costs are in the units of a weighted sum of squares: −2 ln of the odds of making the mistake.
USUAL = 14.0
"""An unknown that is set free costs ln (size / sigma)² more: 17 in all, where it barely shows."""
SLIP, COMMON, RARE = 10.0, 11.0, 24.0
RIVAL = 9.0
"""An explanation that scores within this of the best is its rival."""

FEW_SLIPS = 6
NO_ROWS = np.empty(0, dtype=np.intp)

_FEW_CHANCES = 20

Edit: TypeAlias = Callable[[Session], Session]
Size: TypeAlias = tuple[Unknown, Unknown | None]
"""An unknown, less another or else less its stated value."""


@dataclass(frozen=True, eq=False)
class Mistake:
    code: str
    cause: str
    """In words. {size} stands for the value found."""
    rows: Ints
    """Empty for a mistake of the keys."""
    cost: float = USUAL
    edit: Edit | None = None
    effect: Floats | None = None
    """What the edit does to the misclosures, where that is known without a new solution."""
    rejects: bool = False
    frees: tuple[Unknown, ...] = ()
    offsets: tuple[Offset, ...] = ()
    parts: tuple[Ints, ...] = ()
    """Rows that each get an orientation of their own."""
    largest: float = np.inf
    """A size at which it is hardly credible."""
    start: Mapping[Unknown, float] = field(default_factory=dict)
    """Where free unknowns start from, if that is far from where they are."""
    alternative: bool = False
    """No mistake, but another reading of what the book leaves open."""

    @property
    def key(self) -> frozenset[object]:
        """What it does, so that two ways to one explanation meet."""
        if self.rejects:
            return frozenset(self.rows.tolist())
        return frozenset(self.frees or [(self.cause, self.rows.tobytes())])

    @property
    def count(self) -> int:
        """Each pointing that it rejects is a mistake of its own."""
        return len(self.rows) if self.rejects else 1

    def is_like(self, other: "Mistake") -> bool:
        return self.code == other.code and np.array_equal(self.rows, other.rows)

    def one_by_one(self) -> list["Mistake"]:
        """A few rejections as several mistakes, so that each can be doubted by itself."""
        if not 1 < self.count <= FEW_SLIPS:
            return [self]
        return [replace(self, rows=row) for row in self.rows[:, None]]

    @property
    def is_linear(self) -> bool:
        """Whether its score follows from the normal equations."""
        if self.edit:
            return self.effect is not None
        return not self.start and len(self.parts) < 2 and self.count <= FEW_SLIPS

    def mended(self, session: Session) -> tuple[Session, list[Size]]:
        """The session with this put right, and the sizes that its solution will give."""
        session = self.edit(session) if self.edit else session
        sizes: list[Size] = [(unknown, None) for unknown in self.frees]
        sizes += [(("offset", len(session.offsets) + k), None) for k in range(len(self.offsets))]
        setups, setup = list(session.setups), session.pointings.setup.copy()
        for part in self.parts:
            before = int(setup[part[0]])
            sizes.append((("orientation", len(setups)), ("orientation", before)))
            setup[part] = len(setups)
            label = _("from line {line}").format(line=session.pointings.row[part[0]].line)
            setups.append(replace(setups[before], label=label, held=None))
        rejected = session.pointings.rejected.copy()
        rejected[self.rows] |= self.rejects
        return replace(
            session,
            pointings=replace(session.pointings, setup=setup, rejected=rejected),
            setups=tuple(setups),
            free=session.free | set(self.frees),
            offsets=session.offsets + self.offsets,
        ), sizes


def changed(rows: Ints, **changes: Callable[[Any], Any]) -> Edit:
    """An edit of some columns of those pointings, each by a function of its present values."""

    def edit(session: Session) -> Session:
        columns = {name: getattr(session.pointings, name).copy() for name in changes}
        for name, change in changes.items():
            columns[name][rows] = change(columns[name][rows])
        return replace(session, pointings=replace(session.pointings, **columns))

    return edit


def cost_among(chances: int) -> float:
    """Of a mistake that could have been made in so many places, and so may be seen by chance."""
    return USUAL + 2 * float(np.log(max(1, chances / _FEW_CHANCES)))


def slip_cost(pointings: int) -> float:
    """Of one wrong reading, the commonest mistake: real books have one in a hundred or so."""
    return cost_among(pointings) - USUAL + SLIP


def restarted(session: Session, state: State, start: Mapping[Unknown, float]) -> State:
    """For a mended session: its stated values, but for what is free or has no prior."""
    kept = {u: state.value(u) for u in session.free if u[0] in ("latitude", "longitude", "clock")}
    return replace(
        State.starting(session).with_unknowns(kept | dict(start)),
        time_residual_s=state.time_residual_s,
    )
