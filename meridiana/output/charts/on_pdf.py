"""Pages of shapes, drawn by reportlab."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from reportlab.pdfgen.canvas import Canvas as Pdf

from meridiana.output.charts.page import MM_PER_PT, Page
from meridiana.output.charts.shapes import (
    HATCH_PT,
    WHITE,
    Area,
    Dots,
    Label,
    Lines,
    Shape,
    pen_moves,
)
from meridiana.output.fonts import BOLD, FONT, register_fonts, text_width_pt
from meridiana.sphere.angles import Floats, floats

_MIDDLE = 0.36  # of the type's size: from the baseline to the middle of a capital
_SLANT = 11.0  # degrees


def pdf_of(pages: Sequence[Page]) -> bytes:
    register_fonts()
    out = io.BytesIO()
    pdf = Pdf(out)
    pdf.setCreator("Meridiana")
    pdf.setTitle("Meridiana")
    pdf.setAuthor("")
    for page in pages:
        pdf.setPageSize((page.width / MM_PER_PT, page.height / MM_PER_PT))
        draw(pdf, page.shapes, floats([0, page.height]) / MM_PER_PT, floats([1, -1]) / MM_PER_PT)
        for box, chart in page.charts:
            centre = floats([box.x + box.width / 2, page.height - box.y - box.height / 2])
            draw(pdf, chart.shapes, centre / MM_PER_PT, floats([1, 1]) / chart.pt)
        pdf.showPage()
    pdf.save()
    return out.getvalue()


def draw(pdf: Any, shapes: Sequence[Shape], origin: Floats, scale: Floats) -> None:
    """A place is at origin + scale × place, in points from the page's lower left."""
    for shape in sorted(shapes, key=lambda shape: shape.layer):
        pdf.saveState()
        if isinstance(shape, Lines | Area) and shape.clipped:
            disc = pdf.beginPath()
            disc.circle(*origin, scale[0])
            pdf.clipPath(disc, stroke=0)
        match shape:
            case Lines():
                pdf.setStrokeColor(shape.colour)
                pdf.setLineWidth(shape.width)
                pdf.setDash([length * shape.width for length in shape.dashes])
                _stroke(pdf, [origin + scale * curve for curve in shape.curves])
            case Dots():
                _dots(pdf, shape, origin + scale * shape.points)
            case Area():
                _area(pdf, shape, origin + scale * shape.points)
            case Label():
                _label(pdf, shape, origin + scale * shape.point)
        pdf.restoreState()


def _stroke(pdf: Any, curves: Sequence[Floats] | Floats) -> None:
    """In PDF's own operators, since reportlab's paths are slow for thousands of points."""
    moves = (move for curve in curves for move in pen_moves(curve))
    steps = [f"{x:.3f} {y:.3f} {'l' if drawn else 'm'}" for x, y, drawn in moves]
    if steps:
        pdf.addLiteral("\n".join([*steps, "S"]))


def _dots(pdf: Any, dots: Dots, points: Floats) -> None:
    pdf.setFillColor(dots.fill or WHITE)
    pdf.setStrokeColor(dots.edge or WHITE)
    pdf.setLineWidth(dots.edge_width)
    radii = np.broadcast_to(dots.diameters / 2, len(points))
    for (x, y), radius in zip(points.tolist(), radii.tolist(), strict=True):
        pdf.circle(x, y, radius, stroke=bool(dots.edge), fill=bool(dots.fill))


def _area(pdf: Any, area: Area, points: Floats) -> None:
    outline = pdf.beginPath()
    outline.moveTo(*points[0])
    for point in points[1:].tolist():
        outline.lineTo(*point)
    outline.close()
    pdf.setFillColor(area.colour)
    pdf.setStrokeColor(area.colour)
    pdf.setLineWidth(0.5)
    pdf.drawPath(outline, stroke=bool(area.hatch), fill=not area.hatch)
    if area.hatch:
        pdf.clipPath(outline, stroke=0)
        pdf.setLineWidth(HATCH_PT)
        (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
        rise = top - bottom
        for low, high in [(bottom, top), (top, bottom)] if area.crossed else [(bottom, top)]:
            starts = np.arange(left - rise, right, 24 / area.hatch)
            _stroke(pdf, floats([[[x, low], [x + rise, high]] for x in starts]))


def _label(pdf: Any, label: Label, point: Floats) -> None:
    look = label.lettering
    width = text_width_pt(label.text, look.size, look.bold)
    x = -width * {"left": 0, "center": 0.5, "right": 1}[label.anchor]
    y = -_MIDDLE * look.size if label.anchor == "center" else 0.0
    pdf.translate(*point)
    pdf.rotate(label.rotation)
    if look.backed:
        pdf.setFillColor(WHITE)
        pdf.rect(x - 0.5, y - 0.2 * look.size, width + 1, 1.05 * look.size, stroke=0, fill=1)
    if look.italic:
        pdf.skew(0, _SLANT)
    pdf.setFillColor(look.colour)
    pdf.setFont(BOLD if look.bold else FONT, look.size)
    pdf.drawString(x, y, label.text)
