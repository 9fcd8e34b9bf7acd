"""A *visit* is one target, found once and pointed at several times.

Its pointings share an error on each circle, of the air and of the graduation, which repeating does
not reduce. The planner, the simulator and the adjustment all take it from here.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meridiana.sphere.angles import Bools, Floats, Ints, cos, floats

VISIT_ARCSEC = 0.5
"""The standard error that a visit's pointings share, on the sky, beside each pointing's own."""

_LONGEST_PAUSE_S = 600.0  # after that the target has to be found again, through other air


def visit_arcsec(setting_arcsec: Floats, zenith_distance: Floats) -> Floats:
    """What a visit shares on each circle, with the compensator's setting accuracies.

    Both have shape (pointings, 2). An error across the line of sight moves it by cos z times that.
    """
    on_sky = np.stack([cos(zenith_distance), np.ones(len(zenith_distance))], axis=1)
    return floats(np.hypot(VISIT_ARCSEC, setting_arcsec * np.nan_to_num(on_sky)))


def number_visits(as_before: Bools, instant: Floats) -> Ints:
    """The visit of each pointing, as the index of its first pointing; -1 for one that is alone.

    The pointings are in the order taken. `as_before` is true where the target, the set and the
    set-up are those of the pointing before.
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
    """The visit of each pointing; -1 for a pointing in none."""
    axes: Floats
    """U: what the shared error of each circle does to each equation. Shape (pointings, 2, 2)."""

    def take(self, rows: Ints) -> "SharedErrors":
        """The shared errors of those pointings alone."""
        return SharedErrors(self.visit[rows], self.axes[rows])

    @cached_property
    def any(self) -> bool:
        """Whether any pointing belongs to a visit."""
        return bool(self.visit.max(initial=-1) >= 0)

    def decorrelated(self, equations: Floats) -> Floats:
        """The equations times (I + U Uᵀ)^−½, which makes them independent and of unit weight.

        Applied twice, it multiplies them by the weight matrix.
        """
        if not self.any:
            return equations
        rows, _starts, visits = self._grouping
        result = equations.copy()
        result[rows] += self.axes[rows] @ (self._root @ self.sums(equations))[visits]
        return result

    def sums(self, equations: Floats) -> Floats:
        """Uᵀ times the equations, for each visit: shape (visits, 2, columns)."""
        rows, starts, _visits = self._grouping
        return floats(np.add.reduceat(self.axes[rows].swapaxes(1, 2) @ equations[rows], starts))

    def absorbed(self) -> Floats:
        """Each pointing's diagonal block of I less the weight matrix: shape (pointings, 2, 2).

        It is U (I + UᵀU)⁻¹ Uᵀ: the part of a pointing's error that is taken for its visit's.
        """
        result = np.zeros_like(self.axes)
        if self.any:
            rows, _starts, visits = self._grouping
            inverse = np.linalg.inv(np.eye(2) + self.sums(self.axes))
            result[rows] = self.axes[rows] @ inverse[visits] @ self.axes[rows].swapaxes(1, 2)
        return result

    @cached_property
    def _grouping(self) -> tuple[Ints, Ints, Ints]:
        """The pointings sorted by visit, the start of each visit among them, and their visits."""
        rows = np.flatnonzero(self.visit >= 0)
        rows = rows[np.argsort(self.visit[rows], kind="stable")]
        new = np.diff(self.visit[rows], prepend=-1) != 0
        return rows, np.flatnonzero(new), np.cumsum(new) - 1

    @cached_property
    def _root(self) -> Floats:
        """M for the power −½: an eigenvalue λ of UᵀU gives M the eigenvalue (1/√(1+λ) − 1) / λ."""
        eigenvalues, eigenvectors = np.linalg.eigh(self.sums(self.axes))
        root = np.sqrt(1 + eigenvalues)
        return floats(-eigenvectors / (root * (1 + root))[:, None] @ eigenvectors.swapaxes(1, 2))
