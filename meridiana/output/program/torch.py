"""The program's table, in black type large enough to read by a red torch."""

import textwrap
from collections.abc import Sequence
from typing import Any

from reportlab import platypus
from reportlab.lib import colors
from reportlab.pdfbase.pdfmetrics import stringWidth

from meridiana.messages import _
from meridiana.output.document import Table
from meridiana.output.fonts import BOLD, FONT

_LARGE, _PADDING = 13.0, 5.0  # points: the largest type, and the least space either side of a cell
_SMALL, _WORDS = 0.68, 0.58  # shares of the large type: for minor columns, and for those of words
_MOST_ROWS_TOGETHER = 26  # a longer set may be split, since it would not fit on a page


def torch_table(table: Table, width: float) -> Any:
    """The table for a page `width` points wide, with what is needed at the eyepiece largest."""
    header, align, rows = list(table.header), table.align, [list(row) for row in table.rows]
    large = {_("time"), _("star"), _("face"), _("horizontal"), _("vertical"), _("from mark")}
    shares = [1.0 if name in large else _SMALL for name in header]
    for k, name in enumerate(header):
        if name == _("star"):
            for row in rows:
                row[k] = row[k].replace(" (", "\n(")
        if name in (_("limb, as seen"), _("method")):
            shares[k] = _WORDS
            for row in rows:
                row[k] = textwrap.fill(
                    row[k], 15 if name == _("method") else 9, break_long_words=False
                )
    ems = [
        max(
            stringWidth(name, BOLD, 0.6),
            *(stringWidth(line, FONT, share) for r in rows for line in r[k].split("\n")),
        )
        for k, (name, share) in enumerate(zip(header, shares, strict=True))
    ]
    size = min(_LARGE, (width - 2 * _PADDING * len(ems)) / sum(ems))
    spare = (width - size * sum(ems)) / len(ems)
    sets = [row[0] for row in rows]
    for k in range(1, len(rows)):  # the second face of a visit has neither set nor name
        sets[k] = sets[k] if rows[k][header.index(_("star"))] else sets[k - 1]
    style: list[Any] = [
        *(
            ("FONT", (k, 1), (k, -1), FONT, size * share, size * share * 1.15)
            for k, share in enumerate(shares)
        ),
        ("FONT", (0, 0), (-1, 0), BOLD, size * 0.6),
        *(("ALIGN", (k, 0), (k, -1), "RIGHT") for k, side in enumerate(align) if side == ">"),
        *((f"{side}PADDING", (0, 0), (-1, -1), spare / 2) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 4) for side in ("TOP", "BOTTOM")),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("LINEBELOW", (0, 0), (-1, 0), 1, colors.black),
        *(
            ("LINEBELOW", (0, last), (-1, last), 0.4, colors.black)
            for _first, last in _runs(sets, _MOST_ROWS_TOGETHER)
        ),
        *unsplit(sets, _MOST_ROWS_TOGETHER),
    ]
    widths = [size * em + spare for em in ems]
    return platypus.LongTable([header, *rows], widths, style=style, repeatRows=1, spaceAfter=8)


def unsplit(sets: Sequence[str], most: int) -> list[Any]:
    """Table styles that keep each set on one page, where a page can hold it."""
    return [
        ("NOSPLIT", (0, first), (-1, last)) for first, last in _runs(sets, most) if last > first
    ]


def _runs(sets: Sequence[str], most: int) -> list[tuple[int, int]]:
    """The first and last table row of each run that no set reaches out of."""
    last_of = {label: k for k, label in enumerate(sets) if label}
    runs, first, reach = [], 0, 0
    for k, label in enumerate(sets):
        reach = max(reach, last_of.get(label, k))
        if k == reach or k - first + 1 == most:
            runs.append((first + 1, k + 1))
            first = k + 1
    return runs
