"""Booking sheets: the field book on paper, with its own keys and columns."""

import textwrap
from itertools import accumulate
from typing import Any

from reportlab import platypus
from reportlab.lib import colors
from reportlab.pdfbase.pdfmetrics import stringWidth

from meridiana.fieldbook.values.words import COLUMN_NAMES, KEY_NAMES
from meridiana.fieldbook.writer import key_lines, table_lines
from meridiana.messages import _
from meridiana.output.document import Heading, Paragraph
from meridiana.output.fonts import BOLD, FONT
from meridiana.output.paper import Paper
from meridiana.output.pdf import flowables, paragraph, text_width
from meridiana.output.program.torch import unsplit
from meridiana.planner.book import planned_book
from meridiana.planner.program import Event, Program

_ROW_PT = 25  # tall enough to write in by hand
_TO_WRITE = {"time": 1.0, "horizontal": 1.25, "vertical": 1.25, "note": 0.55}  # shares of the room
_KEYS = ("station", "observer", "date", "zone")
_AT_BOTH_ENDS = ("clock correction", "pressure", "temperature")


def booking_sheets(program: Program, paper: Paper) -> list[Any]:
    """The sheets as reportlab flowables: the keys to note, and a row for each pointing."""
    book, width = planned_book(program), text_width(paper)
    instructions = _(
        "Write each reading in its row, then copy it into the same column of the field book. Leave "
        "a clouded row empty. For the weather, copy the mean of before and after."
    )
    story = flowables([Heading(_("Booking sheet"), 1), Paragraph(instructions)], paper)
    values = {KEY_NAMES(line[0]): line[1] for line in key_lines(book)}
    before = _("{key}, before")
    pairs = [(KEY_NAMES.written(key), values[key]) for key in _KEYS]
    pairs += [
        (when.format(key=KEY_NAMES.written(key)), (values[key] if when == before else ""))
        for key in _AT_BOTH_ENDS
        for when in (before, _("{key}, after"))
    ]
    cells = [
        [paragraph(text, 9) for pair in pairs[k : k + 2] for text in pair]
        for k in range(0, len(pairs), 2)
    ]
    lines = [("LINEBELOW", (k, 0), (k, -1), 0.5, colors.black) for k in (1, 3)]
    shares = [width * share for share in (0.28, 0.22, 0.28, 0.22)]
    story.append(
        platypus.Table(
            cells, shares, style=[*lines, ("TOPPADDING", (0, 0), (-1, -1), 9)], spaceAfter=12
        )
    )

    headings, *rows = table_lines(book)
    header = list(map(COLUMN_NAMES, headings))
    kept = [k for k, name in enumerate(header) if not name.startswith("planned")]
    names = [header[k] for k in kept]
    body = [[_cell(header[k], row[k]) for k in kept] for row in rows]
    pointings = [*program.pointings, *program.spares]
    for cells_of_row, row, pointing in zip(body, book.rows, pointings, strict=True):
        if isinstance(pointing, Event):
            cells_of_row[names.index("target")] = pointing.target.title.replace(" (", "\n(")
        cells_of_row[-1] = _("spare") if row.planned_role else ""
    table = [[headings[k] for k in kept], *body]
    sizes = [6.0 if name in ("method", "limb", "setup", "note") else 9.0 for name in names]
    widths = [
        0.0
        if name in _TO_WRITE
        else 6
        + max(
            stringWidth(table[0][k], BOLD, 7.5),
            *(stringWidth(line, FONT, sizes[k]) for r in body for line in r[k].split("\n")),
        )
        for k, name in enumerate(names)
    ]
    room = (width - sum(widths)) / sum(_TO_WRITE.values())
    widths = [w or room * _TO_WRITE[name] for w, name in zip(widths, names, strict=True)]
    style: list[Any] = [
        ("GRID", (0, 0), (-1, -1), 0.5, colors.black),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 3) for side in ("LEFT", "RIGHT")),
        *(("FONT", (k, 1), (k, -1), FONT, size, size + 1) for k, size in enumerate(sizes)),
        ("FONT", (0, 0), (-1, 0), BOLD, 7.5),
        *unsplit([row.set for row in book.rows], 20),
    ]
    heights = [16, *[_ROW_PT] * len(body)]
    planned = platypus.LongTable(table, widths, heights, style=style, repeatRows=1)
    return [*story, planned, _BlankRows(widths)]


class _BlankRows(platypus.Flowable):
    """Rows for pointings that were not planned, down to the foot of the page."""

    def __init__(self, widths: list[float]) -> None:
        super().__init__()
        self.edges = [0.0, *accumulate(widths)]

    def wrap(self, _width: float, room: float) -> tuple[float, float]:
        self.width, self.height = self.edges[-1], max(room // _ROW_PT, 0) * _ROW_PT
        return self.width, self.height

    def draw(self) -> None:
        if self.height:
            self.canv.setLineWidth(0.5)
            self.canv.grid(self.edges, range(0, int(self.height) + 1, _ROW_PT))


def _cell(column: str, text: str) -> str:
    if width := {"method": 14, "limb": 8}.get(column):
        return "\n".join(textwrap.wrap(text, width, break_long_words=False))
    return text
