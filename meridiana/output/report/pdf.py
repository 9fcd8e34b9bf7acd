"""The report on paper: a page to sign for each azimuth, the results, the plots, the working."""

from reportlab import platypus

from meridiana.messages import _
from meridiana.output.document import Block, Facts, Heading, with_warnings
from meridiana.output.paper import Paper
from meridiana.output.pdf import build_pdf, flowables, page_to_sign
from meridiana.output.report.certificate import certificate, data_used
from meridiana.output.report.document import report, title
from meridiana.output.report.figures import Figures
from meridiana.output.report.plots import plots_page
from meridiana.output.report.trust import warnings_beside_findings
from meridiana.output.words import position_text
from meridiana.reduction.results import Reduction
from meridiana.sphere.station import Station


def report_pdf(result: Reduction, working: list[Block], paper: Paper, from_south: bool) -> bytes:
    """The PDF's bytes. Warnings follow the results, since paper has no standard error stream."""
    blocks = with_warnings(report(result, from_south), warnings_beside_findings(result))
    figures, story = Figures(from_south, result.books[0].angles), []
    for mark in result.lines:
        blanks = [_("Name"), _("Date"), _("Signature")]
        story += page_to_sign(certificate(result, mark, figures), blanks, paper)
    story += flowables([*blocks, *_sources(result)], paper)
    for part in filter(None, (plots_page(result), working)):
        story += [platypus.PageBreak(), *flowables(part, paper)]
    return build_pdf(story, title(result), paper)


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
    pairs += data_used(result)
    return [Heading(_("Data and versions")), Facts([pair for pair in pairs if pair[1]])]
