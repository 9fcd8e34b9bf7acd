"""The normal equations of a book's pointings and priors."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from meridiana.reduction.adjustment.equations import Equations
from meridiana.reduction.model.priors import Priors
from meridiana.reduction.model.state import State
from meridiana.sphere.angles import Bools, Floats, floats
from meridiana.sphere.least_squares import Products, ScaledNormals
from meridiana.sphere.significance import GlobalTest, chi_square_limit

DAMPING = 1e5**-2.0
"""The weight of a standard error of some 30°. It only keeps an unknown with no prior in bounds."""


class Normals:
    """N = AᵀPA + P₀, at any scale of the pointings' errors. Raises LinAlgError if it is singular.

    `active` marks the unknowns that are estimated, and `of_pointings` is AᵀPA for all of them.
    """

    def __init__(
        self, equations: Equations, priors: Priors, state: State, *, any_scale: bool = True
    ) -> None:
        self.equations, self.priors = equations, priors
        self._scaled = equations.counted & equations.used[:, None]
        self._of_priors = -priors.departure(state) / priors.sigma
        misclosure = equations.whiten(equations.misclosures)
        parts = np.zeros((2, equations.count, equations.count))
        sides = np.zeros((2, equations.count))
        for rows, columns, design in equations.blocks():
            for k, chosen in enumerate((self._scaled[rows], ~self._scaled[rows])):
                part = design[chosen]
                parts[k][columns[:, None], columns] += part.T @ part
                sides[k, columns] += misclosure[rows][chosen] @ part
        self.of_pointings = floats(parts[0] + parts[1])
        has_prior = np.isfinite(priors.sigma)
        self.active: Bools = (has_prior | (self.of_pointings.diagonal() > 0)) & ~priors.considered
        parts[1] += np.diag(np.where(has_prior, priors.weight, DAMPING))
        sides[1] += self._of_priors / priors.sigma
        sets = np.unique(equations.sets[equations.used & (equations.sets >= 0)])
        count, active = int(self._scaled.sum()) - len(sets), self.active
        self.system = ScaledNormals(parts[:, active][:, :, active], count, any_scale=any_scale)
        rest = np.append(misclosure[~self._scaled], self._of_priors)
        sums = floats([(misclosure[self._scaled] ** 2).sum(), rest @ rest])
        self.misclosure = Products(sums.reshape(2, 1, 1, 1), sides[:, None, None, active])
        self._sides = sides
        self._surplus = count - int((self.active & ~has_prior).sum())

    @cached_property
    def observed(self) -> Bools:
        """The unknowns that the pointings bear on."""
        return self.of_pointings.diagonal() > DAMPING

    def covariance(self, scale: float = 1.0) -> Floats:
        """N⁻¹, with zeros for the unknowns that are not estimated."""
        covariance = np.zeros((self.equations.count,) * 2)
        covariance[np.ix_(self.active, self.active)] = self.system.covariance(scale)
        return covariance

    def step(self, scale: float = 1.0) -> Floats:
        """The correction to the unknowns: Δx = N⁻¹ AᵀP w, for the misclosure w."""
        return floats(self.covariance(scale) @ (self._sides[0] / scale**2 + self._sides[1]))

    def squares(self, scale: float = 1.0) -> float:
        """Ω, the weighted sum of the squared residuals, those of the priors included."""
        return float(self.system.squares(self.misclosure, floats([[scale]]))[0, 0])

    @cached_property
    def global_test(self) -> GlobalTest:
        """Ω against the limit of χ², with the errors as they stand."""
        freedom = max(self._surplus, round(self.system.freedom(1.0)))
        squares, limit = max(self.squares(), 0.0), chi_square_limit(max(freedom, 1))
        return GlobalTest(squares, freedom, limit, squares <= limit)

    def scatter(self, steadying: float) -> float:
        """The likeliest scale of the errors, if the stated ones count as so many observations."""
        return float(self.system.deviance(self.misclosure, steadying)[1][0])

    def edited(self, effects: Floats) -> Products:
        """The misclosure after each of some edits, which add `effects` (pointings, 2, edits)."""
        columns = self.equations.whiten(self.equations.misclosures[:, :, None] + effects)
        of_priors = np.repeat(self._of_priors[:, None], effects.shape[2], axis=1)
        parts, sides = self._parts(columns, of_priors)
        squares = floats([(part**2).sum(axis=0) for part in parts])
        return Products(squares[:, :, None, None], sides[:, :, None])

    def extended(self, effects: Sequence[Floats], freed: Sequence[int]) -> Products:
        """The misclosure with further unknowns: one for each effect, and each freed prior."""
        own, count = self.equations.misclosures, self.equations.count
        columns = np.stack([own, *effects, *[0 * own] * len(freed)], axis=2)
        of_priors = np.column_stack(
            [self._of_priors, np.zeros((count, len(effects))), np.eye(count)[:, list(freed)]]
        )
        parts, sides = self._parts(self.equations.whiten(columns), of_priors)
        return Products(floats([part.T @ part for part in parts])[:, None], sides[:, None])

    def _parts(self, columns: Floats, of_priors: Floats) -> tuple[list[Floats], Floats]:
        """The rows of whitened columns that scale, and the rest; and AᵀP times each."""
        sides = np.zeros((2, columns.shape[2], self.equations.count))
        for rows, present, design in self.equations.blocks():
            for k, chosen in enumerate((self._scaled[rows], ~self._scaled[rows])):
                sides[k][:, present] += columns[rows][chosen].T @ design[chosen]
        sides[1] += of_priors.T / self.priors.sigma
        parts = [columns[self._scaled], np.concatenate([columns[~self._scaled], of_priors])]
        return parts, sides[:, :, self.active]
