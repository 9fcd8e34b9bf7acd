"""One page for each azimuth, with all that its signer answers for."""

import datetime as dt
from collections.abc import Iterator

from meridiana.catalogs.clocks import parse_zone, zone_with_offset
from meridiana.catalogs.zones import offset_text
from meridiana.fieldbook.book import Book
from meridiana.messages import _
from meridiana.output.document import Block, Facts, Heading, Items, Paragraph, Table
from meridiana.output.report.data import versions
from meridiana.output.report.details import sets_table
from meridiana.output.report.figures import Figures, mark_name, total
from meridiana.output.report.survey import Pair, acceptance, check, reference, setting_out, steps
from meridiana.output.report.trust import (
    budget_table,
    correction,
    findings,
    verdict,
    warnings_beside_findings,
)
from meridiana.output.words import position_text, word
from meridiana.reduction.results import Line, Reduction
from meridiana.sphere.station import Station

_MOST_SETS = 12  # rows of sets that the page has room for
_MOST_ABREAST = 5  # sets side by side in a row, where there are more than that


def certificate(result: Reduction, mark: str, figures: Figures) -> list[Block]:
    """The page for one mark: its final azimuth, the job, the sets and every correction."""
    line, first = result.lines[mark], result.books[0]
    kind = (
        _("Grid azimuth")
        if line.grid
        else _("Geodetic azimuth")
        if line.geodetic
        else _("Astronomic azimuth")
    )
    title = _("Azimuth of {mark} from {station}") if first.station else _("Azimuth of {mark}")
    interval = figures.sigma("azimuth", total(line.final)[1])
    headline = [
        (
            figures.counted_from(kind),
            f"{figures.azimuth(line.final)}  {correction(result)}".rstrip(),
        )
    ]
    if result.corrected and (written := result.as_written.get(f"azimuth:{mark}")) is not None:
        written += line.final.degrees - line.observed.degrees
        headline.append((_("as written"), figures.value("azimuth", written, 0)))
    headline.append(verdict(result))
    chain = [*steps(mark, line, result, figures, whole=True), *check(line, figures)]
    shares = budget_table([("azimuth", "", line.final)], figures).rows[:-2]
    uncertainty = _("{shares}. The 95 % interval is ± {interval}").format(
        shares=", ".join(" ".join(share) for share in shares), interval=interval
    )
    warnings = [(_("Warning"), text) for text in warnings_beside_findings(result)]
    return [
        Heading(title.format(mark=mark_name(mark), station=first.station), 1),
        Facts(headline, strong=True),
        *([Items(list(acceptance(line.acceptance)))] if line.acceptance else []),
        Facts(list(_job(result, mark, line))),
        Heading(_("The sets"), 3),
        *_sets(line, figures),
        Heading(_("From the sky to the result"), 3),
        Facts([*chain, setting_out(line, figures), (_("Uncertainty"), uncertainty)]),
        *findings(result, figures),
        *([Items(warnings)] if warnings else []),
        Heading(_("Data and versions"), 3),
        Facts([*reference(result.geodetic), *data_used(result)]),
    ]


def data_used(result: Reduction) -> list[Pair]:
    """The catalogue, the ephemeris, the Earth orientation table and the software's versions."""
    earth = _("IERS C04 and finals2000A, measured to {date}")
    return [
        (_("Stars"), result.catalog),
        (_("Ephemeris"), "JPL DE421"),
        (_("Earth orientation"), earth.format(date=result.statistics.ut1_measured_to)),
        (_("Software"), ", ".join(f"{name} {version}" for name, version in versions().items())),
    ]


def _job(result: Reduction, mark: str, line: Line) -> Iterator[Pair]:
    books, first = result.books, result.books[0]

    def every(attribute: str) -> str:
        return ", ".join(
            dict.fromkeys(
                str(getattr(book, attribute)) for book in books if getattr(book, attribute)
            )
        )

    stated = position_text(Station(first.latitude, first.longitude, first.height))
    on_grid = [f"{word(axis)} {value:.3f}" for axis, value in first.coordinates]
    yield _("Station"), ", ".join([*filter(None, [first.station]), stated, *on_grid])
    known = [
        each for book in books for each in book.marks if each.name.casefold() == mark.casefold()
    ]
    about = [word(mark), f"{line.distance_m:.1f} m"] if line.distance_m else [word(mark)]
    about += [f"{word(axis)} {value:.3f}" for each in known[:1] for axis, value in each.coordinates]
    yield _("Mark"), ", ".join(about)
    yield _("Date"), ", ".join(dict.fromkeys(map(_when, books)))
    yield _("Observer"), every("observer") or "—"
    yield _("Instrument"), every("instrument") or "—"
    if files := every("file"):
        yield _("Field book"), files


def _when(book: Book) -> str:
    if not book.zone:
        return str(book.date)
    if (offset := book.stated_offset) is not None:
        return f"{book.date} {book.zone} ({offset_text(offset)})"
    first = next((row for row in book.rows if row.time), None)
    since = dt.timedelta(seconds=first.time.seconds if first and first.time else 0)
    day = dt.datetime.combine((first and first.date) or book.date, dt.time(), parse_zone(book.zone))
    return f"{book.date} {zone_with_offset(day + since)}"


def _sets(line: Line, figures: Figures) -> list[Block]:
    """A table of the sets: in full if they are few, side by side if more, and none if many."""
    if not line.sets:
        return [Paragraph(_("No set has both the sky and this mark."))]
    residuals = [each.residual_arcsec for each in line.sets]
    summary = _("{count} sets, with a spread of {spread:.1f}″.").format(
        count=len(residuals), spread=max(residuals) - min(residuals)
    )
    if len(residuals) <= _MOST_SETS:
        return [*sets_table(line, figures), *[Paragraph(summary)] * (len(residuals) > 1)]
    if len(residuals) > _MOST_ABREAST * _MOST_SETS:
        return [Paragraph(summary + " " + _("The JSON lists them."))]
    cells = [[each.label, figures.value("azimuth", each.degrees)] for each in line.sets]
    depth = -(-len(cells) // _MOST_ABREAST)
    cells += [["", ""]] * (-len(cells) % depth)
    rows = [[cell for pair in cells[k::depth] for cell in pair] for k in range(depth)]
    abreast = len(rows[0]) // 2
    return [Table([_("set"), _("azimuth")] * abreast, rows, ">>" * abreast), Paragraph(summary)]
