"""An instrument's file as a field book."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import PurePath

from meridiana.catalogs.clocks import parse_zone, zone_text
from meridiana.catalogs.stars import Catalog
from meridiana.catalogs.targets import Body
from meridiana.fieldbook.book import UNKNOWN_TARGET, AsRead, Book, Row
from meridiana.fieldbook.files.decoding import decode
from meridiana.fieldbook.files.limits import check_rows
from meridiana.fieldbook.instruments.formats import format_of
from meridiana.fieldbook.instruments.records import Download, Record
from meridiana.fieldbook.instruments.times import Stamp, merge_times
from meridiana.fieldbook.problems import Problems
from meridiana.fieldbook.values.words import KEY_NAMES, MARK, parse_limb, parse_target
from meridiana.messages import InputError, _
from meridiana.messages.lists import first_of
from meridiana.sphere.instrument import AngleUnit
from meridiana.sphere.priors import CHECKED_CLOCK_S

_MOST_NAMED = 12  # stations that a message lists

Sighted = tuple[str, tuple[str, ...]]
"""A target, and its limb."""


@dataclass(frozen=True)
class ImportOptions:
    """What the user says of the file. `names` gives targets for points by their names."""

    names: Mapping[str, str] = field(default_factory=dict)
    stamps: list[Stamp] | None = None
    station: str | None = None
    unit: AngleUnit | None = None


def import_book(
    data: bytes, file: str, blank: Book, catalog: Catalog, options: ImportOptions
) -> Book:
    """The field book of an instrument's file. `blank` holds the keys that the file lacks."""
    problems = Problems(file)
    year = None if "date" in blank.to_fill else blank.date.year
    download = read_download(data, Download(problems, options.unit, year))
    records = _of_station(download.records, options.station, problems)
    rows = _rows(records, download, catalog, options.names)
    points = {record.point: (record, row) for record, row in zip(records, rows, strict=True)}
    if options.stamps is not None:
        rows = merge_times(rows, options.stamps, problems)
    by_instrument = options.stamps is None and any(row.time and not row.time.rough for row in rows)
    dates = [row.date for row in rows if row.date]
    zone = blank.zone or ("" if download.zone is None else zone_text(dt.timezone(download.zone)))
    if dates and "date" not in blank.to_fill and blank.date not in dates:
        message = _(
            "the file's own date is {own}, but {date} was given. The rows keep the file's: if "
            "the instrument's calendar was wrong, correct their `date` column"
        )
        problems.warn(message.format(own=min(dates), date=blank.date))
    known = {"date": dates, "zone": zone}
    book = replace(
        blank,
        date=min(dates) if dates and "date" in blank.to_fill else blank.date,
        zone=zone,
        to_fill=tuple(key for key in blank.to_fill if not known.get(key)),
        rows=tuple(rows),
        station=blank.station or records[0].station,
        observer=download.observer,
        instrument=download.instrument,
        compensator=download.compensator or blank.compensator,
        source=PurePath(file).name,
        clock_accuracy_s=blank.clock_accuracy_s or (CHECKED_CLOCK_S if by_instrument else None),
        angles=download.unit if download.unit in ("gon", "mil") else "degrees",
        vertical=download.vertical,
        as_read=tuple(
            AsRead(record.line, record.point, "target", row.target)
            for record, row in points.values()
        ),
    )
    for caution in _cautions(book, download):
        problems.warn(caution)
    return replace(book, warnings=(*blank.warnings, *problems.warnings))


def read_download(data: bytes, download: Download) -> Download:
    """`download`, filled with the file's records; InputError lists every fault in it."""
    problems = download.problems
    with problems.at(0):
        text = decode(data)[0]
        module = format_of(text)
        check_rows(0 if text.lstrip().startswith("<") else text.count("\n"))
        module.read(text, download)
        check_rows(len(download.records))
        if not download.records and not problems.faults:
            raise InputError(". ".join([_("the file holds no angle readings"), *_passed(download)]))
    problems.raise_faults()
    return download


def named_target(text: str, catalog: Catalog) -> Sighted | None:
    """The target and limb that a point's name spells, or None: VEGA, VEGA2, SUN_LEFT."""
    spaced = text.replace("_", " ")
    for name in (spaced, re.sub(r"[ .-]?\d+$", "", spaced)):
        if target := catalog.get(name):
            return catalog.plain_name(target), ()
        first, *others = re.split(r"[\s.-]+", name.strip())
        if isinstance(body := catalog.get(first.rstrip("0123456789")), Body):
            with suppress(InputError):
                return body.name, parse_limb(" ".join(others))
    return None


def _of_station(records: list[Record], station: str | None, problems: Problems) -> list[Record]:
    names = list(dict.fromkeys(record.station for record in records if record.station))
    listed = first_of(names, _MOST_NAMED)
    if station is None:
        if len(names) > 1:
            message = _("the file has {count} stations ({names}): take one with --at")
            problems.warn(message.format(count=len(names), names=listed))
        return records
    any_case = {name.casefold(): name for name in names}
    wanted = station if station in names else any_case.get(station.casefold())
    if not wanted:
        message = _("no pointing was made at '{station}': the file's stations are {names}")
        raise InputError(message.format(station=station, names=listed or "—")).at(problems.file)
    return [record for record in records if record.station == wanted]


def _rows(
    records: list[Record], download: Download, catalog: Catalog, names: Mapping[str, str]
) -> list[Row]:
    if unused := names.keys() - {record.point for record in records}:
        raise InputError(_("the file has no point called '{name}'").format(name=min(unused)))
    sighted, rows = cache(partial(_sighted, catalog=catalog)), []
    setups = {setup: str(k) for k, setup in enumerate(dict.fromkeys(r.setup for r in records), 1)}
    for record in records:
        target, limb = sighted(record.point, record.code, names.get(record.point))
        renamed = record.point.casefold() != target.removeprefix("mark:").casefold()
        shows_face = record.vertical is not None and download.vertical != "altitude"
        rows.append(
            Row(
                target,
                record.line,
                setup=setups[record.setup] if len(setups) > 1 else "",
                limb=limb,
                face="" if shows_face else record.face,
                date=record.date,
                time=record.time,
                horizontal=record.horizontal,
                vertical=record.vertical,
                pressure_hpa=record.pressure_hpa,
                temperature_c=record.temperature_c,
                note=" ".join(filter(None, (record.point if renamed else "", record.code))),
            )
        )
    return rows


def _sighted(point: str, code: str, stated: str | None, catalog: Catalog) -> Sighted:
    """What the user, the point's name or its code says it is; failing those, a mark."""
    if stated and (target := parse_target(stated)).partition(":")[0] in ("mark", UNKNOWN_TARGET):
        return target, ()
    meanings = [
        (UNKNOWN_TARGET, ()) if text == UNKNOWN_TARGET else named_target(text, catalog)
        for text in filter(None, (stated, point, code))
    ]
    if first := next(filter(None, meanings), None):
        limbs = (other[1] for other in meanings if other and other[0] == first[0] and other[1])
        if limb := next(limbs, ()):
            return first[0], limb
        if isinstance(catalog.get(first[0]), Body):
            with suppress(InputError):  # the point may be SUN, and its code the limb
                return first[0], parse_limb(code)
        return first
    is_called_mark = MARK.get(re.split("[ :]", point)[0])  # BS or RO stays the mark's name
    return parse_target(point if is_called_mark else f"mark:{point}"), ()


def _cautions(book: Book, download: Download) -> Iterator[str]:
    yield from _passed(download)
    if all(row.mark for row in book.rows):
        yield _("no point is named as a star, so all became marks: see --target")
    elif any(not row.mark and (row.time is None or row.time.rough) for row in book.rows):
        yield _("some pointings at the sky have no time to the second: see --times")
    if any(row.pressure_hpa for row in book.rows):
        yield _("the weather is what was set in the instrument: check that it is the night's")
    if download.zone is not None and (first := download.records[0]).date and first.time:
        moment = dt.datetime.combine(first.date, dt.time(), parse_zone(book.zone))
        if (moment + dt.timedelta(seconds=first.time.seconds)).utcoffset() != download.zone:
            message = _("the file's own zone is UTC{own}, but {zone} was given and is used")
            yield message.format(own=zone_text(dt.timezone(download.zone)), zone=book.zone)
    if book.to_fill:
        yield _("fill in before reducing: {keys}").format(
            keys=", ".join(map(KEY_NAMES.written, book.to_fill))
        )


def _passed(download: Download) -> Iterator[str]:
    if kinds := [f"{kind} ×{count}" for kind, count in download.passed_over.most_common(20)]:
        yield _("passed over: {kinds}").format(kinds=", ".join(kinds))
