"""What a printout says, apart from how it looks. Every string is plain text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from meridiana.output.charts.shapes import Shape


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
    """A small square drawing, from −1 to 1 each way, to the right of some facts."""

    shapes: Sequence[Shape]
    beside: Facts


@dataclass(frozen=True)
class Figure:
    """A drawing of that width and height, placed in points from its lower left. Text omits it."""

    shapes: Sequence[Shape]
    size: tuple[float, float]


Block: TypeAlias = Heading | Paragraph | Facts | Items | Table | Sketch | Figure
