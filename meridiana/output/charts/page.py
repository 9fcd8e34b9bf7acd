"""A sheet of paper measured in millimetres, and sheets as PDF, SVG or PNG."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from meridiana.output.charts.canvas import Canvas
from meridiana.output.charts.shapes import INK, Label, Lettering, Lines, Shape
from meridiana.output.fonts import text_width_pt
from meridiana.output.paper import PAPER_MM, Paper
from meridiana.output.text import spell_for
from meridiana.sphere.angles import floats

CHART_SUFFIXES = (".pdf", ".svg", ".png")
MARGIN_MM = 10.0
MM_PER_PT = 25.4 / 72


@dataclass(frozen=True)
class Box:
    """Millimetres from the top left of a page."""

    x: float
    y: float
    width: float
    height: float


class Page:
    """Its shapes are in millimetres from its top left."""

    def __init__(self, paper: Paper) -> None:
        self.width, self.height = PAPER_MM[paper]
        self.shapes: list[Shape] = []
        self.charts: list[tuple[Box, Canvas]] = []

    def write(self, x: float, y: float, text: str, size: float, bold: bool = False) -> float:
        """Text wrapped within the margin, from its top; returns the y below it."""
        room, lines = (self.width - MARGIN_MM - x) / MM_PER_PT, [""]
        for part in spell_for(text, "utf-8").split():
            longer = f"{lines[-1]} {part}".strip()
            fits = text_width_pt(longer, size, bold) <= room
            lines[-1:] = [longer] if fits or not lines[-1] else [lines[-1], part]
        for line in lines:
            y += 1.35 * size * MM_PER_PT
            baseline = floats([x, y - 0.35 * size * MM_PER_PT])
            self.shapes.append(Label(baseline, line, Lettering(size, bold=bold), "left"))
        return y

    def heading(self, title: str, subtitle: str) -> float:
        """Returns the y below it."""
        title = title if len(title) < 70 else title[:69] + "…"
        room = (self.width - 2 * MARGIN_MM - 1) / MM_PER_PT
        size = min(14.0, 14 * room / text_width_pt(title, 14, bold=True))
        return self.write(
            MARGIN_MM, self.write(MARGIN_MM, MARGIN_MM, title, size, True), subtitle, 8.5
        )

    def line(
        self,
        start: tuple[float, float],
        end: tuple[float, float],
        width: float,
        colour: str = INK,
        dashes: tuple[float, ...] = (),
    ) -> None:
        self.shapes.append(Lines(floats([[start, end]]), width, colour, dashes))


def pages_of(sheets: Sequence[Callable[[Page], None]], paper: Paper) -> list[Page]:
    """Each sheet laid out on a page of its own."""
    pages = [Page(paper) for _sheet in sheets]
    for sheet, page in zip(sheets, pages, strict=True):
        sheet(page)
    return pages
