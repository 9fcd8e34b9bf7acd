"""A reduction as a document. It opens with the answer."""

from collections.abc import Iterator, Sequence

from meridiana.messages import _
from meridiana.output.document import Block, Facts, Heading, Paragraph, Table
from meridiana.output.report.figures import Figures, each_answer, mark_name
from meridiana.output.report.working import working
from meridiana.output.words import titled, word
from meridiana.reduction.results import ClockEstimate, Estimate, Influence, MethodResult, Reduction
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
    blocks += _uncertainty(result, figures)
    return blocks + (working(result, figures) if with_working else [])


def _headline(result: Reduction, figures: Figures) -> Iterator[tuple[str, str]]:
    for quantity, mark, estimate in _answers(result):
        if mark and isinstance(estimate, Estimate):
            yield figures.name(quantity, mark), figures.azimuth(estimate)
        else:
            yield figures.name(quantity, mark), figures.estimate(quantity, estimate)


def _answers(result: Reduction) -> list[tuple[str, str, Estimate | ClockEstimate]]:
    """With no mark, the circle's zero stands in, if an azimuth was asked for or is all there is."""
    found = each_answer(result)
    asked = any("azimuth" in book.solve for book in result.books)
    if not result.azimuths and (asked or not found):
        found += [("azimuth", name, estimate) for name, estimate in result.orientations.items()]
    return found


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
            **{
                _("face {face}").format(face=word(k)): v
                for k, v in d.by_face.items()
                if len(d.by_face) > 1
            },
        }
        for d in found
    ]
    order = [_("set {label}").format(label=label) for label in sets] + [
        _("face {face}").format(face=word(f)) for f in "LR"
    ]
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


def _uncertainty(result: Reduction, figures: Figures) -> list[Block]:
    s = result.statistics
    basis = {
        "scatter": _("the scatter of the pointings, {size:.2f}″ each"),
        "stated": _("the stated accuracy, {size:.2f}″, since the scatter is too short to judge"),
        "assumed": _("an assumed accuracy, {size:.2f}″, since the scatter is too short to judge"),
    }[s.basis]
    counts = _("{pointings} used, {rejected} rejected; {freedom:.0f} degrees of freedom")
    pairs = [
        (
            _("Pointings"),
            counts.format(pointings=s.pointings, rejected=len(result.rejected), freedom=s.freedom),
        ),
        (_("Variance factor"), "—" if s.variance_factor is None else f"{s.variance_factor:.2f}"),
        (_("Sigmas rest on"), basis.format(size=s.angle_accuracy_arcsec)),
        (
            _("They include"),
            _("the mark, the stars' places, and UT1 (±{sigma:.4f} s, {status})").format(
                sigma=s.ut1_sigma_s, status=word(s.ut1_status)
            ),
        ),
    ]
    intervals = [
        (
            figures.name(quantity, mark),
            f"± {e.interval_seconds:.2f} s"
            if isinstance(e, ClockEstimate)
            else f"± {e.interval_arcsec:.2f}″",
        )
        for quantity, mark, e in _answers(result)
    ]
    blocks: list[Block] = [
        Heading(_("Uncertainty")),
        Facts(pairs),
        Heading(_("95 % intervals"), 3),
        Facts(intervals),
    ]
    if result.nuisances:
        solved = [
            (titled(_(n.name), n.of), f"{n.value:+.2f} ± {n.sigma:.2f}{_unit(n.unit)}")
            for n in result.nuisances
        ]
        blocks += [Heading(_("Also solved"), 3), Facts(solved)]
    blocks += _influences(
        _("Held, and how far an error in each moves the results"), result.held, result, figures
    )
    blocks += _influences(_("What no scatter can reveal"), result.unseen, result, figures)
    if result.longitude or result.clock:
        why = _(
            "Longitude and clock are never both solved: a clock 1 s slow turns the sky just as a "
            "station 15″ farther east does."
        )
        blocks.append(Paragraph(why))
    return blocks


def _unit(unit: str) -> str:
    return unit if unit == "″" else f" {unit}"


def _influences(
    heading: str, influences: Sequence[Influence], result: Reduction, figures: Figures
) -> list[Block]:
    answers = each_answer(result)
    if not (answers and influences):
        return []
    keys = [f"azimuth:{mark}" if mark else quantity for quantity, mark, _e in answers]
    rows = [
        [
            _(i.name),
            "+1" + _unit(i.unit),
            *(
                f"{i.effects[k]:+z.3f} s" if k == "clock" else f"{i.effects[k]:+z.2f}″"
                for k in keys
            ),
        ]
        for i in influences
    ]
    header = ["", _("error"), *(figures.name(quantity, mark) for quantity, mark, _e in answers)]
    return [Heading(heading, 3), Table(header, rows, "<" + ">" * (len(header) - 1))]
