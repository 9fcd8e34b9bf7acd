"""Least squares that knows nothing of the sky: eliminating an unknown, and inverting normals."""

from collections.abc import Iterable, Sequence

import numpy as np

from meridiana.sphere.angles import Floats, Ints, floats

_LEAST_SET_WEIGHT = 1e-12  # spares a division by zero for a pointing that is in no set

# A normal matrix counts as singular if a diagonal element is below the first, or if, scaled to a
# unit diagonal, it has an eigenvalue below the second. Both leave a margin over rounding error.
_LEAST_DIAGONAL, _LEAST_EIGENVALUE = 1e-14, 1e-11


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
