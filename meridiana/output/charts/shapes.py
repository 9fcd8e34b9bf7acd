"""What a chart shows, apart from what draws it: reportlab, an SVG of our own, or matplotlib.

Places are in the chart's own units, and widths and sizes in points. Higher layers cover lower ones.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from meridiana.sphere.angles import Floats

INK, GREY, FAINT, PLANES, MARKED = "#000000", "#666666", "#8c8c8c", "#1d4e89", "#b3261e"
WHITE = "#ffffff"
HATCH_PT = 0.25


@dataclass(frozen=True)
class Lines:
    """Each curve has shape (points, 2), and is broken where it is NaN."""

    curves: Sequence[Floats] | Floats
    width: float
    colour: str = INK
    dashes: tuple[float, ...] = ()
    """In widths of the line."""
    clipped: bool = False
    """To the unit disc."""
    layer: int = 2
    name: str = ""


@dataclass(frozen=True)
class Dots:
    points: Floats
    diameters: Floats | float
    fill: str | None = INK
    edge: str | None = None
    edge_width: float = 0.0
    layer: int = 4
    name: str = ""
    keys: Sequence[str] = ()
    """What each dot stands for, to a page that answers a click on it."""


@dataclass(frozen=True)
class Area:
    """Filled; or outlined, and hatched with so many lines in a sixth of an inch."""

    points: Floats
    colour: str = INK
    hatch: int = 0
    crossed: bool = False
    clipped: bool = False
    layer: int = 2


@dataclass(frozen=True)
class Lettering:
    size: float
    colour: str = INK
    bold: bool = False
    italic: bool = False
    backed: bool = False
    """On white, where lines would cross it. A printer leaves white clear on a transparency."""


@dataclass(frozen=True)
class Label:
    """Plain text. `anchor` is its centre, or an end of its baseline."""

    point: Floats
    text: str
    lettering: Lettering
    anchor: Literal["center", "left", "right"] = "center"
    rotation: float = 0.0
    layer: int = 7


Shape: TypeAlias = Lines | Dots | Area | Label


def pen_moves(curve: Floats) -> Iterator[tuple[float, float, bool]]:
    """Each point of a curve that is not NaN, and whether a line leads to it."""
    is_drawing = False
    for x, y in curve.tolist():
        if is_known := math.isfinite(x + y):
            yield x, y, is_drawing
        is_drawing = is_known


def moved(shapes: Sequence[Shape], origin: Floats, scale: float = 1.0) -> list[Shape]:
    """The shapes with each place at origin + scale × place."""

    def move(shape: Shape) -> Shape:
        match shape:
            case Lines():
                return replace(shape, curves=[origin + scale * curve for curve in shape.curves])
            case Label():
                return replace(shape, point=origin + scale * shape.point)
        return replace(shape, points=origin + scale * shape.points)

    return list(map(move, shapes))
