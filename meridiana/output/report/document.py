"""A reduction as a document. It opens with the answer."""

from collections.abc import Iterator

from meridiana.messages import _
from meridiana.output.document import Block, Facts, Heading, Paragraph, Table
from meridiana.output.report.figures import Figures, each_answer, headline_answers, mark_name
from meridiana.output.report.uncertainty import uncertainty
from meridiana.output.report.working import working
from meridiana.output.words import face_words, titled, word
from meridiana.reduction.results import Estimate, MethodResult, Reduction
from meridiana.sphere.sexagesimal import dms

_MOST_SETS = 60


def title(result: Reduction) -> str:
    return titled(_("Reduction"), result.books[0].station)


def report(
    result: Reduction, *, with_working: bool = False, from_south: bool = False
) -> list[Block]:
    figures = Figures(from_south, result.books[0].angles)
    dates = ", ".join(dict.fromkeys(str(book.date) for book in result.books))
    blocks: list[Block] = [Heading(f"{title(result)}, {dates}", 1)]
    blocks += [Facts(list(_headline(result, figures)), strong=True), *_geodetic(result, figures)]
    if result.rejected:
        blocks.append(Heading(_("Rejected")))
        files = {book.file: book for book in result.books}
        blocks += [Paragraph(f"{files[r.file].place(r.line)}: {r.reason}") for r in result.rejected]
    for method in result.methods:
        blocks += _method(method, figures, len(result.books) > 1)
    blocks += uncertainty(result, figures)
    return blocks + (working(result, figures) if with_working else [])


def _headline(result: Reduction, figures: Figures) -> Iterator[tuple[str, str]]:
    for quantity, mark, estimate in headline_answers(result):
        if mark and isinstance(estimate, Estimate):
            yield figures.name(quantity, mark), figures.azimuth(estimate)
        else:
            yield figures.name(quantity, mark), figures.estimate(quantity, estimate)


def _geodetic(result: Reduction, figures: Figures) -> list[Block]:
    g, pairs = result.geodetic, []
    for name, value, sigma in (
        (_("Deflection ξ, north"), g.xi_arcsec, g.xi_sigma_arcsec),
        (_("Deflection η, east"), g.eta_arcsec, g.eta_sigma_arcsec),
    ):
        if value is not None:
            pairs.append(
                (name, f"{value:+.2f}″ " + (_("(stated)") if sigma is None else f"± {sigma:.2f}″"))
            )
    for mark, estimate in g.azimuths.items():
        pairs.append((_("Laplace correction"), f"{g.laplace_arcsec[mark]:+.2f}″"))
        pairs.append(
            (
                _("Geodetic azimuth of {mark}").format(mark=mark_name(mark)),
                figures.azimuth(estimate),
            )
        )
    if g.convergence is not None:
        pairs += [(_("Grid"), g.crs), (_("Convergence"), dms(g.convergence, 2, signed=True))]
    for mark, estimate in g.grid_azimuths.items():
        pairs.append(
            (_("Grid azimuth of {mark}").format(mark=mark_name(mark)), figures.azimuth(estimate))
        )
    return [Heading(_("On the ellipsoid")), Facts(pairs)] if pairs else []


def _method(method: MethodResult, figures: Figures, name_file: bool) -> list[Block]:
    heading = _("By the classical method: {method}").format(method=word(method.method))
    pairs = [(figures.name(q, mark), figures.estimate(q, e)) for q, mark, e in each_answer(method)]
    pairs += [(_(step.label), f"{step.values[0] * 3600:+.2f}″") for step in method.constants]
    blocks: list[Block] = [Heading(heading + f" ({method.file})" * name_file), Facts(pairs)]

    found = method.determinations
    sets = list(dict.fromkeys(label for d in found for label in d.by_set))
    columns = [
        {
            **{
                _("set {label}").format(label=k): v
                for k, v in d.by_set.items()
                if 1 < len(sets) <= _MOST_SETS
            },
            **{face_words(k): v for k, v in d.by_face.items() if len(d.by_face) > 1},
        }
        for d in found
    ]
    order = [_("set {label}").format(label=label) for label in sets] + [face_words(f) for f in "LR"]
    rows = [
        [
            name,
            *(
                figures.value(d.quantity, c[name]) if name in c else ""
                for d, c in zip(found, columns, strict=True)
            ),
        ]
        for name in order
        if any(name in column for column in columns)
    ]
    header = ["", *(figures.name(d.quantity, d.mark) for d in found)]
    return blocks + ([Table(header, rows, "<" + ">" * len(found))] if rows else [])
