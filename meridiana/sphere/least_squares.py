"""Least squares that knows nothing of the sky: eliminating an unknown, and inverting normals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from meridiana.sphere.angles import Floats, Ints, floats

_LEAST_SET_WEIGHT = 1e-12  # spares a division by zero for a pointing that is in no set

# A normal matrix counts as singular if a diagonal element is below the first, or if, scaled to a
# unit diagonal, it has an eigenvalue below the second. Both leave a margin over rounding error.
_LEAST_DIAGONAL, _LEAST_EIGENVALUE = 1e-14, 1e-11

# The search for the best scale. The range keeps the weights of exact readings finite, and widens 2″
# to nearly 180°. Each narrowing is twentyfold, so that three find the scale to 0.1 %.
_SCALE_RANGE, _NARROWINGS, _TRIALS = floats([0.005, 3e5]), 3, np.linspace(0, 1, 41)


def share_of_sets(equations: Floats, offset: Floats, sets: Ints) -> Floats:
    """The offset of each pointing's set that best fits each column: shape (pointings, columns).

    A set that is taken at one altitude, or in one plane, has an unknown offset of its own. `offset`
    (pointings, 2) is that unknown's whitened column b, and `sets` is -1 for a pointing in none. For
    a column a of the whitened `equations`, the share is bᵀa / bᵀb over the set. Subtracting b times
    the share from every column eliminates the offsets of all the sets.
    """
    sums = np.zeros((sets.max(initial=-1) + 2, equations.shape[2]))
    inside = np.flatnonzero(sets >= 0)
    np.add.at(sums, sets[inside], np.einsum("ne,nek->nk", offset[inside], equations[inside]))
    return floats(sums[sets] / set_weights(offset, sets)[:, None])


def set_weights(offset: Floats, sets: Ints) -> Floats:
    """For each pointing, the weight bᵀb with which its set determines that set's own offset."""
    weights = np.bincount(sets + 1, (offset**2).sum(axis=1))
    return floats(weights[sets + 1] + _LEAST_SET_WEIGHT)


def covariance(normal: Floats, solved: Sequence[int]) -> Floats | None:
    """The covariance N⁻¹ of the unknowns `solved`, with the rest fixed; None if N is singular."""
    block = normal[np.ix_(solved, solved)]
    diagonal = np.diag(block)
    if not np.all(diagonal > _LEAST_DIAGONAL):
        return None
    scale = np.outer(diagonal, diagonal) ** -0.5
    if len(solved) and np.linalg.eigvalsh(block * scale)[0] < _LEAST_EIGENVALUE:
        return None
    return floats(np.linalg.inv(block * scale) * scale)


def determined(
    normal: Floats, solved: Sequence[int], candidates: Iterable[tuple[int, float]]
) -> list[int]:
    """The columns `solved`, followed by those of the candidates that the data also determine.

    Each candidate is (column, greatest standard error), and is tried with those accepted before it.
    """
    chosen = list(solved)
    for column, greatest_sigma in candidates:
        trial = covariance(normal, [*chosen, column])
        if trial is not None and trial[-1, -1] <= greatest_sigma**2:
            chosen.append(column)
    return chosen


@dataclass(frozen=True)
class Products:
    """Whitened columns times each other, and times the design matrix, for several cases at once.

    In each case the first column is a misclosure, and the others are further unknowns. The first
    axis parts the equations whose errors scale from the rest.
    """

    squares: Floats
    """Shape (2, cases, columns, columns)."""
    right_sides: Floats
    """Shape (2, cases, columns, unknowns)."""


class ScaledNormals:
    """Normal equations, solved at once for every scale of the pointings' errors.

    The pointings may scatter s times as much as stated, while the priors stay as they are. The
    normal matrix is then N₁/s² + N₀, for `count` equations in N₁. One generalised
    eigendecomposition makes both parts diagonal, so that each s costs only a division. Without
    `any_scale` that is spared, and s must be 1. A singular matrix raises LinAlgError.
    """

    def __init__(self, parts: Floats, count: int, *, any_scale: bool = True) -> None:
        norms = np.sqrt(parts[0].diagonal() + parts[1].diagonal())
        parts = parts / np.outer(norms, norms)
        inverse = np.linalg.inv(np.linalg.cholesky(parts[0] + parts[1]))
        basis = inverse.T
        if any_scale:
            basis = basis @ np.linalg.eigh(inverse @ parts[1] @ inverse.T)[1]
        self._diagonals = np.maximum(((parts @ basis) * basis).sum(axis=1), 0)
        self._basis, self._count = basis / norms[:, None], count

    def covariance(self, scale: float) -> Floats:
        """The covariance N⁻¹ of the unknowns."""
        return floats(self._basis / self._diagonal(floats(scale)) @ self._basis.T)

    def freedom(self, scale: float) -> float:
        """The degrees of freedom of the equations that scale: the sum of their redundancies."""
        absorbed = self._diagonals[0] / scale**2 / self._diagonal(floats(scale))
        return max(float(self._count - absorbed.sum()), 0.0)

    def squares(self, products: Products, scales: Floats) -> Floats:
        """The weighted sum of squared residuals, for `scales` of shape (cases, any).

        With the unknowns eliminated, two columns a and b have the product aᵀPb − aᵀPA N⁻¹ AᵀPb.
        """
        weights = scales[:, :, None, None] ** -2.0
        sides = products.right_sides @ self._basis
        sides = sides[0][:, None] * weights + sides[1][:, None]
        whole = products.squares[0][:, None] * weights + products.squares[1][:, None]
        left = whole - sides / self._diagonal(scales)[:, :, None] @ sides.swapaxes(2, 3)
        if (further := whole.shape[2] - 1) == 0:
            return floats(left[:, :, 0, 0])
        # A further unknown may be no news beside the others, and then has only rounding for weight.
        weight = left[:, :, 1:, 1:] + np.eye(further) * (1e-11 * whole[:, :, 1:, 1:] + 1e-30)
        pull = left[:, :, 1:, :1]
        return floats(left[:, :, 0, 0] - (pull * np.linalg.solve(weight, pull)).sum(axis=(2, 3)))

    def widening(self, scales: Floats, steadying: float) -> Floats:
        """What −2 ln of the restricted likelihood has beside the sum of squares, at each scale.

        It is about (r + ν) ln s² + ν / s², for r degrees of freedom. The stated errors count as
        `steadying` (ν) more of them.
        """
        log_determinant = np.log(self._diagonal(scales)).sum(axis=-1)
        by_count = 2 * (self._count + steadying) * np.log(scales)
        return floats(by_count + log_determinant + steadying / scales**2)

    def deviance(
        self, products: Products, steadying: float, like: "ScaledNormals | None" = None
    ) -> tuple[Floats, Floats]:
        """For each case, −2 ln of its likelihood at the scale that suits it best, and that scale.

        Two deviances differ as a χ² does, if both have the degrees of freedom `like` one system's.
        """
        cases = np.arange(products.squares.shape[1])
        low, high = np.log(np.repeat(_SCALE_RANGE[:, None], len(cases), axis=1))
        for _narrowing in range(_NARROWINGS):
            logs = low[:, None] + (high - low)[:, None] * _TRIALS
            scales = np.exp(logs)
            total = self.squares(products, scales) + (like or self).widening(scales, steadying)
            best = total.argmin(axis=1)
            low = logs[cases, np.maximum(best - 1, 0)]
            high = logs[cases, np.minimum(best + 1, len(_TRIALS) - 1)]
        return total[cases, best], scales[cases, best]

    def _diagonal(self, scales: Floats) -> Floats:
        return floats(self._diagonals[0] / scales[..., None] ** 2 + self._diagonals[1])
