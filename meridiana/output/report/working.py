"""The working, as a student would hand it in."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from meridiana.fieldbook.book import Book
from meridiana.fieldbook.values.times import time_text
from meridiana.messages import _
from meridiana.messages.lists import first_of
from meridiana.output.document import Block, Heading, Paragraph, Table
from meridiana.output.report.figures import Figures, correction_text
from meridiana.output.words import limb_words, word
from meridiana.reduction.classical.methods.protocol import Step
from meridiana.reduction.classical.working import Working
from meridiana.reduction.results import Determinations, Reduction
from meridiana.sphere.angles import Floats, Ints, floats
from meridiana.sphere.instrument import setting_text
from meridiana.sphere.sexagesimal import direction, dms, duration, hms

_ABREAST = 4  # pointings side by side
_WIDEST = 32  # characters of a key as written
_VISIBLE = 0.005 / 3600  # degrees: a smaller correction would print as 0.00″


_FORMS: dict[str, Callable[[float], str]] = {
    "angle": dms,
    "azimuth": direction,
    "hours": lambda degrees: hms(degrees, 2, signed=True),
    "arcsec": correction_text,
    "seconds": lambda degrees: duration(degrees * 240, 2),
}


def working(result: Reduction, figures: Figures) -> list[Block]:
    """Each pointing's corrections, book by book, then each method's determinations."""
    blocks: list[Block] = [
        Heading(_("Working")),
        Paragraph(
            _(
                "Each pointing is corrected by itself, and only results are averaged. The "
                "corrections carry it to the centre of the target, seen from the centre of the "
                "Earth without air, which is what the apparent place refers to. The instrument's "
                "errors are left in, for the two faces to cancel. Residuals are those of the "
                "adjustment, observed less computed, on the sky. A minimal detectable bias is on "
                "the circle."
            )
        ),
    ]
    pointings = result.sheet.pointings
    for number, book in enumerate(result.books):
        in_book = np.flatnonzero((pointings.book == number) & ~pointings.implied)
        blocks += _as_read(book)
        blocks.append(Heading(_("Pointings of {date}").format(date=book.date), 3))
        for start in range(0, len(in_book), _ABREAST):
            chosen = in_book[start : start + _ABREAST]
            header = [_("line"), *(str(row.line) for row in pointings.row[chosen])]
            lines = [line for line in _lines(result.sheet, chosen, book) if any(line[1:])]
            blocks.append(Table(header, lines, "<" + ">" * len(chosen)))
    for method in result.methods:
        for determinations in method.determinations:
            quantity = figures.name(determinations.quantity, determinations.mark)
            name = f"{quantity}: {word(method.method)}"
            blocks += [Heading(name, 3), _determinations(determinations, figures)]
    return blocks


def _as_read(book: Book) -> list[Block]:
    """How each key and each heading of a book's file was read."""
    rows = [
        [str(each.line), _short(each.written), each.name, _short(each.value)]
        for each in book.as_read
    ]
    header = [_("line"), _("written"), _("read as"), ""]
    heading = Heading(_("Keys and columns of {date}").format(date=book.date), 3)
    return [heading, Table(header, rows, "><<<")] if rows else []


def _short(text: str) -> str:
    return text if len(text) <= _WIDEST else text[: _WIDEST - 1] + "…"


def _lines(working: Working, chosen: Ints, book: Book) -> Iterator[list[str]]:
    """The rows of the table for a few pointings, from their readings to their residuals."""
    pointings, unit, personal = working.pointings.take(chosen), book.angles, book.personal_equation

    def line(name: str, values: Floats, show: Callable[[float], str]) -> list[str]:
        return [name, *("" if math.isnan(value) else show(value) for value in values.tolist())]

    def reading(degrees: float | None) -> str:
        return "" if degrees is None else setting_text(degrees, unit, 1)

    yield [_("target"), *map(word, working.targets[chosen])]
    yield [_("set"), *(row.set for row in pointings.row)]
    yield [_("face"), *map(word, pointings.face_letters)]
    yield [_("limb"), *(limb_words(row.limb) for row in pointings.row)]
    yield [_("clock reading"), *(time_text(row.time) if row.time else "" for row in pointings.row)]
    timed, seconds = pointings.in_sky & ~pointings.untimed, partial(duration, decimals=2)
    for name, sizes in (
        (_("clock correction"), pointings.clock_correction_s),
        (_("personal equation"), floats(-personal.seconds if personal else 0.0)),
    ):
        yield line(f"  {name}", np.where(timed & (sizes != 0), sizes, np.nan), seconds)
    for circle, name, total, reduced in (
        ("horizontal", _("horizontal reading"), working.direction, _("direction, in face left")),
        ("vertical", _("vertical reading"), working.zenith, _("true zenith distance")),
    ):
        readings = [getattr(row, circle) for row in pointings.row]
        read = np.array([value is not None for value in readings])
        yield [name, *map(reading, readings)]
        corrections = [each for each in working.corrections if each.circle == circle]
        if circle == "vertical":
            plain = total[chosen] - sum(each.degrees[chosen] for each in corrections)
            yield line("  " + _("as a zenith distance"), np.where(read, plain, np.nan), dms)
        for correction in corrections:
            sizes = correction.degrees[chosen]
            visible = np.where(read & (np.abs(sizes) > _VISIBLE), sizes, np.nan)
            yield line("  " + _(correction.name), visible, correction_text)
        yield line(reduced, np.where(read, total[chosen], np.nan), direction)
    yield line(_("right ascension"), working.ra[chosen], lambda ra: hms(ra, 2))
    yield line(_("declination"), working.dec[chosen], lambda dec: dms(dec, signed=True))
    hour_angle = np.where(
        pointings.rough, working.fitted_hour_angle[chosen], working.hour_angle[chosen]
    )
    yield line(_("hour angle"), hour_angle, _FORMS["hours"])
    for k, name in enumerate((_("residual, horizontal"), _("residual, vertical"))):
        yield line(name, working.residual_arcsec[chosen, k] / 3600, correction_text)
    for k, circle in enumerate((_("horizontal"), _("vertical"))):
        for name, values, form in (
            (_("standardised residual, {circle}"), working.standardised, "{:+z.2f}"),
            (_("redundancy number, {circle}"), working.redundancy, "{:.2f}"),
            (_("minimal detectable bias, {circle}"), working.detectable_arcsec, "{:.1f}″"),
        ):
            yield line(name.format(circle=circle), values[chosen, k], form.format)
    yield [_("remark"), *("" if used else _("not used") for used in working.used[chosen])]


def _determinations(determinations: Determinations, figures: Figures) -> Table:
    steps = determinations.solved.steps
    unit = " s" if determinations.quantity == "clock" else "″"

    def step_text(step: Step, k: int) -> str:
        return "" if np.isnan(step.values[k]) else _FORMS[step.form](float(step.values[k]))

    rows = [
        [
            determinations.sets[k],
            first_of(lines, 4),
            word(determinations.faces[k]),
            *(step_text(step, k) for step in steps),
            figures.value(determinations.quantity, determinations.values[k], 2),
            f"{determinations.residuals[k]:+z.2f}{unit}",
        ]
        for k, lines in enumerate(determinations.lines)
    ]
    sigma = "" if determinations.sigma is None else f"± {determinations.sigma:.2f}{unit}"
    mean = figures.value(determinations.quantity, determinations.mean, 2)
    rows.append([_("mean"), "", "", *[""] * len(steps), mean, sigma])
    labels = (_(step.label) for step in steps)
    header = [_("set"), _("lines"), _("face"), *labels, _("result"), _("residual")]
    return Table(header, rows, "<<<" + ">" * (len(steps) + 2))
