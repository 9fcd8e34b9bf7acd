"""Tables held as an array for each column."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from meridiana.sphere.angles import Bools, Ints


@dataclass(frozen=True)
class Arrays:
    """A dataclass of arrays that share their first axis."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, index: Ints | Bools) -> Self:
        return type(self)(**{f.name: getattr(self, f.name)[index] for f in fields(self)})

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        names = [f.name for f in fields(cls)]
        return cls(**{n: np.concatenate([getattr(part, n) for part in parts]) for n in names})


def members(labels: Ints) -> list[Ints]:
    """The positions of each label, in order of label; -1 is no label."""
    order = np.argsort(labels, kind="stable")
    order = order[labels[order] >= 0]
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []
