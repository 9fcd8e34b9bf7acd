"""A *visit* is one target, found once and pointed at several times.

Its pointings share an error on each circle, of the air and of the graduation, which repeating does
not reduce. The planner, the simulator and the adjustment all take it from here.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meridiana.sphere.angles import Bools, Floats, Ints, floats

VISIT_ARCSEC = 0.5
"""The standard error that is shared, on the sky, beside each pointing's own."""

_LONGEST_PAUSE_S = 600.0  # after that the target has to be found again, through other air


def number_visits(as_before: Bools, instant: Floats) -> Ints:
    """For pointings in the order taken, the place of each one's first; -1 for one that is alone.

    `as_before` is true where the target, the set and the set-up are those of the pointing before.
    """
    goes_on = as_before & (np.abs(np.diff(instant, prepend=np.inf)) <= _LONGEST_PAUSE_S)
    first = np.maximum.accumulate(np.where(goes_on, 0, np.arange(len(instant))))
    return np.where(goes_on | np.append(goes_on[1:], False), first, -1)


@dataclass(frozen=True)
class SharedErrors:
    """Whitened equations whose covariance is I + U Uᵀ within each visit.

    Any power of that is I + U M Uᵀ with M only 2 × 2 (Woodbury's identity), so that the visits
    need no unknowns of their own. Equations have the shape (pointings, 2, columns).
    """

    visit: Ints
    """-1 for a pointing in none."""
    axes: Floats
    """U: what the shared error of each circle does to each equation. Shape (pointings, 2, 2)."""

    def take(self, rows: Ints) -> "SharedErrors":
        return SharedErrors(self.visit[rows], self.axes[rows])

    @cached_property
    def any(self) -> bool:
        return bool(self.visit.max(initial=-1) >= 0)

    def decorrelated(self, equations: Floats) -> Floats:
        """Independent and of unit weight. Done twice, it gives the weight matrix times them."""
        if not self.any:
            return equations
        rows, _starts, own = self._grouping
        result = equations.copy()
        result[rows] += self.axes[rows] @ (self._root @ self.sums(equations))[own]
        return result

    def sums(self, equations: Floats) -> Floats:
        """Uᵀ times the equations, for each visit: shape (visits, 2, columns)."""
        rows, starts, _own = self._grouping
        return floats(np.add.reduceat(self.axes[rows].swapaxes(1, 2) @ equations[rows], starts))

    def absorbed(self) -> Floats:
        """What the weight matrix lacks of the identity, for each pointing: (pointings, 2, 2)."""
        result = np.zeros_like(self.axes)
        if self.any:
            rows, _starts, own = self._grouping
            inverse = np.linalg.inv(np.eye(2) + self.sums(self.axes))
            result[rows] = self.axes[rows] @ inverse[own] @ self.axes[rows].swapaxes(1, 2)
        return result

    @cached_property
    def _grouping(self) -> tuple[Ints, Ints, Ints]:
        """The pointings by visit, where each visit starts among them, and which each is of."""
        rows = np.flatnonzero(self.visit >= 0)
        rows = rows[np.argsort(self.visit[rows], kind="stable")]
        new = np.diff(self.visit[rows], prepend=-1) != 0
        return rows, np.flatnonzero(new), np.cumsum(new) - 1

    @cached_property
    def _root(self) -> Floats:
        """M for the power −½."""
        sizes, turns = np.linalg.eigh(self.sums(self.axes))
        root = np.sqrt(1 + sizes)
        return floats(-turns / (root * (1 + root))[:, None] @ turns.swapaxes(1, 2))
