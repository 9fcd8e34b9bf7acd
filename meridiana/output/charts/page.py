"""A sheet of paper measured in millimetres, and sheets as PDF, SVG or PNG."""

import io
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from meridiana.output.charts.canvas import INK, lettering, text_width_pt
from meridiana.output.paper import PAPER_MM, Paper
from meridiana.output.text import spell_for

CHART_SUFFIXES = (".pdf", ".svg", ".png")
MARGIN_MM = 10.0

_MM_PER_PT = 25.4 / 72
_PNG_DPI = 170


class Page:
    """One of the sheets that stand side by side in a figure; x and y run from its top left."""

    def __init__(self, figure: Figure, paper: Paper, slot: int = 0, slots: int = 1) -> None:
        self.figure, self._slot, self._slots = figure, slot, slots
        self.width, self.height = PAPER_MM[paper]
        self.ax = self.axes(0, 0, self.width, self.height)
        self.ax.set(xlim=(0, self.width), ylim=(self.height, 0))
        self.ax.set_axis_off()

    def axes(self, x: float, y: float, width: float, height: float) -> Axes:
        whole = self.width * self._slots
        left, bottom = (x + self._slot * self.width) / whole, 1 - (y + height) / self.height
        return self.figure.add_axes((left, bottom, width / whole, height / self.height))

    def write(self, x: float, y: float, text: str, size: float, **style: Any) -> float:
        """Text wrapped within the margin, from its top; returns the y below it."""
        room = (self.width - MARGIN_MM - x) / _MM_PER_PT
        lines = [""]
        for part in spell_for(text, "utf-8").split():
            longer = f"{lines[-1]} {part}".strip()
            fits = text_width_pt(longer, size, style.get("weight", "normal")) <= room
            lines[-1:] = [longer] if fits or not lines[-1] else [lines[-1], part]
        for line in lines:
            y += 1.35 * size * _MM_PER_PT
            self.ax.text(x, y - 0.35 * size * _MM_PER_PT, line, **lettering(size, **style))
        return y

    def heading(self, title: str, subtitle: str) -> float:
        title = title if len(title) < 70 else title[:69] + "…"
        size = min(
            14.0,
            14 * (self.width - 2 * MARGIN_MM - 1) / _MM_PER_PT / text_width_pt(title, 14, "bold"),
        )
        return self.write(
            MARGIN_MM, self.write(MARGIN_MM, MARGIN_MM, title, size, weight="bold"), subtitle, 8.5
        )

    def line(self, xs: Sequence[float], ys: Sequence[float], width: float, **style: Any) -> None:
        style.setdefault("color", INK)
        self.ax.plot(xs, ys, lw=width, solid_capstyle="butt", **style)


def render(pages: Sequence[Callable[[Page], None]], paper: Paper, suffix: str) -> bytes:
    """A page each in a PDF; side by side in an SVG or a PNG."""
    out = io.BytesIO()
    # Whatever style the user has set must not change the size of a sheet.
    with matplotlib.style.context(["default", {"pdf.fonttype": 42, "svg.fonttype": "path"}]):
        if suffix == ".pdf":
            with PdfPages(out, metadata={"Creator": "Meridiana"}) as document:
                for page in pages:
                    document.savefig(figure_of([page], paper))
        else:
            figure_of(pages, paper).savefig(out, format=suffix[1:], dpi=_PNG_DPI)
    return out.getvalue()


def figure_of(pages: Sequence[Callable[[Page], None]], paper: Paper) -> Figure:
    width, height = PAPER_MM[paper]
    figure = Figure(figsize=(width * len(pages) / 25.4, height / 25.4), facecolor="white")
    for slot, draw in enumerate(pages):
        draw(Page(figure, paper, slot, len(pages)))
    return figure
