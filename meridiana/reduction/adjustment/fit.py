"""A solution's residuals and sensitivities, and Baarda's test of each pointing and each prior."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from meridiana.reduction.adjustment.equations import each_times
from meridiana.reduction.adjustment.normals import Normals
from meridiana.reduction.observations.pointings import Session
from meridiana.sphere.angles import Bools, Floats, Ints, floats

TESTABLE = 0.01
"""A smaller redundancy number leaves a reading unchecked, by the usual classes of a network."""


class Fit(Normals):
    """The solution of the pointings in use, with every pointing tested against it.

    Its `state` is that of the equations, until the solver has taken the last step.
    """

    def using(self, rows: Bools, scale: float | None = None) -> "Fit":
        """The solution of those pointings instead, from the same equations."""
        used = in_pairs(self.session.pointings.own_set, rows)
        return Fit(replace(self.equations, used=used), self.priors, scale)

    @cached_property
    def tested(self) -> Bools:
        """The pointings that could take part."""
        return tied(self.session)

    @property
    def outside(self) -> Bools:
        """Those of them that are struck out."""
        return self.tested & ~self.used

    @cached_property
    def sensitivities(self) -> Floats:
        """How far each unknown moves for one unit more in the stated value of each.

        It is Q P₀ for an estimated one. A considered one moves the others by −Q AᵀPA.
        """
        by_considered = np.eye(len(self.covariance)) - self.covariance @ self.of_pointings
        return np.where(self.priors.considered, by_considered, self.covariance * self.priors.weight)

    @cached_property
    def total_covariance(self) -> Floats:
        """The covariance with what the considered unknowns add to it."""
        held = self.priors.considered
        shares = self.sensitivities[:, held] * self.priors.sigma[held]
        return floats(self.covariance + shares @ shares.T)

    @cached_property
    def remaining(self) -> Floats:
        """The residuals in arcseconds (horizontal, vertical)."""
        return floats(self.equations.misclosures - self.equations.effect(self.step))

    @cached_property
    def scales(self) -> Floats:
        """The standard error of each whitened equation: shape (pointings, 2)."""
        return np.where(self.equations.counted, self.scale, 1.0)

    @cached_property
    def residuals(self) -> Floats:
        """The residuals in standard errors, less each visit's estimated error."""
        whitened = self.equations.whiten(self.remaining[:, :, None])
        return floats(self.equations.shared.decorrelated(whitened)[:, :, 0] / self.scales)

    @cached_property
    def variances(self) -> Floats:
        """The covariance of those residuals: shape (pointings, 2, 2).

        The fit is drawn toward a pointing in use. That leaves I − A Q Aᵀ, less what its set and its
        visit absorb, with Baarda's redundancy numbers on the diagonal. To any other, the fit adds
        its own error.
        """
        equations, of_fit = self.equations, np.zeros((len(self.used), 2, 2))
        for rows, columns, design in equations.blocks(singly=True):
            spread = design.reshape(-1, len(columns)) @ self.covariance[np.ix_(columns, columns)]
            of_fit[rows] = spread.reshape(design.shape) @ design.swapaxes(1, 2)
        of_fit /= self.scales[:, :, None] * self.scales[:, None]
        of_fit[self.used] *= -1
        return floats(np.eye(2) + of_fit - equations.set_leverage - equations.shared.absorbed())

    @cached_property
    def pointing_squares(self) -> Floats:
        """Baarda's w² of each pointing, for both its circles at once."""
        steadied = self.variances + TESTABLE**2 * np.eye(2)
        weighted = np.linalg.solve(steadied, self.residuals[:, :, None])[:, :, 0]
        return floats((weighted * self.residuals).sum(axis=1))

    @cached_property
    def prior_squares(self) -> Floats:
        """Baarda's w² of each prior: how far the pointings contradict that stated value."""
        residual = self.step / self.priors.sigma - self._of_priors
        redundancy = 1 - self.covariance.diagonal() * self.priors.weight
        return floats(residual**2 / (redundancy + TESTABLE**2))

    def singly(self, effect: Floats) -> Floats:
        """An effect in standard errors, of each pointing in use apart from its set and visit."""
        return floats(each_times(self.equations.whitener, effect) * self.used[:, None])

    def test_terms(self, effect: Floats) -> tuple[Floats, Floats]:
        """For an effect c on each pointing alone: its weight cᵀR c, and its product cᵀv.

        R is `variances` and v is `residuals`. The multiple of the effect that would best explain
        the residuals is product / weight, and product² / weight is Baarda's test statistic w².
        """
        unit = self.singly(effect)
        weight = np.einsum("ni,nij,nj->n", unit, self.variances, unit)
        return np.maximum(weight, 0), (unit * self.residuals).sum(axis=1)

    def solves(self, kind: str, which: int = 0) -> bool:
        """Whether that unknown has no prior, and so comes from the pointings alone."""
        column = self.state.column(kind, which)
        return bool(self.active[column] and np.isinf(self.priors.sigma[column]))


def tied(session: Session) -> Bools:
    """The pointings in use, less the mark readings that no chain of set-ups joins to the sky."""
    pointings = session.pointings
    used = in_pairs(pointings.own_set, ~pointings.rejected)
    oriented = np.isfinite(session.stated_orientations)
    orienting = used & pointings.in_sky & pointings.read[:, 0] & ~pointings.free[:, 0]
    oriented[pointings.setup[orienting]] = True
    marks = used & ~pointings.in_sky
    while not oriented[pointings.setup[marks]].all():
        known = marks & np.isin(pointings.mark, pointings.mark[marks & oriented[pointings.setup]])
        if oriented[pointings.setup[known]].all():
            return used & (pointings.in_sky | known)
        oriented[pointings.setup[known]] = True
    return used


def in_pairs(sets: Ints, chosen: Bools) -> Bools:
    """Those pointings, less each that is left alone in one of the `sets` with its own unknown."""
    alone = (np.bincount(sets + 1, chosen) == 1) & (np.bincount(sets + 1) > 1)
    return np.where(sets < 0, chosen, chosen & ~alone[sets + 1])
