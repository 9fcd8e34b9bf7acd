"""The normal equations, solved at once for every scale of the pointings' errors.

The pointings may scatter more than stated, while the priors stay as they are. With the pointings'
errors times s, the normal matrix is N₁/s² + N₀. One generalised eigendecomposition makes both
parts diagonal, so that each s then costs only a division.

The *misfit* is −2 ln of the likelihood, with the unknowns integrated out (restricted maximum
likelihood): the weighted sum of squares, and what it costs to widen the errors by s.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from meridiana.reduction.adjustment.equations import Equations
from meridiana.reduction.adjustment.priors import Priors
from meridiana.reduction.adjustment.state import State
from meridiana.sphere.angles import Bools, Floats, floats

WIDEST_SCALE = 3e5
"""It widens an error of 2″ to nearly 180°, past which no reading can be wrong."""

SCALES = np.geomspace(1, WIDEST_SCALE, 45)
"""Trial scales, each a third more than the last."""

# The weight of a standard error of some 30°: it only keeps an unknown with no prior in bounds.
_DAMPING = 1e5**-2.0

# The search for the best scale. Each narrowing is twelvefold, so four find it to about 0.05 %.
_NARROWINGS, _TRIAL_SCALES = 4, 25


@dataclass(frozen=True)
class Column:
    """A whitened column: over the pointings' equations, and over the priors."""

    pointings: Floats
    priors: Floats


class Normals:
    """The normal equations of the pointings and the priors. Raises LinAlgError if singular.

    Without `any_scale` they are valid at a scale of 1 alone. `active` marks the unknowns that have
    a prior or a pointing, and `observed` those that the pointings bear on.
    """

    def __init__(
        self, equations: Equations, priors: Priors, state: State, *, any_scale: bool = True
    ) -> None:
        self.equations, self._prior_root = equations, 1 / priors.sigma
        self._scaled = equations.counted & equations.used[:, None]
        parts = np.zeros((2, equations.count, equations.count))
        for rows, columns, design in equations.blocks():
            for part, chosen in zip(parts, (self._scaled[rows], ~self._scaled[rows]), strict=True):
                part[np.ix_(columns, columns)] += design[chosen].T @ design[chosen]
        has_prior = np.isfinite(priors.sigma)
        self.active: Bools = has_prior | (parts[0].diagonal() + parts[1].diagonal() > 0)
        self.observed: Bools = parts[0].diagonal() + parts[1].diagonal() > _DAMPING
        parts[1] += np.diag(np.where(has_prior, priors.weight, _DAMPING))

        parts = np.ascontiguousarray(parts[:, self.active][:, :, self.active])
        norms = np.sqrt(parts[0].diagonal() + parts[1].diagonal())
        parts /= np.outer(norms, norms)
        cholesky = np.linalg.cholesky(parts[0] + parts[1])
        inverse = np.linalg.inv(cholesky)
        basis, self._diagonals = inverse.T, np.full((2, len(norms)), 0.5)
        if any_scale:
            basis = basis @ np.linalg.eigh(inverse @ parts[1] @ inverse.T)[1]
            self._diagonals = np.maximum(((parts @ basis) * basis).sum(axis=1), 0)
        self._basis = np.zeros((equations.count, len(norms)))
        self._basis[self.active] = basis / norms[:, None]

        self.misclosure = Column(equations.misclosure, -priors.departure(state) / priors.sigma)
        self._of_misclosure = self._products(
            [self.misclosure], [self._right_sides(self.misclosure)]
        )
        in_sets = equations.used & (equations.sets >= 0)
        first = np.unique(equations.sets[in_sets], return_index=True)[1]
        self._count = self._scaled.sum() - len(first)
        self._constant = np.log(equations.set_weight[in_sets][first]).sum() + 2 * float(
            np.log(cholesky.diagonal() * norms).sum() + np.log(priors.sigma[has_prior]).sum()
        )

    def misfit(self, scales: Floats) -> Floats:
        """The misfit at each scale: the weighted sum of squares, plus `widening`."""
        return floats(self.reduced(scales)[:, 0, 0] + self.widening(scales))

    def widening(self, scales: Floats) -> Floats:
        """The part of the misfit that is not the sum of squares, at each scale s.

        It is 2 n ln s + ln det N + a constant, for the n equations whose errors scale.
        """
        log_determinant = np.log(self._diagonal_at(scales)).sum(axis=1)
        return floats(2 * self._count * np.log(scales) + log_determinant + self._constant)

    def reduced(self, scales: Floats, *others: Column) -> Floats:
        """The weighted products of the misclosure and `others`, with the unknowns eliminated.

        For two columns a and b it is aᵀPb − aᵀPA N⁻¹ AᵀPb. The shape is (scales, columns, columns),
        and [:, 0, 0] is the weighted sum of squared residuals.
        """
        products, right_sides = self._of_misclosure
        if others:
            products, right_sides = self._products(
                [self.misclosure, *others], [right_sides[:, 0], *map(self._right_sides, others)]
            )
        weights = scales[:, None, None] ** -2.0
        right_sides = right_sides[0] * weights + right_sides[1]
        solved = right_sides / self._diagonal_at(scales)[:, None, :]
        absorbed = solved @ right_sides.swapaxes(1, 2)
        return floats(products[0] * weights + products[1] - absorbed)

    def best_scale(
        self, cost: Callable[[Floats], Floats | float], least: float = 1.0
    ) -> tuple[float, float]:
        """The scale at which the misfit and the `cost` of that scale are least, and their sum."""
        low, high = np.log([least, WIDEST_SCALE])
        for _narrowing in range(_NARROWINGS):
            scales = np.exp(np.linspace(low, high, _TRIAL_SCALES))
            k = int((total := self.misfit(scales) + cost(scales)).argmin())
            low, high = np.log(scales[[max(k - 1, 0), min(k + 1, _TRIAL_SCALES - 1)]])
        return float(scales[k]), float(total[k])

    def step(self, scale: float) -> Floats:
        """The correction to the unknowns at that scale: Δx = N⁻¹ AᵀP w, for the misclosure w."""
        right_side = self._of_misclosure[1][0, 0] / scale**2 + self._of_misclosure[1][1, 0]
        return floats(self._basis @ (right_side / self._diagonal_at(floats([scale]))[0]))

    def covariance(self, scale: float) -> Floats:
        """The covariance N⁻¹ of the unknowns at that scale."""
        return floats(self._basis / self._diagonal_at(floats([scale])) @ self._basis.T)

    def _diagonal_at(self, scales: Floats) -> Floats:
        """The normal matrix's diagonal at each scale, in the basis that makes it diagonal."""
        return floats(self._diagonals[0] / scales[:, None] ** 2 + self._diagonals[1])

    def _products(self, columns: list[Column], right_sides: list[Floats]) -> tuple[Floats, Floats]:
        """The columns' products with each other, and their right-hand sides stacked.

        Each has first the part that scales, and then the rest.
        """
        flat = floats([column.pointings.ravel() for column in columns])
        priors = floats([column.priors for column in columns])
        scaled = flat * self._scaled.ravel()
        rest = flat - scaled
        products = floats([scaled @ scaled.T, rest @ rest.T + priors @ priors.T])
        return products, np.stack(right_sides, axis=1)

    def _right_sides(self, column: Column) -> Floats:
        """AᵀP times a column, in the diagonal basis: the part that scales, then the rest."""
        scaled = column.pointings * self._scaled
        sides = np.zeros((2, self.equations.count))
        for side, part in zip(sides, (scaled, column.pointings - scaled), strict=True):
            side += self.equations.right_side(part) if part.any() else 0
        sides[1] += column.priors * self._prior_root
        return floats(sides @ self._basis)
