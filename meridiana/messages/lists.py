"""A list within a message."""

from collections.abc import Sequence


def first_of(items: Sequence[object], most: int, between: str = ", ") -> str:
    """The first so many items, and dots for any more."""
    shown = [*map(str, items[:most]), "…"] if len(items) > most else map(str, items)
    return between.join(shown)
