"""What a chart shows, apart from what draws it: reportlab, an SVG of our own, or matplotlib.

Places are in the chart's own units, and widths and sizes in points. Higher layers cover lower ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass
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
    clipped: bool = True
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
    colour: str
    hatch: int = 0
    crossed: bool = False
    clipped: bool = True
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
