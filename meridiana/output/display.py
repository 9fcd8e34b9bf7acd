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
from meridiana.output.report.trust import warnings_beside_findings
from meridiana.output.words import face_words, titled
from meridiana.reduction.results import Reduction
from meridiana.sphere.angles import floats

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
    blocks = [*report(result, from_south=from_south), *_plots(result)]
    blocks = with_warnings(blocks, warnings_beside_findings(result))
    return blocks + full_working(result, from_south) if working else blocks


def with_warnings(blocks: list[Block], warnings: Iterable[str]) -> list[Block]:
    """A page has no standard error stream, so the warnings follow under a heading."""
    told = [Paragraph(text) for text in warnings]
    return [*blocks, Heading(_("Warnings")), *told] if told else blocks


def shortened(blocks: Iterable[Block]) -> list[Block]:
    """The blocks, with a row of dots for the end of each long table."""
    return [
        replace(block, rows=[*block.rows[:_MOST_ROWS], ["…"] * len(block.header)])
        if isinstance(block, Table) and len(block.rows) > _MOST_ROWS
        else block
        for block in blocks
    ]


def _plots(result: Reduction) -> Iterator[Figure]:
    """Against time: the shots at each mark; or, with none, the residuals."""
    sheet, sky = result.sheet, result.sheet.pointings.in_sky
    minutes = (sheet.instant - sheet.instant[sky].min()) / 60
    across = _("minutes from the first pointing")
    for mark, shots in list(result.shots_by_mark.items())[:_MOST_MARKS]:
        every = slice(None, None, len(shots.pointing) // _MOST_POINTS + 1)
        rows, arcsec = shots.pointing[every], shots.residual_arcsec[every]
        used, sign = sheet.used[rows], sheet.pointings.error_sign[rows]
        if not used.any():
            continue
        reach = 1.3 * max(float(np.abs(arcsec[used]).max()), 1.0)
        graph = Graph(minutes[rows], floats([-reach, reach]))
        graph.key(_("Shots at {mark}").format(mark=mark_name(mark)) + ":", INK)
        for chosen, colour, name in (
            (used & (sign > 0), INK, face_words("L")),
            (used & (sign < 0), PLANES, face_words("R")),
            (used & (sign == 0), INK, _("mean of both faces")),
            (~used, MARKED, _("not used; at the edge if beyond it")),
        ):
            if chosen.any():
                points = graph.at(minutes[rows[chosen]], np.clip(arcsec[chosen], -reach, reach))
                graph.dots(points, colour, filled=colour != MARKED)
                graph.key(name, colour)
        yield graph.figure(across, _("less the answer, ″"))
    rows = np.flatnonzero(sheet.used & sky & np.isfinite(sheet.residual_arcsec).any(axis=1))
    if len(rows) and not result.shots_by_mark:
        rows = rows[:: len(rows) // _MOST_POINTS + 1]
        residuals = sheet.residual_arcsec[rows]
        graph = Graph(minutes[rows], floats([-1, 1]) * np.nanmax(np.abs(residuals)))
        for values, colour, name in zip(
            residuals.T, (PLANES, INK), (_("horizontal"), _("vertical")), strict=True
        ):
            if (read := np.isfinite(values)).any():
                graph.dots(graph.at(minutes[rows[read]], values[read]), colour)
                graph.key(name, colour)
        yield graph.figure(across, _("residual, ″"))
