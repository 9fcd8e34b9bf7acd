"""The normal equations of a book's pointings and priors, and their solution."""

from functools import cached_property

import numpy as np

from meridiana.reduction.adjustment.equations import Equations
from meridiana.reduction.model.priors import Priors
from meridiana.sphere.angles import Bools, Floats, floats
from meridiana.sphere.least_squares import Products, ScaledNormals
from meridiana.sphere.significance import STEADYING, GlobalTest, chi_square_limit

DAMPING = 1e5**-2.0
"""The weight of a standard error of some 30°. It only keeps an unknown with no prior in bounds."""


class Normals:
    """N = AᵀPA + P₀ for the pointings in use. Raises LinAlgError if it is singular.

    Their errors are `scale` times those of the equations: as given, or else the likeliest, if the
    stated ones count as `steadying` observations. `active` marks the unknowns that are estimated,
    and `of_pointings` is AᵀPA for all of them.
    """

    def __init__(
        self,
        equations: Equations,
        priors: Priors,
        scale: float | None = None,
        steadying: float = STEADYING,
    ) -> None:
        self.equations, self.priors, self.state = equations, priors, equations.state
        self.session, self.prediction = equations.session, equations.prediction
        self.used, count = equations.used, len(self.state.vector)
        # The equations whose errors scale, and the rest.
        self._parts = np.array([equations.counted, ~equations.counted]) & self.used[:, None]
        self._of_priors = -priors.departure(self.state) / priors.sigma
        misclosure = equations.whiten(equations.misclosures)
        parts, self._sides = np.zeros((2, count, count)), np.zeros((2, count))
        for rows, columns, design in equations.blocks():
            for k, chosen in enumerate(self._parts[:, rows]):
                part = design[chosen]
                parts[k][columns[:, None], columns] += part.T @ part
                self._sides[k, columns] += misclosure[rows][chosen] @ part
        self.of_pointings, has_prior = floats(parts[0] + parts[1]), np.isfinite(priors.sigma)
        self.observed: Bools = self.of_pointings.diagonal() > DAMPING
        self.active: Bools = (has_prior | (self.of_pointings.diagonal() > 0)) & ~priors.considered
        parts[1] += np.diag(np.where(has_prior, priors.weight, DAMPING))
        self._sides[1] += self._of_priors / priors.sigma
        sets = np.unique(self.session.pointings.own_set[self.used])
        scaled, active = int(self._parts[0].sum() - (sets >= 0).sum()), self.active
        self.system = ScaledNormals(parts[:, active][:, :, active], scaled, any_scale=scale != 1)
        sums = floats([(misclosure[part] ** 2).sum() for part in self._parts])
        sums[1] += self._of_priors @ self._of_priors
        self.misclosure = Products(sums.reshape(2, 1, 1, 1), self._sides[:, None, None, active])
        self._surplus = scaled - int((active & ~has_prior).sum())
        self.scale = scale or float(self.system.deviance(self.misclosure, steadying)[1][0])
        self.freedom = self.system.freedom(self.scale)

    @cached_property
    def covariance(self) -> Floats:
        """Q = N⁻¹ in the units of `State.values`, with zeros for what is not estimated."""
        covariance = np.zeros_like(self.of_pointings)
        covariance[np.ix_(self.active, self.active)] = self.system.covariance(self.scale)
        return covariance

    @cached_property
    def step(self) -> Floats:
        """The correction to the unknowns of the equations: Δx = Q AᵀP w, for the misclosure w."""
        return floats(self.covariance @ (self._sides[0] / self.scale**2 + self._sides[1]))

    def squares(self, scale: float = 1.0) -> float:
        """Ω, the weighted sum of the squared residuals, those of the priors included."""
        return float(self.system.squares(self.misclosure, floats([[scale]]))[0, 0])

    @cached_property
    def global_test(self) -> GlobalTest:
        """Ω against the limit of χ², with the errors of the equations."""
        freedom = max(self._surplus, round(self.system.freedom(1.0)))
        squares, limit = max(self.squares(), 0.0), chi_square_limit(max(freedom, 1))
        return GlobalTest(squares, freedom, limit, squares <= limit)

    def with_mistakes(self, effects: Floats) -> Products:
        """The misclosure with each of some mistakes, of shape (pointings, 2, mistakes, columns).

        A mistake's first column is what its edit adds, and any others are its further unknowns.
        """
        is_first = np.arange(effects.shape[3]) == 0
        effects = effects + self.equations.misclosures[:, :, None, None] * is_first
        columns = self.equations.whiten(effects.reshape(len(effects), 2, -1))
        sides = self.right_sides(columns).reshape(2, *effects.shape[2:], -1)
        parts = (columns.reshape(effects.shape)[part] for part in self._parts)
        squares = floats([np.einsum("nmi,nmj->mij", part, part) for part in parts])
        squares[1, :, 0, 0] += self._of_priors @ self._of_priors
        sides[1, :, 0] += self._of_priors / self.priors.sigma
        return Products(squares, sides[..., self.active])

    def right_sides(self, columns: Floats) -> Floats:
        """Aᵀ times whitened columns, for the equations that scale and for the rest."""
        sides = np.zeros((2, columns.shape[2], len(self.active)))
        for rows, present, design in self.equations.blocks():
            for k, chosen in enumerate(self._parts[:, rows]):
                sides[k][:, present] += columns[rows][chosen].T @ design[chosen]
        return sides
