"""The part of the report that says how good the answer is."""

from collections.abc import Sequence

from meridiana.messages import _
from meridiana.output.document import Block, Facts, Heading, Paragraph, Table
from meridiana.output.report.figures import Figures, each_answer, headline_answers
from meridiana.output.words import titled, word
from meridiana.reduction.results import ClockEstimate, Influence, Reduction


def uncertainty(result: Reduction, figures: Figures) -> list[Block]:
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
        for quantity, mark, e in headline_answers(result)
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
