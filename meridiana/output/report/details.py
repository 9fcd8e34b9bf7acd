"""What stands behind the short report: rejections, each method's sets, and the statistics."""

import textwrap
from collections.abc import Sequence

from meridiana.messages import N_, _
from meridiana.output.document import Block, Facts, Heading, Paragraph, Table
from meridiana.output.report.figures import Figures, each_answer, headline_answers, mark_name
from meridiana.output.report.survey import setting_out
from meridiana.output.words import titled, word
from meridiana.reduction.results import ClockEstimate, Influence, Line, MethodResult, Reduction

_MOST_SETS = 60
_COMPONENTS = {
    "mark": N_("Scatter of the mark"),
    "horizontal": N_("Scatter of the horizontal circle"),
    "vertical": N_("Scatter of the vertical circle"),
    "timing": N_("Scatter of the timing"),
}


def details(result: Reduction, figures: Figures) -> list[Block]:
    blocks: list[Block] = []
    if result.rejected:
        blocks.append(Heading(_("Rejected")))
        files = {book.file: book for book in result.books}
        blocks += [Paragraph(f"{files[r.file].place(r.line)}: {r.reason}") for r in result.rejected]
    if result.findings or result.unchecked:
        texts = dict.fromkeys(
            [f.text for f in result.findings] + [u.text for u in result.unchecked]
        )
        rejections = {block.text for block in blocks if isinstance(block, Paragraph)}
        blocks.append(Heading(_("Findings, and what could not be checked")))
        blocks += [Paragraph(text) for text in texts if text not in rejections]
    for method in result.methods:
        blocks += _method(method, figures, len(result.books) > 1)
    for mark, line in result.lines.items():
        heading = _("Sets of {mark}").format(mark=mark_name(mark))
        blocks += [
            Heading(heading),
            *sets_table(line, figures),
            Facts([setting_out(line, figures)]),
        ]
    return blocks + _statistics(result, figures)


def sets_table(line: Line, figures: Figures) -> list[Block]:
    """The azimuth as observed by each set, and its residual from the adjustment."""
    rows = [
        [
            each.label,
            textwrap.shorten(each.targets, 28, placeholder="…"),
            f"{each.pointings} {'+'.join(map(word, each.faces))}",
            figures.value("azimuth", each.degrees),
            f"{each.residual_arcsec:+z.1f}″",
        ]
        for each in line.sets
    ]
    header = [_("set"), _("target"), _("pointings"), _("azimuth"), _("residual")]
    return [Table(header, rows, "<<>>>")] if 0 < len(rows) <= _MOST_SETS else []


def _method(method: MethodResult, figures: Figures, name_file: bool) -> list[Block]:
    heading = _("By the classical method: {method}").format(method=word(method.method))
    pairs = [(figures.name(q, mark), figures.estimate(q, e)) for q, mark, e in each_answer(method)]
    pairs += [(_(step.label), f"{step.values[0] * 3600:+.2f}″") for step in method.constants]
    blocks: list[Block] = [Heading(heading + f" ({method.file})" * name_file), Facts(pairs)]

    found = method.determinations
    sets = list(dict.fromkeys(label for d in found for label in d.by_set))
    rows = [
        [
            _("set {label}").format(label=label),
            *(
                figures.value(d.quantity, d.by_set[label]) if label in d.by_set else ""
                for d in found
            ),
        ]
        for label in sets
    ]
    header = ["", *(figures.name(d.quantity, d.mark) for d in found)]
    return blocks + [Table(header, rows, "<" + ">" * len(found))] * (1 < len(rows) <= _MOST_SETS)


def _statistics(result: Reduction, figures: Figures) -> list[Block]:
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
        *(
            (_(_COMPONENTS[kind]), f"{size:.2f} s" if kind == "timing" else f"{size:.2f}″")
            for kind, size in s.components.items()
        ),
        ("UT1", f"±{s.ut1_sigma_s:.4f} s, {word(s.ut1_status)}"),
    ]
    own = [
        (
            figures.name(quantity, mark),
            f"± {e.sigma_seconds:.2f} s"
            if isinstance(e, ClockEstimate)
            else f"± {e.sigma_arcsec:.2f}″",
        )
        for quantity, mark, e in headline_answers(result)
    ]
    blocks: list[Block] = [
        Heading(_("Statistics")),
        Facts(pairs),
        Heading(_("From the pointings, the stars' places and UT1 alone"), 3),
        Facts(own),
    ]
    if result.nuisances:
        solved = [
            (titled(_(n.name), n.of), f"{n.value:+.2f} ± {n.sigma:.2f}{_unit(n.unit)}")
            for n in result.nuisances
        ]
        blocks += [Heading(_("Also solved"), 3), Facts(solved)]
    blocks += _influences(
        _("How far an error in each stated value moves the results"), result.held, result, figures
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
