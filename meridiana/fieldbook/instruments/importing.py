"""An instrument's file as a field book."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from meridiana.catalogs.stars import Catalog
from meridiana.fieldbook.book import UNKNOWN_TARGET, Book, Row
from meridiana.fieldbook.files.decoding import decode
from meridiana.fieldbook.files.limits import check_rows, read_bytes
from meridiana.fieldbook.findings import Findings
from meridiana.fieldbook.instruments import gsi, idex, nikon
from meridiana.fieldbook.instruments.records import Download, Record
from meridiana.fieldbook.instruments.times import Stamp, merge_times
from meridiana.fieldbook.values.words import parse_target
from meridiana.messages import InputError, _
from meridiana.sphere.priors import CHECKED_CLOCK_S


def import_book(
    path: Path, blank: Book, catalog: Catalog, names: Mapping[str, str], stamps: list[Stamp] | None
) -> Book:
    """`blank` holds what no instrument knows; `names` gives targets for points by their names."""
    findings = Findings(str(path))
    download = _download(path, findings, None if "date" in blank.to_fill else blank.date.year)
    if unused := names.keys() - {record.point for record in download.records}:
        raise InputError(_("the file has no point called '{name}'").format(name=min(unused)))
    target = cache(partial(_target, catalog=catalog))
    several_setups = len({record.setup for record in download.records}) > 1
    rows = [
        _row(record, parse_target(names.get(record.point, "")) or target(record.point, record.code))
        for record in download.records
    ]
    if not several_setups:
        rows = [replace(row, setup="") for row in rows]
    if stamps is not None:
        rows = merge_times(rows, stamps, findings)
    if all(row.mark for row in rows):
        findings.warn(_("no point is named as a star, so all became marks: see --target"))
    elif any(not row.mark and (row.time is None or row.time.rough) for row in rows):
        findings.warn(_("some pointings at the sky have no time to the second: see --times"))
    if any(row.pressure_hpa for row in rows):
        findings.warn(
            _("the weather is what was set in the instrument: check that it is the night's")
        )
    by_instrument = stamps is None and any(row.time and not row.time.rough for row in rows)
    dates = [row.date for row in rows if row.date]
    to_fill = tuple(key for key in blank.to_fill if key != "date" or not dates)
    if to_fill:
        findings.warn(_("fill in before reducing: {keys}").format(keys=", ".join(to_fill)))
    return replace(
        blank,
        date=min(dates) if dates and "date" in blank.to_fill else blank.date,
        to_fill=to_fill,
        rows=tuple(rows),
        station=blank.station or download.station,
        observer=download.observer,
        instrument=download.instrument,
        source=path.name,
        clock_accuracy_s=blank.clock_accuracy_s or (CHECKED_CLOCK_S if by_instrument else None),
        angles=download.angles,
        vertical=download.vertical,
        warnings=tuple(findings.warnings),
    )


def _download(path: Path, findings: Findings, year: int | None) -> Download:
    data, download = read_bytes(path), Download()
    with findings.at(0):
        text = decode(data)[0]
        check_rows(text.count("\n"))
        if idex.recognises(text):
            download = idex.read(text, findings)
        elif nikon.recognises(text):
            download = nikon.read(text, findings)
        elif gsi.recognises(text):
            download = gsi.read(text, findings, year)
        else:
            raise InputError(_("this is not Leica GSI, Leica IDEX or Nikon RAW"))
        if not download.records and not findings.faults:
            raise InputError(_("the file holds no angle readings"))
    findings.raise_faults()
    return download


def _target(point: str, code: str, catalog: Catalog) -> str:
    """A star, if the point or its code names one, with or without a running number; else a mark."""
    for text in (point, code):
        if text == UNKNOWN_TARGET:
            return text
        spaced = text.replace("_", " ")
        for name in (spaced, re.sub(r"[ .-]?\d+$", "", spaced)):
            if found := catalog.get(name):
                return found.name
    mark = parse_target(point)
    return mark if mark.partition(":")[0] == "mark" else parse_target(f"mark:{point}")


def _row(record: Record, target: str) -> Row:
    renamed = record.point.casefold() != target.removeprefix("mark:").casefold()
    return Row(
        target,
        record.line,
        setup=str(record.setup),
        date=record.date,
        time=record.time,
        horizontal=record.horizontal,
        vertical=record.vertical,
        pressure_hpa=record.pressure_hpa,
        temperature_c=record.temperature_c,
        note=" ".join(filter(None, (record.point * renamed, record.code))),
    )
