"""What a page of HTML or a notebook shows of a book or a reduction."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from meridiana.fieldbook.book import Book
from meridiana.fieldbook.writer import key_lines, table_lines
from meridiana.messages import _
from meridiana.output.charts.graph import Graph
from meridiana.output.charts.shapes import INK, MARKED, PLANES
from meridiana.output.document import Block, Facts, Figure, Heading, Paragraph, Table
from meridiana.output.report.document import full_working, report
from meridiana.output.report.figures import mark_name
from meridiana.output.report.shots import shot_key
from meridiana.output.report.trust import warnings_beside_findings
from meridiana.output.words import face_words, titled
from meridiana.reduction.results import Reduction
from meridiana.sphere.angles import Bools, Floats, Ints, floats

_MOST_ROWS = 200  # of a table in a notebook
_MOST_POINTS = 2000  # of a plot; a longer book shows every second, third… pointing
_MOST_MARKS = 2


def book_document(book: Book) -> list[Block]:
    """The keys that have values, and the table."""
    keys = [(name, ", ".join(cells)) for name, *cells in key_lines(replace(book, explained=False))]
    header, *rows = table_lines(replace(book, rows=book.rows[: _MOST_ROWS + 1]))
    blocks: list[Block] = [
        Heading(titled(_("Field book"), book.station), 1),
        Facts([pair for pair in keys[1:] if pair[1]]),
        Table(header, rows, "<" * len(header)),
    ]
    return with_warnings(shortened(blocks), book.warnings)


def reduction_document(result: Reduction, working: bool, from_south: bool) -> list[Block]:
    """The report, its plots, its warnings, and perhaps its working."""
    blocks = [*report(result, from_south=from_south), *plots(result)]
    blocks = with_warnings(blocks, warnings_beside_findings(result))
    return blocks + full_working(result, from_south) if working else blocks


def with_warnings(blocks: list[Block], warnings: Iterable[str]) -> list[Block]:
    """A page has no standard error stream, so the warnings follow under a heading."""
    told = [Paragraph(text) for text in warnings]
    return [*blocks, Heading(_("Warnings")), *told] if told else blocks


def shortened(blocks: Iterable[Block]) -> list[Block]:
    """The blocks, with a row of dots for the end of each long table."""
    return [
        replace(
            block,
            rows=[*block.rows[:_MOST_ROWS], ["…"] * len(block.header)],
            keys=block.keys[:_MOST_ROWS],
        )
        if isinstance(block, Table) and len(block.rows) > _MOST_ROWS
        else block
        for block in blocks
    ]


def plots(result: Reduction) -> Iterator[Figure]:
    """Against time: the shots at each mark; or, with none, the residuals."""
    sheet = result.sheet
    for mark, shots in list(result.shots_by_mark.items())[:_MOST_MARKS]:
        sign = sheet.pointings.error_sign[shots.pointing]
        kinds = [
            (sign > 0, INK, face_words("L")),
            (sign < 0, PLANES, face_words("R")),
            (sign == 0, INK, _("mean of both faces")),
        ]
        title = _("Shots at {mark}").format(mark=mark_name(mark))
        axis = _("less the answer, ″")
        yield from _plot(result, shots.pointing, shots.residual_arcsec, kinds, title, axis)
    if not result.shots_by_mark:
        rows, circle = np.nonzero(
            np.isfinite(sheet.residual_arcsec) & sheet.pointings.in_sky[:, None]
        )
        kinds = [(circle == 0, PLANES, _("horizontal")), (circle == 1, INK, _("vertical"))]
        arcsec = sheet.residual_arcsec[rows, circle]
        yield from _plot(result, rows, arcsec, kinds, _("Residuals"), _("residual, ″"))


def _plot(
    result: Reduction,
    rows: Ints,
    arcsec: Floats,
    kinds: list[tuple[Bools, str, str]],
    title: str,
    axis: str,
) -> Iterator[Figure]:
    """A dot for each of those pointings, if any is used. Each kind has a colour and a name."""
    sheet, used = result.sheet, result.sheet.used[rows]
    if not used.any():
        return
    minutes = (sheet.instant[rows] - sheet.instant[sheet.pointings.in_sky].min()) / 60
    shown = np.arange(len(rows)) % (len(rows) // _MOST_POINTS + 1) == 0
    reach = 1.3 * max(float(np.abs(arcsec[used]).max()), 1.0)
    graph = Graph(minutes, floats([-reach, reach]))
    graph.key(f"{title}:", INK)
    groups = [(chosen & used, colour, name) for chosen, colour, name in kinds]
    for chosen, colour, name in [*groups, (~used, MARKED, _("not used; at the edge if beyond it"))]:
        if np.any(own := chosen & shown):
            points = graph.at(minutes[own], np.clip(arcsec[own], -reach, reach))
            graph.dots(points, colour, colour != MARKED, [shot_key(result, k) for k in rows[own]])
            graph.key(name, colour)
    yield graph.figure(_("minutes from the first pointing"), axis)
