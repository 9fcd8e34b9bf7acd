"""Shapes and pages, drawn by matplotlib."""

import io
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from meridiana.output.charts.canvas import Canvas
from meridiana.output.charts.page import Box, Page
from meridiana.output.charts.shapes import (
    HATCH_PT,
    WHITE,
    Area,
    Dots,
    Label,
    Lettering,
    Lines,
    Shape,
)
from meridiana.sphere.angles import floats

_PNG_DPI = 170


def _text_style(look: Lettering) -> dict[str, Any]:
    """Text settings under which a name such as $x_1$ is only a name."""
    return {
        "fontsize": look.size,
        "fontfamily": "DejaVu Sans",
        "color": look.colour,
        "weight": "bold" if look.bold else "normal",
        "style": "italic" if look.italic else "normal",
        "bbox": {"facecolor": WHITE, "edgecolor": "none", "pad": 0.5} if look.backed else None,
        "parse_math": False,
        "usetex": False,
    }


def chart_on(ax: Axes | None, extent: float, lay_out: Callable[[Canvas], object]) -> Axes:
    """A chart that is laid out for an Axes, whose earlier labels it keeps clear of."""
    ax = _squared(ax or Figure(figsize=(8, 8)).add_axes((0, 0, 1, 1)), extent)
    canvas = Canvas(ax.bbox.width / ax.figure.dpi * 72, extent)
    for text in ax.texts:
        look = Lettering(float(text.get_fontsize()))
        canvas.reserve_text(floats(text.get_position()), text.get_text(), look)
    lay_out(canvas)
    _draw(ax, canvas.shapes)
    return ax


def file_of(pages: Sequence[Page], suffix: str) -> bytes:
    """The pages side by side, as .svg or .png."""
    out = io.BytesIO()
    # Whatever style the user has set must not change the size of a sheet.
    with matplotlib.style.context(["default", {"svg.fonttype": "path"}]):
        figure_of(pages).savefig(out, format=suffix[1:], dpi=_PNG_DPI)
    return out.getvalue()


def figure_of(pages: Sequence[Page]) -> Figure:
    width, height = pages[0].width, pages[0].height
    whole = width * len(pages)
    figure = Figure(figsize=(whole / 25.4, height / 25.4), facecolor=WHITE)

    def axes(slot: int, box: Box) -> Axes:
        left, bottom = (box.x + slot * width) / whole, 1 - (box.y + box.height) / height
        return figure.add_axes((left, bottom, box.width / whole, box.height / height))

    for slot, page in enumerate(pages):
        sheet = axes(slot, Box(0, 0, width, height))
        sheet.set(xlim=(0, width), ylim=(height, 0))
        sheet.set_axis_off()
        _draw(sheet, page.shapes)
        for box, chart in page.charts:
            _draw(_squared(axes(slot, box), chart.extent), chart.shapes)
    return figure


def _squared(ax: Axes, extent: float) -> Axes:
    ax.set(xlim=(-extent, extent), ylim=(-extent, extent), aspect="equal")
    ax.set_axis_off()
    ax.apply_aspect()
    return ax


def _draw(ax: Axes, shapes: Sequence[Shape]) -> None:
    disc = Circle((0, 0), 1, transform=ax.transData)
    for shape in shapes:
        artist = _artist(ax, shape)
        artist.set_zorder(shape.layer)
        if isinstance(shape, Lines | Area) and shape.clipped:
            artist.set_clip_path(disc)


def _artist(ax: Axes, shape: Shape) -> Any:
    match shape:
        case Lines():
            dashes = (0, shape.dashes) if shape.dashes else "solid"
            lines = LineCollection(
                list(shape.curves), ls=dashes, lw=shape.width, color=shape.colour
            )
            lines.set_gid(shape.name or None)
            return ax.add_collection(lines, False)
        case Dots():
            x, y = shape.points[:, 0], shape.points[:, 1]
            dots = ax.scatter(x, y, np.square(shape.diameters), lw=shape.edge_width)
            dots.set(fc=shape.fill or "none", ec=shape.edge or "none", gid=shape.name or None)
            return dots
        case Area():
            hatch, width = ("x" if shape.crossed else "/") * shape.hatch, 0.5 if shape.hatch else 0
            patch = Polygon(shape.points, fill=not hatch, hatch=hatch, color=shape.colour, lw=width)
            patch.set_hatch_linewidth(HATCH_PT)
            return ax.add_patch(patch)
        case Label():
            level = "center_baseline" if shape.anchor == "center" else "baseline"
            place: dict[str, Any] = {"ha": shape.anchor, "va": level, "rotation": shape.rotation}
            across, up = shape.point.tolist()
            return ax.text(
                across,
                up,
                shape.text,
                rotation_mode="anchor",
                **place | _text_style(shape.lettering),
            )
