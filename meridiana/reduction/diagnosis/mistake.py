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
# They are empirical: a lower cost finds smaller mistakes, and raises more false alarms.
USUAL = 14.0
"""Odds of about 1 in 1,000. An unknown that is set free costs ln (size / sigma)² more, which
makes 17 in all where it barely shows."""
SLIP, COMMON, RARE = 10.0, 11.0, 24.0
"""Odds of about 1 in 150, 1 in 250 and 1 in 160,000."""
RIVAL = 9.0
"""An explanation that scores within this of the best is its rival: 3², or odds of 1 in 90."""

FEW_SLIPS = 6
"""Up to so many rejected pointings are judged together; the work grows fast with their number."""
NO_ROWS = np.empty(0, dtype=np.intp)

_FEW_CHANCES = 20  # places for a mistake that USUAL allows for; with more, chance fits are likelier

Edit: TypeAlias = Callable[[Session], Session]
Size: TypeAlias = tuple[Unknown, Unknown | None]
"""The two unknowns whose difference is a mistake's size; None stands for the stated value."""


@dataclass(frozen=True, eq=False)
class Mistake:
    """One hypothesis of what went wrong, with its cost and the way to put it right.

    It may `edit` the session, reject its rows, free unknowns of their priors, add `offsets` as new
    unknowns, or split a set-up into `parts`.
    """

    code: str
    cause: str
    """The mistake in words, where {size} stands for the value found."""
    rows: Ints
    """The pointings concerned; empty for a mistake of the position."""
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
    """The size at which it is hardly credible, in its unknown's unit."""
    start: Mapping[Unknown, float] = field(default_factory=dict)
    """Where free unknowns start from, if that is far from where they are."""
    alternative: bool = False
    """It is no mistake, but another name for a target written as `?`."""

    @property
    def key(self) -> frozenset[object]:
        """What identifies it by its effect, so that an explanation reached in two ways is one."""
        if self.rejects:
            return frozenset(self.rows.tolist())
        return frozenset(self.frees or [(self.cause, self.rows.tobytes())])

    @property
    def count(self) -> int:
        """How many mistakes it stands for: each rejected pointing is one."""
        return len(self.rows) if self.rejects else 1

    def is_like(self, other: "Mistake") -> bool:
        """Whether the other has the same code and the same pointings."""
        return self.code == other.code and np.array_equal(self.rows, other.rows)

    def one_by_one(self) -> list["Mistake"]:
        """A mistake for each of a few rejections, so that each can be doubted; else itself."""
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
            setups.append(replace(setups[before], label=label, stated_orientation=None))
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
    """The cost of a mistake that could have been made in so many places.

    The more places are tried, the likelier is a fit by chance. So past n₀ places the cost grows by
    2 ln (n / n₀), as in Bonferroni's correction.
    """
    return USUAL + 2 * float(np.log(max(1, chances / _FEW_CHANCES)))


def slip_cost(pointings: int) -> float:
    """The cost of one wrong reading among so many pointings. It is the commonest mistake."""
    return cost_among(pointings) - USUAL + SLIP


def restarted(session: Session, state: State, start: Mapping[Unknown, float]) -> State:
    """A state to start a mended session from: the stated values, but for what is being solved."""
    kept = {
        unknown: state.value(unknown)
        for unknown in session.free
        if unknown[0] in ("latitude", "longitude", "clock")
    }
    return replace(
        State.starting(session).with_unknowns(kept | dict(start)),
        time_residual_s=state.time_residual_s,
    )
