"""The working: the sheet that a student would hand in."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from meridiana.fieldbook.book import Book
from meridiana.fieldbook.values.times import time_text
from meridiana.messages import _
from meridiana.output.document import Block, Heading, Paragraph, Table
from meridiana.output.report.figures import Figures
from meridiana.output.words import limb_words, word
from meridiana.reduction.classical.methods.protocol import Step
from meridiana.reduction.classical.working import Working
from meridiana.reduction.results import Determinations, Reduction
from meridiana.sphere.angles import Floats, Ints
from meridiana.sphere.instrument import setting_text
from meridiana.sphere.sexagesimal import direction, dms, duration, hms

_ACROSS = 4  # pointings side by side
_VISIBLE = 0.005 / 3600


def small(degrees: float) -> str:
    return f"{degrees * 3600:+z.2f}″" if abs(degrees) < 1 / 60 else dms(degrees, 2, signed=True)


_FORMS: dict[str, Callable[[float], str]] = {
    "angle": dms,
    "azimuth": direction,
    "hours": lambda degrees: hms(degrees, 2, signed=True),
    "arcsec": small,
    "seconds": lambda degrees: duration(degrees * 240, 2),
}


def working(result: Reduction, figures: Figures) -> list[Block]:
    sheet = result.sheet
    blocks: list[Block] = [
        Heading(_("Working")),
        Paragraph(
            _(
                "Each pointing is corrected by itself, and only results are averaged. The "
                "corrections carry it to the centre of the target, seen from the centre of the "
                "Earth without air, which is what the apparent place refers to. The instrument's "
                "errors are left in, for the two faces to cancel. Residuals are those of the "
                "adjustment, observed less computed, on the sky."
            )
        ),
    ]
    for number, book in enumerate(result.books):
        own = np.flatnonzero(sheet.pointings.book == number)
        blocks.append(Heading(_("Pointings of {date}").format(date=book.date), 3))
        for start in range(0, len(own), _ACROSS):
            chosen = own[start : start + _ACROSS]
            header = [_("line"), *(str(row.line) for row in sheet.pointings.row[chosen])]
            lines = [line for line in _lines(sheet, chosen, book) if any(line[1:])]
            blocks.append(Table(header, lines, "<" + ">" * len(chosen)))
    for method in result.methods:
        for found in method.determinations:
            name = f"{figures.name(found.quantity, found.mark)}: {word(method.method)}"
            blocks += [Heading(name, 3), _determinations(found, figures)]
    return blocks


def _lines(sheet: Working, chosen: Ints, book: Book) -> Iterator[list[str]]:
    p, unit, personal = sheet.pointings.take(chosen), book.angles, book.personal_equation

    def line(name: str, values: Floats, show: Callable[[float], str]) -> list[str]:
        return [name, *("" if math.isnan(value) else show(value) for value in values.tolist())]

    def reading(degrees: float | None) -> str:
        return "" if degrees is None else setting_text(degrees, unit, 1)

    yield [_("target"), *map(word, sheet.targets[chosen])]
    yield [_("set"), *(row.set for row in p.row)]
    yield [_("face"), *(word("L" if face > 0 else "R") for face in p.face)]
    yield [_("limb"), *(limb_words(row.limb) for row in p.row)]
    yield [_("clock reading"), *(time_text(row.time) if row.time else "" for row in p.row)]
    stated = np.where(
        p.in_sky & ~p.untimed & (p.clock_correction_s != 0), p.clock_correction_s, np.nan
    )
    yield line("  " + _("clock correction"), stated, lambda seconds: duration(seconds, 2))
    if late := personal and -personal.seconds:
        yield line(
            "  " + _("personal equation"),
            np.where(p.in_sky & ~p.untimed, late, np.nan),
            lambda seconds: duration(seconds, 2),
        )
    for circle, name, total, reduced in (
        ("horizontal", _("horizontal reading"), sheet.direction, _("direction, in face left")),
        ("vertical", _("vertical reading"), sheet.zenith, _("true zenith distance")),
    ):
        readings = [getattr(row, circle) for row in p.row]
        read = np.array([value is not None for value in readings])
        yield [name, *map(reading, readings)]
        corrections = [c for c in sheet.corrections if c.circle == circle]
        if circle == "vertical":
            plain = total[chosen] - sum(c.degrees[chosen] for c in corrections)
            yield line("  " + _("as a zenith distance"), np.where(read, plain, np.nan), dms)
        for correction in corrections:
            sizes = correction.degrees[chosen]
            yield line(
                "  " + _(correction.name),
                np.where(read & (np.abs(sizes) > _VISIBLE), sizes, np.nan),
                small,
            )
        yield line(reduced, np.where(read, total[chosen], np.nan), direction)
    yield line(_("right ascension"), sheet.ra[chosen], lambda ra: hms(ra, 2))
    yield line(_("declination"), sheet.dec[chosen], lambda dec: dms(dec, signed=True))
    hour_angle = np.where(p.rough, sheet.fitted_hour_angle[chosen], sheet.hour_angle[chosen])
    yield line(_("hour angle"), hour_angle, _FORMS["hours"])
    for k, name in enumerate((_("residual, across"), _("residual, down"))):
        yield line(name, sheet.residual_arcsec[chosen, k] / 3600, small)
    yield [_("remark"), *("" if used else _("not used") for used in sheet.used[chosen])]


def _determinations(found: Determinations, figures: Figures) -> Table:
    steps = found.solved.steps
    unit = " s" if found.quantity == "clock" else "″"

    def step_text(step: Step, k: int) -> str:
        return "" if np.isnan(step.values[k]) else _FORMS[step.form](float(step.values[k]))

    rows = [
        [
            found.sets[k],
            ", ".join(map(str, lines[:4])) + ", …" * (len(lines) > 4),
            word(found.faces[k]),
            *(step_text(step, k) for step in steps),
            figures.value(found.quantity, found.values[k], 2),
            f"{found.residuals[k]:+z.2f}{unit}",
        ]
        for k, lines in enumerate(found.lines)
    ]
    sigma = "" if found.sigma is None else f"± {found.sigma:.2f}{unit}"
    rows.append(
        [_("mean"), "", "", *[""] * len(steps), figures.value(found.quantity, found.mean, 2), sigma]
    )
    header = [
        _("set"),
        _("lines"),
        _("face"),
        *(_(step.label) for step in steps),
        _("result"),
        _("residual"),
    ]
    return Table(header, rows, "<<<" + ">" * (len(steps) + 2))
