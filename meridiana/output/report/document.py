"""A reduction as a document: the results, the verdict, the findings and the budget."""

from collections.abc import Iterator

from meridiana.messages import _
from meridiana.output.document import Block, Facts, Heading, Items, Table
from meridiana.output.report.batch import nights_table
from meridiana.output.report.details import details
from meridiana.output.report.figures import Figures, each_result, headline_results, result_key
from meridiana.output.report.shots import shots_or_sets
from meridiana.output.report.survey import acceptances, on_the_ground
from meridiana.output.report.trust import budget, correction, findings, other_value, verdict
from meridiana.output.report.working import working
from meridiana.output.words import face_words, titled, word
from meridiana.reduction.results import Estimate, Reduction


def title(result: Reduction) -> str:
    """The report's title, with the station's name if it has one."""
    return titled(_("Reduction"), result.books[0].station)


def report(result: Reduction, from_south: bool = False) -> list[Block]:
    """The report's blocks. The first is its title, and the second its results and verdict."""
    figures = Figures(from_south, result.books[0].angles)
    dates = ", ".join(dict.fromkeys(str(book.date) for book in result.books))
    return [
        Heading(f"{title(result)}, {dates}", 1),
        Facts([*_headline(result, figures), verdict(result)], strong=True),
        *([Items(accepted)] if (accepted := list(acceptances(result))) else []),
        *findings(result, figures),
        *nights_table(result, figures),
        *shots_or_sets(result, figures),
        *on_the_ground(result, figures),
        budget(result, figures),
        *_classical(result, figures),
    ]


def full_working(result: Reduction, from_south: bool) -> list[Block]:
    """What `--working` adds."""
    figures = Figures(from_south, result.books[0].angles)
    return details(result, figures) + working(result, figures)


def _headline(result: Reduction, figures: Figures) -> Iterator[tuple[str, str]]:
    for quantity, mark, estimate in headline_results(result):
        if mark and isinstance(estimate, Estimate):
            text = figures.azimuth(estimate)
        else:
            text = figures.estimate(quantity, estimate)
        yield figures.name(quantity, mark), f"{text}  {correction(result)}".rstrip()
        name = result_key(quantity, mark)
        if result.corrected and name in result.as_written:
            written = other_value(name, result.as_written[name], result, figures)
            yield "  " + _("as written"), written


def _classical(result: Reduction, figures: Figures) -> list[Block]:
    """The surveyor's own check: each method's mean, each face as read, and their difference."""
    rows = []
    for method in result.methods:
        name = word(method.method) + (f" ({method.file})" if len(result.books) > 1 else "")
        for quantity, mark, estimate in each_result(method):
            parts = [p for p in method.determinations if (p.quantity, p.mark) == (quantity, mark)]
            faces = figures.faces(quantity, parts[0].by_face if len(parts) == 1 else {})
            label = f"{name}: {figures.short_name(quantity, mark)}"
            rows.append([label, figures.estimate(quantity, estimate), *faces])
    centred = all(
        each.observed.degrees == each.astronomic.degrees for each in result.lines.values()
    )
    heading = _("Classical") if centred else _("Classical, not centred")
    header = [heading, _("mean"), face_words("L"), face_words("R"), _("difference")]
    width = 5 if any(row[2] for row in rows) else 2
    return [Table(header[:width], [row[:width] for row in rows], "<<>>>"[:width])] if rows else []
