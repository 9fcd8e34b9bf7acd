"""Slow functions of time, computed at fixed nodes once and interpolated between them."""

from collections.abc import Callable

import numpy as np

from meridiana.sphere.angles import Floats, Ints, floats


class Tabulated:
    """A function of time, interpolated linearly between nodes `step_s` apart.

    `compute(instants)` gives shape (instants, components, columns), and is called once for a node.
    """

    def __init__(self, step_s: float, compute: Callable[[Floats], Floats]) -> None:
        self._step_s = step_s
        self._compute = compute
        self._nodes: dict[int, Floats] = {}

    def __call__(self, instant: Floats, column: Ints | int = 0) -> Floats:
        """The values at n instants, each taken from its own column: shape (components, n)."""
        steps = instant / self._step_s
        before = np.floor(steps)
        used = np.unique(before)
        nodes = np.union1d(used, used + 1)
        keys = nodes.astype(int).tolist()
        if missing := [key for key in keys if key not in self._nodes]:
            computed = self._compute(floats(missing) * self._step_s)
            self._nodes.update(zip(missing, computed, strict=True))
        table = np.stack([self._nodes[key] for key in keys])
        row = np.searchsorted(nodes, before)
        first, second = table[row, :, column].T, table[row + 1, :, column].T
        return floats(first + (steps - before) * (second - first))
