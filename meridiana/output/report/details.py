"""What stands behind the short report: rejections, each method's sets, and the statistics."""

import textwrap
from collections.abc import Sequence
from itertools import groupby

from meridiana.messages import N_, _
from meridiana.output.document import Block, Facts, Heading, Items, Paragraph, Table
from meridiana.output.report.figures import (
    Figures,
    each_result,
    headline_results,
    mark_name,
    rejection_texts,
    result_key,
)
from meridiana.output.report.survey import setting_out
from meridiana.output.report.trust import STATUSES, global_test
from meridiana.output.words import titled, word
from meridiana.reduction.results import (
    ClockEstimate,
    Determinations,
    Estimate,
    Influence,
    Line,
    MethodResult,
    Reduction,
)

_MOST_SETS = 60  # rows of a table of sets; a longer one is left to the JSON
_COMPONENTS = {
    "mark": N_("Scatter of the mark"),
    "horizontal": N_("Scatter of the horizontal circle"),
    "vertical": N_("Scatter of the vertical circle"),
    "timing": N_("Scatter of the timing"),
}


def details(result: Reduction, figures: Figures) -> list[Block]:
    """The rejections, findings, classical methods, sets and statistics, each under a heading."""
    blocks: list[Block] = []
    if rejections := dict.fromkeys(rejection_texts(result)):
        blocks += [Heading(_("Rejected")), *map(Paragraph, rejections)]
    if findings := dict.fromkeys(finding.text for finding in result.findings):
        blocks.append(Heading(_("Findings")))
        blocks += [Paragraph(text) for text in findings if text not in rejections]
    for name, evidence in groupby(result.evidence, lambda each: each.result):
        quantity, _colon, mark = name.partition(":")
        heading = _("Evidence: {result}").format(result=figures.short_name(quantity, mark))
        blocks += [Heading(heading), Items([(_(STATUSES[e.status]), e.text) for e in evidence])]
    for method in result.methods:
        blocks += _method(method, figures, len(result.books) > 1)
    for mark, line in result.lines.items():
        heading = _("Sets of {mark}").format(mark=mark_name(mark))
        blocks += [
            Heading(heading),
            *sets_table(line, result, figures),
            Facts([setting_out(line, figures)]),
        ]
    return blocks + _statistics(result, figures)


def sets_table(line: Line, result: Reduction, figures: Figures) -> list[Block]:
    """The azimuth as observed by each set, and its residual from the adjustment."""

    def labels(targets: str) -> str:
        names = (result.target_labels.get(name, name) for name in targets.split(", "))
        return ", ".join(dict.fromkeys(names))

    rows = [
        [
            each.label,
            textwrap.shorten(labels(each.targets), 28, placeholder="…"),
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
    pairs = [
        (figures.name(quantity, mark), figures.estimate(quantity, estimate))
        for quantity, mark, estimate in each_result(method)
    ]
    pairs += [(_(step.label), f"{step.values[0] * 3600:+.2f}″") for step in method.constants]
    blocks: list[Block] = [
        Heading(f"{heading} ({method.file})" if name_file else heading),
        Facts(pairs),
    ]
    columns = method.determinations
    labels = list(dict.fromkeys(label for column in columns for label in column.by_set))

    def cell(column: Determinations, label: str) -> str:
        return (
            figures.value(column.quantity, column.by_set[label]) if label in column.by_set else ""
        )

    if 1 < len(labels) <= _MOST_SETS:
        rows = [[_("set {label}").format(label=k), *(cell(c, k) for c in columns)] for k in labels]
        header = ["", *(figures.name(column.quantity, column.mark) for column in columns)]
        blocks.append(Table(header, rows, "<" + ">" * len(columns)))
    return blocks


def _statistics(result: Reduction, figures: Figures) -> list[Block]:
    statistics = result.statistics
    basis = {
        "scatter": _("the scatter of the pointings, {size:.2f}″ each"),
        "stated": _("the stated accuracy, {size:.2f}″, since the scatter is too short to judge"),
        "assumed": _("an assumed accuracy, {size:.2f}″, since the scatter is too short to judge"),
    }[statistics.basis]
    counts = _("{pointings} used, {rejected} rejected; {freedom:.0f} degrees of freedom")
    counts = counts.format(**vars(statistics), rejected=len(result.rejected))
    factor = "—" if statistics.variance_factor is None else f"{statistics.variance_factor:.2f}"
    pairs = [
        (_("Pointings"), counts),
        (_("Variance factor"), factor),
        (_("Global test"), global_test(statistics)),
        (_("Sigmas rest on"), basis.format(size=statistics.angle_accuracy_arcsec)),
        *(
            (_(_COMPONENTS[kind]), f"{size:.2f} s" if kind == "timing" else f"{size:.2f}″")
            for kind, size in statistics.components.items()
        ),
        (_("Estimated"), ", ".join(map(_, statistics.estimated)) or "—"),
        (_("Considered"), ", ".join(map(_, statistics.considered)) or "—"),
        ("UT1", f"±{statistics.ut1_sigma_s:.4f} s, {word(statistics.ut1_status)}"),
    ]
    random_errors = [
        (figures.name(quantity, mark), _random_error(estimate))
        for quantity, mark, estimate in headline_results(result)
    ]
    blocks: list[Block] = [
        Heading(_("Statistics")),
        Items(pairs),
        Heading(_("From the pointings, the stars' places and UT1 alone"), 3),
        Facts(random_errors),
    ]
    if result.nuisances:
        solved = [
            (
                titled(_(nuisance.name), nuisance.of),
                f"{nuisance.value:+.2f} ± {nuisance.sigma:.2f}{_unit(nuisance.unit)}",
            )
            for nuisance in result.nuisances
        ]
        blocks += [Heading(_("Also solved"), 3), Facts(solved)]
    blocks += _sensitivities(
        _("How far an error in each stated value moves the results"), result.held, result, figures
    )
    blocks += _sensitivities(_("What no scatter can reveal"), result.unseen, result, figures)
    if result.longitude or result.clock:
        why = _(
            "Longitude and clock are never both solved: a clock 1 s slow turns the sky just as a "
            "station 15″ farther east does."
        )
        blocks.append(Paragraph(why))
    return blocks


def _random_error(estimate: Estimate | ClockEstimate) -> str:
    if isinstance(estimate, ClockEstimate):
        return f"± {estimate.sigma_seconds:.2f} s"
    return f"± {estimate.sigma_arcsec:.2f}″"


def _unit(unit: str) -> str:
    return unit if unit == "″" else f" {unit}"


def _sensitivities(
    heading: str, sensitivities: Sequence[Influence], result: Reduction, figures: Figures
) -> list[Block]:
    """A table of how far a unit of each error moves each result, if there are any."""
    results = each_result(result)
    if not (results and sensitivities):
        return []
    keys = [result_key(quantity, mark) for quantity, mark, _estimate in results]
    forms = {key: "{:+z.3f} s" if key == "clock" else "{:+z.2f}″" for key in keys}
    rows = [
        [_(each.name), "+1" + _unit(each.unit), *(forms[k].format(each.effects[k]) for k in keys)]
        for each in sensitivities
    ]
    header = ["", _("error"), *(figures.name(quantity, mark) for quantity, mark, _e in results)]
    return [Heading(heading, 3), Table(header, rows, "<" + ">" * (len(header) - 1))]
