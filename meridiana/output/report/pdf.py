"""The report on paper: the results, the data and versions used, the plots, then the working."""

from functools import partial

from meridiana.messages import _
from meridiana.output.charts.page import render
from meridiana.output.charts.residuals import plots_sheet
from meridiana.output.document import Block, Facts, Heading, Paragraph
from meridiana.output.paper import Paper
from meridiana.output.pdf import build_pdf, flowables, joined, page_count
from meridiana.output.report.data import versions
from meridiana.output.report.document import title
from meridiana.output.report.trust import warnings_beside_findings
from meridiana.output.words import position_text
from meridiana.reduction.results import Reduction
from meridiana.sphere.station import Station


def report_pdf(result: Reduction, report: list[Block], working: list[Block], paper: Paper) -> bytes:
    """Warnings follow the answer, since paper has no standard error stream."""
    others = [Paragraph(text) for text in warnings_beside_findings(result)]
    warnings: list[Block] = [Heading(_("Warnings")), *others] if others else []
    first = build_pdf(
        flowables([*report, *warnings, *_sources(result)], paper), title(result), paper
    )
    plots = render([partial(plots_sheet, result=result)], paper, ".pdf")
    if not working:
        return joined(first, plots)
    after = page_count(first) + 2
    return joined(first, plots, build_pdf(flowables(working, paper), title(result), paper, after))


def _sources(result: Reduction) -> list[Block]:
    pairs = []
    for book in result.books:
        stated = position_text(Station(book.latitude, book.longitude, book.height))
        pairs += [
            (_("Field book"), book.file),
            (_("Stated position"), stated),
            (_("Observer"), book.observer),
            (_("Instrument"), book.instrument),
            (_("Source"), book.source),
        ]
    pairs += [
        (_("Stars"), result.catalog),
        (_("Ephemeris"), "JPL DE421"),
        (
            _("Earth orientation"),
            _("IERS C04 and finals2000A, measured to {date}").format(
                date=result.statistics.ut1_measured_to
            ),
        ),
        (_("Software"), ", ".join(f"{name} {version}" for name, version in versions().items())),
    ]
    return [Heading(_("Data and versions")), Facts([pair for pair in pairs if pair[1]])]
