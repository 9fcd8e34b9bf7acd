"""The part of the report that says how far to trust the results."""

from collections.abc import Iterator
from math import hypot

from meridiana.messages import N_, _
from meridiana.output.document import Block, Items, Table
from meridiana.output.report.figures import (
    Figures,
    headline_results,
    rejection_texts,
    result_key,
    total,
)
from meridiana.output.words import word
from meridiana.reduction.results import ClockEstimate, Estimate, Reduction, Rival, Statistics
from meridiana.sphere.angles import ARCSEC
from meridiana.sphere.sexagesimal import small_angle

_MOST_FINDINGS, _MOST_SHARES = 8, 5  # lines of each, which keep the report short
_LEAST_SHARE = 0.1  # of a total standard error: a smaller source adds half a per cent


STATUSES = {"observed": N_("observed"), "stated": N_("stated"), "open": N_("open")}
_CORRECTIONS = {
    "slip": N_("a slip"),
    "star": N_("the wrong star"),
    "limb": N_("the limb"),
    "face": N_("the face"),
    "setup": N_("a moved circle"),
    "clock": N_("the clock"),
    "hour": N_("the hour"),
    "day": N_("the day"),
    "position": N_("the position"),
    "sign": N_("a sign"),
    "level": N_("a lean"),
    "instrument": N_("the instrument"),
}


def verdict(result: Reduction) -> tuple[str, str]:
    """The verdict's label and its sentence."""
    statuses = {each.status for each in result.evidence}
    if result.verdict == "doubtful":
        sentence = _("doubtful: settle the findings before you use this result")
    elif "open" in statuses:
        sentence = _("the readings agree; what they leave unchecked is listed below")
    elif result.verdict == "unchecked":
        sentence = _("the readings agree; what they leave unchecked rests on the records")
    elif "stated" in statuses:
        sentence = _("checked, by the readings and the records below")
    else:
        sentence = _("checked: no usual mistake would pass unseen")
    return _("Verdict"), sentence


def _evidence(result: Reduction, figures: Figures) -> Iterator[tuple[str, str]]:
    """Each result's verdict where they differ, what they rest on, and what is open."""
    named = {
        result_key(quantity, mark): (figures.short_name(quantity, mark), estimate)
        for quantity, mark, estimate in headline_results(result)
    }
    if len({estimate.verdict for _name, estimate in named.values()}) > 1:
        each = (f"{name} {word(estimate.verdict or '')}" for name, estimate in named.values())
        yield _("Each result"), ", ".join(each)
    if result.verdict == "doubtful":
        return
    if stated := dict.fromkeys(each.record for each in result.evidence if each.record):
        yield _("Rests on"), "; ".join(stated)
    left_open = [each for each in result.evidence if each.status == "open"]
    for key, (name, _estimate) in list(named.items())[:_MOST_FINDINGS]:
        sizes = [
            f"{each.mistake} ({small_angle(each.shift_arcsec * ARCSEC, 0, signed=False)})"
            for each in left_open
            if each.result == key
        ]
        if sizes:
            yield _("Open"), (f"{name}: " if len(named) > 1 else "") + ", ".join(sizes)
    if left_open:
        yield _("To close"), "; ".join(dict.fromkeys(each.remedy for each in left_open))


def global_test(statistics: Statistics) -> str:
    """The global test in a line."""
    test = statistics.global_test
    if not test.freedom:
        return _("none, since no reading is redundant")
    figures = _("χ² {statistic:.1f}, limit {limit:.1f} for {freedom} degrees of freedom")
    if test.freedom == 1:
        figures = _("χ² {statistic:.1f}, limit {limit:.1f} for 1 degree of freedom")
    outcome = _("passed") if test.passed else _("failed, so the scatter sets the errors")
    if statistics.basis != "scatter" and not test.passed:
        outcome = _("failed")
    return f"{outcome}: {figures.format(**vars(test))}"


def correction(result: Reduction) -> str:
    """What stands on the answer's line if a mistake was put right; else nothing."""
    codes = ", ".join(_(_CORRECTIONS[code]) for code in result.corrected)
    return codes and _("corrected for {mistakes}").format(mistakes=codes)


def findings(result: Reduction, figures: Figures) -> list[Block]:
    """What the data show, each rival's results, what could not be checked, and remarks."""
    shown = [finding for finding in result.findings if not (finding.rival and result.rivals)]
    texts = list(dict.fromkeys(finding.text for finding in shown))
    named = {(finding.file, line) for finding in shown for line in finding.lines}
    if len(result.rejected) <= _MOST_FINDINGS:
        rejections = zip(result.rejected, rejection_texts(result), strict=True)
        texts += [text for row, text in rejections if (row.file, row.line) not in named]
    if len(texts) > _MOST_FINDINGS:
        more = _("and {count} more, which --working lists").format(
            count=len(texts) - _MOST_FINDINGS
        )
        texts = [*texts[:_MOST_FINDINGS], more]
    items = [(_("Finding"), text) for text in texts]
    items += [
        (_("Or") if k else _("Either"), _rival(rival, result, figures))
        for k, rival in enumerate(result.rivals)
    ]
    items += _evidence(result, figures)
    items.append((_("Global test"), global_test(result.statistics)))
    items += [(_("Note"), remark) for remark in result.remarks]
    if len(result.books) == 1:
        items = [(label, without_file(text, result.books[0].file)) for label, text in items]
    return [Items(items)]


def without_file(text: str, file: str) -> str:
    """A message, less the name of a file that its reader already knows."""
    return text.replace(f"{file}, ", "").replace(f"{file}: ", "") if file else text


def warnings_beside_findings(result: Reduction) -> list[str]:
    """The warnings that the report does not already show as findings."""
    shown = {finding.text for finding in result.findings}
    return [warning for warning in result.warnings if warning not in shown]


def budget(result: Reduction, figures: Figures) -> Table:
    """The standard error that each source gives each result, largest first."""
    columns = [
        (quantity, figures.short_name(quantity, mark), estimate)
        for quantity, mark, estimate in headline_results(result)
    ]
    for mark, line in result.lines.items():
        if line.geodetic:
            name = _("grid") if line.grid else _("geodetic")
            columns.append(("azimuth", name + (f" {mark}" if mark != "mark" else ""), line.final))
    return budget_table(columns, figures)


def budget_table(
    columns: list[tuple[str, str, Estimate | ClockEstimate]], figures: Figures
) -> Table:
    """The uncertainty budget, with a column for each quantity, heading and estimate given."""
    shares = [
        {share.source: share.sigma for share in estimate.budget} for *_name, estimate in columns
    ]
    totals = [total(estimate) for *_name, estimate in columns]
    largest: dict[str, float] = {}
    for by_source, (sigma, _interval) in zip(shares, totals, strict=True):
        for source, size in by_source.items():
            largest[source] = max(largest.get(source, 0), size / sigma)
    order = sorted(largest, key=lambda source: -largest[source])
    main = [source for source in order[:_MOST_SHARES] if largest[source] > _LEAST_SHARE]
    rows = [(_(source), [by_source.get(source, 0.0) for by_source in shares]) for source in main]
    if any(largest[source] > _LEAST_SHARE for source in order[len(main) :]):
        rest = [
            hypot(*(by_source.get(source, 0.0) for source in order[len(main) :]))
            for by_source in shares
        ]
        rows.append((_("the rest"), rest))
    rows.append((_("total"), [sigma for sigma, _interval in totals]))
    rows.append((_("95 % interval, ±"), [interval for _sigma, interval in totals]))
    quantities = [quantity for quantity, _mark, _estimate in columns]
    return Table(
        [_("Uncertainty"), *(name for _quantity, name, _estimate in columns)],
        [[name, *map(figures.sigma, quantities, sizes)] for name, sizes in rows],
        "<" + ">" * len(columns),
    )


def _rival(rival: Rival, result: Reduction, figures: Figures) -> str:
    values = (other_value(name, value, result, figures) for name, value in rival.values.items())
    return f"{rival.text} → {', '.join(values)}"


def other_value(name: str, value: float, result: Reduction, figures: Figures) -> str:
    """A rival's or the uncorrected value of a result, centred as the result is."""
    quantity, _colon, mark = name.partition(":")
    if line := result.lines.get(mark):
        value += line.astronomic.degrees - line.observed.degrees
    return figures.value(quantity, value, 0)
