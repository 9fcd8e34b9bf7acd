"""One page for each azimuth, for the client: all that its signer answers for, and no advice."""

import datetime as dt
from collections.abc import Iterator
from pathlib import PurePath
from statistics import fmean
from typing import get_args

from meridiana.catalogs.clocks import parse_zone, zone_with_offset
from meridiana.catalogs.magnetism import magnetic_declination
from meridiana.catalogs.zones import offset_text
from meridiana.fieldbook.book import Book
from meridiana.messages import N_, _
from meridiana.output.document import Block, Facts, Heading, Items, Paragraph, Sketch, Table
from meridiana.output.report.data import versions
from meridiana.output.report.details import sets_table
from meridiana.output.report.figures import Figures, mark_name, total
from meridiana.output.report.sketch import north_sketch
from meridiana.output.report.survey import Pair, check, criteria, reference, steps
from meridiana.output.report.trust import budget_table, correction
from meridiana.output.words import word
from meridiana.reduction.results import Evidence, Line, Reduction, Status
from meridiana.sphere.angles import ARCSEC, separation, wrap180
from meridiana.sphere.sexagesimal import dms, latitude_text, longitude_text, small_angle

_MOST_SETS = 12  # rows of sets that the page has room for
_MOST_ABREAST = 5  # sets side by side in a row, where there are more than that
_CHECKED = {
    "slip": N_("Each reading"),
    "setup": N_("Steady circle"),
    "level": N_("Levelling"),
    "instrument": N_("Instrument"),
    "face": N_("Sense of the angles"),
    "limb": N_("Limb"),
    "star": N_("Star"),
    "clock": N_("Clock"),
    "hour": N_("Time zone"),
    "day": N_("Date"),
    "position": N_("Position"),
    "sign": N_("Hemisphere"),
}
_STATUSES = {"observed": N_("observed"), "stated": N_("on record"), "open": N_("not checked")}


def certificate(result: Reduction, mark: str, figures: Figures) -> list[Block | Sketch]:
    """The page for one mark: its final azimuth, the job, the sets, the steps and the checks."""
    line, first = result.lines[mark], result.books[0]
    title = _("Azimuth of {mark} from {station}") if first.station else _("Azimuth of {mark}")
    magnetic = magnetic_declination(result.station, first.date)
    grid_north = result.geodetic.convergence
    job = [*_job(result, mark, line), *_norths(grid_north, magnetic)]
    chain = [*reference(result.geodetic), *_from_the_sets(line, figures)]
    chain += [*steps(mark, line, result, figures, whole=True), *check(line, figures)]
    return [
        Heading(title.format(mark=mark_name(mark), station=first.station), 1),
        *_doubt(result, mark, figures),
        *_result(result, mark, figures),
        Sketch(north_sketch(word(mark), line.astronomic.degrees, grid_north, magnetic), Facts(job)),
        Heading(_("The sets"), 3),
        *_sets(line, result, figures),
        Heading(_("From the sky to the result"), 3),
        Facts([*chain, (_("Standard error (±)"), _shares(line, figures))]),
        Heading(_("Checks"), 3),
        Table([_("of"), _("status"), _("basis")], list(_checks(result, line)), "<<<"),
        Paragraph("; ".join(f"{name}: {text}" for name, text in data_used(result)), small=True),
    ]


def _doubt(result: Reduction, mark: str, figures: Figures) -> list[Block]:
    """That the result is doubtful, with the other values that the observations allow."""
    line = result.lines[mark]
    if result.verdict != "doubtful":
        return []
    if line.final.verdict != "doubtful":
        text = _("The field book is doubtful in another result, on which this one does not rest.")
        return [Paragraph(text)]
    told = _("the observations do not settle this azimuth. Do not rely on it.")
    others = [
        (_("Or") if k else _("Either"), f"{_as_final(value, line, figures)}: {rival.text}")
        for k, rival in enumerate(result.rivals)
        if (value := rival.values.get(f"azimuth:{mark}")) is not None
    ]
    if "longitude" in line.rests_on:  # the longitude would move each of them too
        others = []
    return [Facts([(_("DOUBTFUL"), told)], strong=True), *([Items(others)] if others else [])]


def _as_final(observed: float, line: Line, figures: Figures) -> str:
    return figures.value("azimuth", observed + line.final.degrees - line.observed.degrees, 0)


def _result(result: Reduction, mark: str, figures: Figures) -> Iterator[Block]:
    """The azimuth, and its 95 % interval in plain words."""
    line = result.lines[mark]
    kind, north = _("Astronomic azimuth"), _("astronomic north")
    if line.grid:
        kind, north = _("Grid azimuth"), _("grid north")
    elif line.geodetic:
        kind, north = _("Geodetic azimuth"), _("geodetic north")
    degrees, interval = line.final.degrees, round(total(line.final)[1], 1)
    value = f"{figures.value('azimuth', degrees)}  ({figures.also(degrees)})"
    headline = [(figures.counted_from(kind), f"{value}  {correction(result)}".rstrip())]
    if result.corrected and (written := result.as_written.get(f"azimuth:{mark}")) is not None:
        headline.append((_("as written"), _as_final(written, line, figures)))
    yield Facts(headline, strong=True)
    text = _("With 95 % confidence it is within {size} of that: between {least} and {most}.")
    least, most = (figures.value("azimuth", degrees + way * interval * ARCSEC) for way in (-1, 1))
    text = text.format(size=small_angle(interval * ARCSEC, signed=False), least=least, most=most)
    if not figures.from_south:
        text += " " + _("It is counted clockwise from {north}.").format(north=north)
    yield Paragraph(text)
    if line.acceptance:
        yield Items([(_("Acceptance"), criteria(line.acceptance))])


def _norths(grid_north: float | None, magnetic: float | None) -> Iterator[Pair]:
    def beside_true(degrees: float, size: str) -> str:
        text = _("{size} east of true north (TN)")
        return (text if degrees >= 0 else _("{size} west of true north (TN)")).format(size=size)

    if grid_north is not None:
        yield _("Grid north (GN)"), beside_true(grid_north, dms(abs(grid_north), 0))
    if magnetic is not None:
        text = _("{angle}, by the World Magnetic Model")
        angle = beside_true(magnetic, f"{abs(magnetic):.1f}°")
        yield _("Magnetic north (MN)"), text.format(angle=angle)


def _from_the_sets(line: Line, figures: Figures) -> Iterator[Pair]:
    """The plain mean of the sets, and what the adjustment adds to it."""
    if line.sets:
        mean = fmean(float(wrap180(each.degrees - line.observed.degrees)) for each in line.sets)
        yield _("Mean of the sets"), figures.value("azimuth", line.observed.degrees + mean)
        if abs(mean) >= 0.05 * ARCSEC:
            yield _("For their unequal weights"), small_angle(-mean)


def _shares(line: Line, figures: Figures) -> str:
    *shares, (_total, sigma), _interval = budget_table([("azimuth", "", line.final)], figures).rows
    text = _(
        "{sigma}, the root of the sum of the squares of: {shares}. The interval is {factor:.2f} "
        "times that"
    )
    return text.format(
        sigma=sigma,
        shares=", ".join(" ".join(share) for share in shares),
        factor=total(line.final)[1] / total(line.final)[0],
    )


def _checks(result: Reduction, line: Line) -> Iterator[list[str]]:
    """What the readings showed, what rests on the observer's records, and what on neither."""
    counts = _("{used} pointings count, and {rejected} were set aside")
    counts = counts.format(used=result.statistics.pointings, rejected=len(result.rejected))
    yield [_("Pointings"), _("observed"), counts]
    weakest: dict[str, Evidence] = {}
    for each in sorted(result.evidence, key=lambda each: get_args(Status).index(each.status)):
        if each.result in line.rests_on and (each.code not in weakest or each.status != "observed"):
            weakest[each.code] = each
    rows: dict[tuple[str, str], list[str]] = {}
    for each in (weakest[code] for code in _CHECKED if code in weakest):
        basis = each.record or each.text
        if each.status == "open":
            basis = _("{mistake} would not have shown").format(mistake=each.mistake)
        rows.setdefault((each.status, basis), []).append(_(_CHECKED[each.code]))
    for status in get_args(Status):
        for (own, basis), (name, *more) in rows.items():
            if own == status:
                yield [", ".join([name, *map(str.lower, more)]), _(_STATUSES[status]), basis]
    if not result.geodetic.on_the_grid:
        yield [_("Grid"), _("observed"), _("the station lies outside the area of this grid")]
    if result.geodetic.untransformed:
        text = _("no transformation to the grid's datum is known, and none was applied")
        yield [_("Datum"), _("not checked"), text]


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
        return ", ".join(filter(None, dict.fromkeys(getattr(book, attribute) for book in books)))

    written = first.latitude, first.longitude
    north, east = result.geodetic.position or (result.station.latitude, result.station.longitude)
    if not (result.geodetic.position or result.latitude or result.longitude or result.corrected):
        north, east = written
    place = f"{latitude_text(north, 2)}, {longitude_text(east, 2)}, {first.height:g} m"
    if separation(east, north, *written[::-1]) > 0.005 * ARCSEC:
        place = _("{position}, as the sky gave it").format(position=place)
    yield _("Station"), first.station or "—"
    yield _("Position"), place
    if computed := result.geodetic.coordinates:
        coordinates = first.coordinates or zip(("easting", "northing"), computed, strict=True)
        on_grid = ", ".join(f"{word(axis)} {value:.3f}" for axis, value in coordinates)
        yield _("On the grid"), f"{on_grid} ({result.geodetic.unit})"
    known = [
        each for book in books for each in book.marks if each.name.casefold() == mark.casefold()
    ]
    about = [] if mark == "mark" else [mark]
    about += [f"{line.distance_m:.1f} m"] if line.distance_m else []
    about += [f"{word(axis)} {value:.3f}" for each in known[:1] for axis, value in each.coordinates]
    yield _("Mark"), ", ".join(about) or "—"
    yield _("Date"), ", ".join(dict.fromkeys(map(_when, books)))
    yield _("Observer"), every("observer") or "—"
    if licence := every("licence"):
        yield _("Licence"), licence
    if job := every("job"):
        yield _("Job"), job
    yield _("Instrument"), every("instrument") or "—"
    if files := [PurePath(book.file).name for book in books if book.file]:
        yield _("Field book"), ", ".join(files)


def _when(book: Book) -> str:
    if not book.zone:
        return str(book.date)
    if (offset := book.stated_offset) is not None:
        return f"{book.date} {book.zone} ({offset_text(offset)})"
    first = next((row for row in book.rows if row.time), None)
    since = dt.timedelta(seconds=first.time.seconds if first and first.time else 0)
    day = dt.datetime.combine((first and first.date) or book.date, dt.time(), parse_zone(book.zone))
    return f"{book.date} {zone_with_offset(day + since)}"


def _sets(line: Line, result: Reduction, figures: Figures) -> list[Block]:
    """A table of the sets: in full if they are few, side by side if more, and none if many."""
    if not line.sets:
        return [Paragraph(_("No set has both the sky and this mark."))]
    residuals = [each.residual_arcsec for each in line.sets]
    summary = _("{count} sets, with a spread of {spread:.1f}″.").format(
        count=len(residuals), spread=max(residuals) - min(residuals)
    )
    if len(residuals) <= _MOST_SETS:
        table = sets_table(line, result, figures)
        return [*table, Paragraph(summary)] if len(residuals) > 1 else table
    if len(residuals) > _MOST_ABREAST * _MOST_SETS:
        return [Paragraph(summary)]
    cells = [[each.label, figures.value("azimuth", each.degrees)] for each in line.sets]
    depth = -(-len(cells) // _MOST_ABREAST)
    cells += [["", ""]] * (-len(cells) % depth)
    rows = [[cell for pair in cells[k::depth] for cell in pair] for k in range(depth)]
    abreast = len(rows[0]) // 2
    return [Table([_("set"), _("azimuth")] * abreast, rows, ">>" * abreast), Paragraph(summary)]
