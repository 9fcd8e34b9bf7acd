"""Least squares that knows nothing of the sky: eliminating an unknown, and inverting normals."""

from collections.abc import Iterable, Sequence

import numpy as np

from meridiana.sphere.angles import Floats, Ints, floats


def share_of_sets(equations: Floats, offset: Floats, sets: Ints) -> Floats:
    """The offset that fits each pointing's set best, for each column: shape (pointings, columns).

    A set that is taken at one altitude, or in one plane, has an unknown of its own. `offset`
    (pointings, 2) is that unknown's whitened column, and `sets` is -1 for a pointing in none.
    Taking `offset` times this share from the whitened `equations` eliminates them all.
    """
    sums = np.zeros((sets.max(initial=-1) + 2, equations.shape[2]))
    inside = np.flatnonzero(sets >= 0)
    np.add.at(sums, sets[inside], np.einsum("ne,nek->nk", offset[inside], equations[inside]))
    return floats(sums[sets] / set_weights(offset, sets)[:, None])


def set_weights(offset: Floats, sets: Ints) -> Floats:
    """For each pointing, the weight with which its set gives that set's own unknown."""
    weights = np.bincount(sets + 1, (offset**2).sum(axis=1))
    return floats(weights[sets + 1] + 1e-12)


def covariance(normal: Floats, solved: Sequence[int]) -> Floats | None:
    """The covariance of the unknowns `solved`, the rest held; None if the data leave one free."""
    block = normal[np.ix_(solved, solved)]
    diagonal = np.diag(block)
    if not np.all(diagonal > 1e-14):
        return None
    scale = np.outer(diagonal, diagonal) ** -0.5
    if len(solved) and np.linalg.eigvalsh(block * scale)[0] < 1e-11:
        return None
    return floats(np.linalg.inv(block * scale) * scale)


def determined(
    normal: Floats, solved: Sequence[int], candidates: Iterable[tuple[int, float]]
) -> list[int]:
    """`solved`, and each candidate (column, size) in turn that the data give within its size."""
    chosen = list(solved)
    for column, size in candidates:
        trial = covariance(normal, [*chosen, column])
        if trial is not None and trial[-1, -1] <= size**2:
            chosen.append(column)
    return chosen
