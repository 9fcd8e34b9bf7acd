"""What a printout says, apart from how it looks. Every string is plain text, never markup."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from meridiana.messages import _
from meridiana.output.charts.shapes import Shape

MOST_ROWS = 200
"""Of a table on a screen."""


@dataclass(frozen=True)
class Heading:
    """Level 1 is the title."""

    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Facts:
    """Names with their values, one to a line."""

    pairs: Sequence[tuple[str, str]]
    strong: bool = False


@dataclass(frozen=True)
class Table:
    """`align` has a `<` or a `>` for each column."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    keys: Sequence[str] = ()
    """What each row stands for, to a page that answers a click on it."""


@dataclass(frozen=True)
class Items:
    """Labels with their sentences, which wrap."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Sketch:
    """A small square drawing, from −1 to 1 each way, to the right of some facts on paper."""

    shapes: Sequence[Shape]
    beside: Facts


@dataclass(frozen=True)
class Figure:
    """A drawing of that width and height, placed in points from its lower left. Text omits it."""

    shapes: Sequence[Shape]
    size: tuple[float, float]


Block: TypeAlias = Heading | Paragraph | Facts | Items | Table | Figure


def with_warnings(blocks: list[Block], warnings: Iterable[str]) -> list[Block]:
    """A page has no standard error stream, so the warnings follow under a heading."""
    told = [Paragraph(text) for text in warnings]
    return [*blocks, Heading(_("Warnings")), *told] if told else blocks


def shortened(blocks: Iterable[Block]) -> list[Block]:
    """The blocks, with a row of dots for the end of each long table."""

    def cut(table: Table) -> Table:
        rows = [*table.rows[:MOST_ROWS], ["…"] * len(table.header)]
        return replace(table, rows=rows, keys=table.keys[:MOST_ROWS])

    return [cut(b) if isinstance(b, Table) and len(b.rows) > MOST_ROWS else b for b in blocks]
