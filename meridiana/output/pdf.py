"""A document as PDF, through reportlab."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any
from xml.sax.saxutils import escape

from reportlab import platypus
from reportlab.lib import colors
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics

from meridiana.output.charts.on_pdf import draw
from meridiana.output.charts.shapes import Shape
from meridiana.output.document import Block, Facts, Figure, Heading, Items, Paragraph, Sketch, Table
from meridiana.output.fonts import BOLD, FONT, register_fonts
from meridiana.output.paper import PAPER_MM, Paper
from meridiana.output.text import spell_for
from meridiana.sphere.angles import Floats, floats

MARGIN = 16 * mm
TYPE_SIZE = 9.0

_HEADING_SIZES = {1: 17.0, 2: 12.0, 3: 9.5}
_PADDING = 4.0
_MOST_ROWS_UNSPLIT = 30
_SIGNING_HEIGHT = 20 * mm
_SKETCH_SIDE = 46 * mm


def text_width(paper: Paper) -> float:
    """The width between the margins, in points."""
    return PAPER_MM[paper][0] * mm - 2 * MARGIN - 12  # a frame pads each side by 6


def paragraph(text: str, size: float = TYPE_SIZE, font: str = FONT, **style: Any) -> Any:
    register_fonts()
    look = ParagraphStyle("", fontName=font, fontSize=size, leading=1.3 * size, **style)
    return platypus.Paragraph(escape(spell_for(text, "utf-8")), look)


def flowables(blocks: Iterable[Block | Sketch], paper: Paper = "A4") -> list[Any]:
    return [_flowable(block, text_width(paper)) for block in blocks]


def page_to_sign(blocks: Iterable[Block | Sketch], blanks: list[str], paper: Paper) -> list[Any]:
    """One page, shrunk if need be, that ends with a named line to write on for each blank."""
    width, room = text_width(paper), PAPER_MM[paper][1] * mm - 2 * MARGIN - 24 - _SIGNING_HEIGHT
    cells = [cell for name in blanks for cell in (paragraph(name, 7.5), "")][:-1]
    widths = [w for _name in blanks for w in (width / len(blanks) - 12, 12)][:-1]
    rules = [("LINEABOVE", (k, 1), (k, 1), 0.6, colors.black) for k in range(0, len(cells), 2)]
    heights = [_SIGNING_HEIGHT - 18, 14]
    lines = platypus.Table([[""] * len(cells), cells], widths, heights, rules, hAlign="LEFT")
    body = platypus.KeepInFrame(width, room, flowables(blocks, paper), mode="shrink")
    return [body, lines, platypus.PageBreak()]


def build_pdf(story: list[Any], title: str, paper: Paper = "A4") -> bytes:
    """Pages with the title and the page number at the foot."""
    register_fonts()
    width, height = (side * mm for side in PAPER_MM[paper])

    def foot(canvas: Any, document: Any) -> None:
        canvas.setFont(FONT, 7.5)
        canvas.drawString(MARGIN + 6, 9 * mm, textwrap.shorten(spell_for(title, "utf-8"), 100))
        canvas.drawRightString(width - MARGIN - 6, 9 * mm, str(document.page))

    buffer = io.BytesIO()
    margins: dict[str, Any] = dict.fromkeys(
        ("leftMargin", "rightMargin", "topMargin", "bottomMargin"), MARGIN
    )
    pages = platypus.SimpleDocTemplate(
        buffer, pagesize=(width, height), title=title, author="", creator="Meridiana", **margins
    )
    pages.build(story, onFirstPage=foot, onLaterPages=foot)
    return buffer.getvalue()


def joined(first: bytes, *more: bytes) -> bytes:
    """The pages of several PDFs as one, with the first one's title."""
    import pypdf  # which only a field pack needs

    writer, out = pypdf.PdfWriter(clone_from=io.BytesIO(first)), io.BytesIO()
    for part in more:
        writer.append(io.BytesIO(part))
    writer.write(out)
    return out.getvalue()


def _flowable(block: Block | Sketch, width: float) -> Any:
    match block:
        case Heading():
            size = _HEADING_SIZES[block.level]
            return paragraph(block.text, size, BOLD, spaceBefore=size, spaceAfter=5, keepWithNext=1)
        case Paragraph():
            size = TYPE_SIZE - 2 if block.small else TYPE_SIZE
            return paragraph(block.text, size, spaceBefore=2, spaceAfter=4)
        case Facts():
            return _facts(block, width)
        case Items():
            return _facts(Facts(block.pairs), width)
        case Table():
            return _table(block, width)
        case Figure():
            return _Drawn(block.shapes, block.size, floats([0, 0]), floats([1, 1]))
        case Sketch():
            half = floats([_SKETCH_SIDE / 2] * 2)
            drawn = _Drawn(block.shapes, (_SKETCH_SIDE, _SKETCH_SIDE), half, half)
            cells = [[_facts(block.beside, width - _SKETCH_SIDE), drawn]]
            style = [*_cell_style(0, 0), ("VALIGN", (1, 0), (1, 0), "MIDDLE")]
            return platypus.Table(
                cells, [width - _SKETCH_SIDE, _SKETCH_SIDE], style=style, hAlign="LEFT"
            )


class _Drawn(platypus.Flowable):
    def __init__(self, shapes: Sequence[Shape], size: tuple[float, float], *placed: Floats) -> None:
        super().__init__()
        self.shapes, (self.width, self.height), self.placed = shapes, size, placed

    def draw(self) -> None:
        draw(self.canv, self.shapes, *self.placed)


def _facts(block: Facts, width: float) -> Any:
    size, font = (11.0, BOLD) if block.strong else (TYPE_SIZE, FONT)
    rows = [[paragraph(name, size), paragraph(value, size, font)] for name, value in block.pairs]
    names = max(pdfmetrics.stringWidth(name, FONT, size) for name, _value in block.pairs)
    first = min(names + 14, width / 2)
    style = [*_cell_style(), ("LEFTPADDING", (0, 0), (0, -1), 0)]
    return platypus.Table(rows, [first, width - first], style=style, hAlign="LEFT", spaceAfter=6)


def _table(block: Table, width: float) -> Any:
    """The type shrinks a little to fit the page; past that, the widest column wraps."""
    register_fonts()
    rows: list[list[Any]] = [
        [spell_for(c, "utf-8") for c in r] for r in (block.header, *block.rows)
    ]
    ems = [
        max(pdfmetrics.stringWidth(c, FONT if n else BOLD, 1) for n, c in enumerate(column))
        for column in zip(*rows, strict=True)
    ]
    room = width - 2 * _PADDING * len(ems)
    size = max(min(TYPE_SIZE - 0.5, room / sum(ems)), 6.5)
    widths = [em * size for em in ems]
    if sum(widths) > room + 0.01:
        limit = _widest_allowed(widths, room)
        for k in (k for k, natural in enumerate(widths) if natural > limit):
            widths[k] = limit
            for n, row in enumerate(rows):
                row[k] = paragraph(row[k], size, FONT if n else BOLD)
    style = [
        *_cell_style(),
        ("FONT", (0, 0), (-1, -1), FONT, size, 1.3 * size),
        ("FONT", (0, 0), (-1, 0), BOLD, size, 1.3 * size),
        ("LINEBELOW", (0, 0), (-1, 0), 0.6, colors.black),
        ("LINEBELOW", (0, 1), (-1, -1), 0.2, colors.lightgrey),
        *(("ALIGN", (k, 0), (k, -1), "RIGHT") for k, side in enumerate(block.align) if side == ">"),
    ]
    if len(rows) <= _MOST_ROWS_UNSPLIT:
        style.append(("NOSPLIT", (0, 0), (-1, -1)))
    padded = [w + 2 * _PADDING for w in widths]
    return platypus.LongTable(rows, padded, style=style, repeatRows=1, hAlign="LEFT", spaceAfter=8)


def _widest_allowed(widths: list[float], room: float) -> float:
    ordered = sorted(widths)
    return max((room - sum(ordered[:k])) / (len(ordered) - k) for k in range(len(ordered)))


def _cell_style(across: float = _PADDING, down: float = 1.5) -> list[Any]:
    paddings = {"LEFT": across, "RIGHT": across, "TOP": down, "BOTTOM": down}
    style: list[Any] = [(f"{side}PADDING", (0, 0), (-1, -1), p) for side, p in paddings.items()]
    return [*style, ("VALIGN", (0, 0), (-1, -1), "TOP")]
