"""The normal equations, solved at once for every scale of the pointings' errors.

The pointings may scatter more than stated, while the priors stay as they are. With the pointings'
errors times s, the normal matrix is N₁/s² + N₀. One generalised eigendecomposition makes both
parts diagonal, so that each s then costs a division (Golub and Van Loan, Matrix Computations).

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
SCALES = np.geomspace(1, WIDEST_SCALE, 45)

_DAMPING = 1e5**-2.0  # some 30°: it only keeps an unknown with no prior from running away


@dataclass(frozen=True)
class Column:
    """A whitened column: over the pointings' equations, and over the priors."""

    pointings: Floats
    priors: Floats


class Normals:
    """Without `any_scale` they hold at a scale of 1 alone. Raises LinAlgError if singular."""

    def __init__(
        self, equations: Equations, priors: Priors, state: State, *, any_scale: bool = True
    ) -> None:
        self.equations, self._prior_root = equations, 1 / priors.sigma
        self._scaled = equations.counted & equations.used[:, None]
        parts = np.zeros((2, equations.count, equations.count))
        for rows, columns, design in equations.blocks():
            for part, chosen in zip(parts, (self._scaled[rows], ~self._scaled[rows]), strict=True):
                part[np.ix_(columns, columns)] += design[chosen].T @ design[chosen]
        known = np.isfinite(priors.sigma)
        self.active: Bools = known | (parts[0].diagonal() + parts[1].diagonal() > 0)
        self.observed: Bools = parts[0].diagonal() + parts[1].diagonal() > _DAMPING
        parts[1] += np.diag(np.where(known, priors.weight, _DAMPING))

        parts = np.ascontiguousarray(parts[:, self.active][:, :, self.active])
        size = np.sqrt(parts[0].diagonal() + parts[1].diagonal())
        parts /= np.outer(size, size)
        root = np.linalg.cholesky(parts[0] + parts[1])
        inverse = np.linalg.inv(root)
        basis, self._diagonals = inverse.T, np.full((2, len(size)), 0.5)
        if any_scale:
            basis = basis @ np.linalg.eigh(inverse @ parts[1] @ inverse.T)[1]
            self._diagonals = np.maximum(((parts @ basis) * basis).sum(axis=1), 0)
        self._basis = np.zeros((equations.count, len(size)))
        self._basis[self.active] = basis / size[:, None]

        self.misclosure = Column(equations.misclosure, -priors.departure(state) / priors.sigma)
        self._own = self._products([self.misclosure], [self._reach(self.misclosure)])
        in_sets = equations.used & (equations.sets >= 0)
        first = np.unique(equations.sets[in_sets], return_index=True)[1]
        self._count = self._scaled.sum() - len(first)
        self._constant = np.log(equations.set_weight[in_sets][first]).sum() + 2 * float(
            np.log(root.diagonal() * size).sum() + np.log(priors.sigma[known]).sum()
        )

    def misfit(self, scales: Floats) -> Floats:
        return floats(self.reduced(scales)[:, 0, 0] + self.widening(scales))

    def widening(self, scales: Floats) -> Floats:
        """The part of the misfit that is not the sum of squares."""
        volume = np.log(self._stiffness(scales)).sum(axis=1)
        return floats(2 * self._count * np.log(scales) + volume + self._constant)

    def reduced(self, scales: Floats, *others: Column) -> Floats:
        """The weighted products of what no unknown can take up, of the misclosure and `others`.

        Of shape (scales, columns, columns), so that [:, 0, 0] is the sum of squares.
        """
        own, reach = self._own
        if others:
            own, reach = self._products(
                [self.misclosure, *others], [reach[:, 0], *map(self._reach, others)]
            )
        weights = scales[:, None, None] ** -2.0
        reach = reach[0] * weights + reach[1]
        taken = (reach / self._stiffness(scales)[:, None, :]) @ reach.swapaxes(1, 2)
        return floats(own[0] * weights + own[1] - taken)

    def best_scale(
        self, cost: Callable[[Floats], Floats | float], least: float = 1.0
    ) -> tuple[float, float]:
        """The scale at which the misfit and the `cost` of that scale are least, and their sum."""
        low, high = np.log([least, WIDEST_SCALE])
        for _narrowing in range(4):
            scales = np.exp(np.linspace(low, high, 25))
            k = int((total := self.misfit(scales) + cost(scales)).argmin())
            low, high = np.log(scales[[max(k - 1, 0), min(k + 1, 24)]])
        return float(scales[k]), float(total[k])

    def step(self, scale: float) -> Floats:
        reach = self._own[1][0, 0] / scale**2 + self._own[1][1, 0]
        return floats(self._basis @ (reach / self._stiffness(floats([scale]))[0]))

    def covariance(self, scale: float) -> Floats:
        return floats(self._basis / self._stiffness(floats([scale])) @ self._basis.T)

    def _stiffness(self, scales: Floats) -> Floats:
        return floats(self._diagonals[0] / scales[:, None] ** 2 + self._diagonals[1])

    def _products(self, columns: list[Column], reach: list[Floats]) -> tuple[Floats, Floats]:
        """With each other, and their `_reach`: each of the part that scales, then of the rest."""
        flat, priors = (
            floats([c.pointings.ravel() for c in columns]),
            floats([c.priors for c in columns]),
        )
        scaled = flat * self._scaled.ravel()
        rest = flat - scaled
        return floats([scaled @ scaled.T, rest @ rest.T + priors @ priors.T]), np.stack(
            reach, axis=1
        )

    def _reach(self, column: Column) -> Floats:
        """Its products with the design matrix, in the basis that makes all diagonal."""
        scaled = column.pointings * self._scaled
        sides = np.zeros((2, self.equations.count))
        for side, part in zip(sides, (scaled, column.pointings - scaled), strict=True):
            side += self.equations.right_side(part) if part.any() else 0
        sides[1] += column.priors * self._prior_root
        return floats(sides @ self._basis)
