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
        """The table of the rows that an index or a mask selects."""
        return type(self)(
            **{column.name: getattr(self, column.name)[index] for column in fields(self)}
        )

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """One table with the rows of all the parts, in order."""
        names = [column.name for column in fields(cls)]
        return cls(
            **{name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
        )


def members(labels: Ints) -> list[Ints]:
    """The indices of each group of equal labels, in order of label. The label -1 is left out."""
    order = np.argsort(labels, kind="stable")
    order = order[labels[order] >= 0]
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []
