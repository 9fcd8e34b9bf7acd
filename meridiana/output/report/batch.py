"""Books that were each reduced alone: a row for each, and the comparisons between them."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from meridiana.messages import _
from meridiana.output.charts.graph import Graph
from meridiana.output.charts.shapes import INK, MARKED
from meridiana.output.document import Block, Figure, Heading, Items, Table
from meridiana.output.records import Record
from meridiana.output.report.figures import Figures, each_result
from meridiana.output.report.trust import correction, without_file
from meridiana.output.words import word
from meridiana.reduction.results import Reduction
from meridiana.reduction.together.batch import Alone, Batch, Comparison
from meridiana.reduction.together.nights import first_date
from meridiana.sphere.angles import ARCSEC, floats
from meridiana.sphere.sexagesimal import small_angle
from meridiana.sphere.significance import NOTABLE

_ALWAYS = (
    *("file", "station", "observer", "date"),
    *("latitude", "latitude_total_sigma_arcsec", "longitude", "longitude_total_sigma_arcsec"),
    *("mark", "azimuth", "azimuth_total_sigma_arcsec"),
    *("xi_arcsec", "xi_sigma_arcsec", "eta_arcsec", "eta_sigma_arcsec", "verdict", "error"),
)
_MOST_NAMED = 45  # books whose names fit under a plot


def batch_records(batch: Batch) -> list[Record]:
    """A record for each book, all with the same keys."""
    records = [_record(row) for row in batch.rows]
    for comparison in batch.comparisons:
        for k, arcsec in zip(comparison.rows, comparison.differences_arcsec, strict=True):
            quantity, _colon, mark = comparison.result.partition(":")
            suffix = next((key[4:] for key in records[k] if _names(records[k], key, mark)), "")
            records[k][f"{quantity}{suffix}_difference_arcsec"] = arcsec
    keys = dict.fromkeys([*_ALWAYS, *(key for record in records for key in record)])
    return [keys | record for record in records]


def batch_data(batch: Batch) -> dict[str, Any]:
    """As JSON takes it. Each row has its book's warnings."""
    warnings = (row.reduction.warnings if row.reduction else () for row in batch.rows)
    return {
        "rows": [
            {**record, "warnings": list(own)}
            for record, own in zip(batch_records(batch), warnings, strict=True)
        ],
        "comparisons": list(map(asdict, batch.comparisons)),
    }


def _names(record: Record, key: str, mark: str) -> bool:
    return key.startswith("mark") and record[key] == mark


def _record(row: Alone) -> dict[str, Any]:
    record: dict[str, Any] = {"file": row.file, "error": row.error or None}
    if book := row.book:
        record |= {"station": book.station, "observer": book.observer, "date": str(book.date)}
    if not (result := row.reduction):
        return record
    named = {"latitude": result.latitude, "longitude": result.longitude}
    for k, (mark, azimuth) in enumerate(result.azimuths.items(), 1):
        suffix, line = (f"_{k}" if k > 1 else ""), result.lines.get(mark)
        record[f"mark{suffix}"] = mark
        named |= {f"azimuth{suffix}": azimuth, f"grid_azimuth{suffix}": line.grid if line else None}
    for name, estimate in named.items():
        if estimate:
            total = estimate.total_sigma_arcsec
            record |= {name: estimate.degrees, f"{name}_total_sigma_arcsec": total}
    if clock := result.clock:
        total = clock.total_sigma_seconds
        record |= {"clock_seconds": clock.seconds, "clock_total_sigma_seconds": total}
    if deflection := result.deflection:
        record |= asdict(deflection)
        record["geodetic_latitude"], record["geodetic_longitude"] = record.pop("position")
    if result.corrected:
        record["corrected"] = " ".join(result.corrected)
    if result.accepted is not None:
        record["accepted"] = result.accepted
    return record | {"verdict": result.verdict}


def batch_document(batch: Batch, from_south: bool) -> list[Block]:
    """The table of books, what was found in each, and each comparison with its plot."""
    figures, labels = Figures(from_south), _labels(batch.rows)
    cells = [_cells(row, figures) for row in batch.rows]
    last = ["ξ", "η", _("verdict")]
    names = dict.fromkeys(name for own in cells for name, text in own.items() if text)
    header = sorted(names, key=lambda name: last.index(name) + 1 if name in last else 0)
    rows = [
        [label, *(own.get(name, "") for name in header)]
        for label, own in zip(labels, cells, strict=True)
    ]
    blocks: list[Block] = [
        Heading(_("Each book by itself"), 1),
        Table([_("file"), *header], rows, "<" * (len(header) + 1)),
    ]
    told = [
        (label, text) for label, row in zip(labels, batch.rows, strict=True) for text in _told(row)
    ]
    blocks += [Items(told)] if told else []
    for comparison in batch.comparisons:
        blocks += _compared(comparison, batch, labels, figures)
    return blocks


def nights_table(result: Reduction, figures: Figures) -> list[Block]:
    """Each night's own results, over the joint ones."""
    wanted = [(quantity, mark) for quantity, mark, _e in each_result(result) if quantity != "clock"]

    def row(label: str, night: Reduction) -> list[str]:
        own = {(q, mark): figures.estimate(q, estimate) for q, mark, estimate in each_result(night)}
        return [label, *(own.get(each, "") for each in wanted), word(night.verdict)]

    rows = [row(str(first_date(night.books[0])), night) for night in result.nights]
    header = [_("night"), *(figures.short_name(*each) for each in wanted), _("verdict")]
    table = Table(header, [*rows, row(_("together"), result)], "<" * len(header))
    return [table] if rows and wanted else []


def _labels(rows: Sequence[Alone]) -> list[str]:
    """The files' bare names, if those tell them apart."""
    names = [Path(row.file).name or str(k) for k, row in enumerate(rows, 1)]
    return names if len(set(names)) == len(names) else [row.file for row in rows]


def _cells(row: Alone, figures: Figures) -> dict[str, str]:
    book, result = row.book, row.reduction
    cells = {_("station"): book.station, _("observer"): book.observer} if book else {}
    cells |= {_("date"): str(book.date)} if book else {}
    if not result:
        return cells | {_("verdict"): _("error")}
    for quantity, mark, estimate in each_result(result):
        cells[figures.short_name(quantity, mark)] = figures.estimate(quantity, estimate)
    for mark, line in result.lines.items():
        if line.grid:
            name = _("grid {azimuth}").format(azimuth=figures.short_name("azimuth", mark))
            cells[name] = figures.estimate("azimuth", line.grid)
    if own := result.deflection:
        cells["ξ"] = component_text(own.xi_arcsec, own.xi_sigma_arcsec)
        cells["η"] = component_text(own.eta_arcsec, own.eta_sigma_arcsec)
    return cells | {_("verdict"): word(result.verdict)}


def component_text(arcsec: float | None, sigma: float | None) -> str:
    """A component of a deflection, with its standard error if it has one."""
    return "" if arcsec is None else f"{arcsec:+z.2f}″" + (f" ± {sigma:.2f}″" if sigma else "")


def _told(row: Alone) -> Iterator[str]:
    texts = [row.error]
    if result := row.reduction:
        findings = list(dict.fromkeys(finding.text for finding in result.findings))
        texts = [correction(result), *findings[:3], ("…" if len(findings) > 3 else "")]
    for text in filter(None, texts):
        yield without_file(text, row.file)


def _compared(
    comparison: Comparison, batch: Batch, labels: Sequence[str], figures: Figures
) -> list[Block]:
    quantity, _colon, mark = comparison.result.partition(":")
    form = (
        _("Less the truth, {value}") if comparison.is_truth else _("Less the robust mean, {value}")
    )
    rows = []
    for k, arcsec, total in zip(
        comparison.rows, comparison.differences_arcsec, comparison.totals_arcsec, strict=True
    ):
        book, far = batch.rows[k].book, abs(arcsec) > NOTABLE * total
        sizes = (
            small_angle(arcsec * ARCSEC),
            figures.sigma(quantity, total),
            f"{arcsec / total:+z.1f}",
        )
        remark = _("beyond its total") if far else ""
        rows.append([labels[k], book.observer if book else "", *sizes, remark])
    name = ": ".join(filter(None, (comparison.station, figures.name(quantity, mark))))
    header = [_("file"), _("observer"), _("difference"), _("total"), _("ratio"), ""]
    return [
        Heading(f"{name}. {form.format(value=figures.value(quantity, comparison.degrees))}"),
        Table(header, rows, "<<>>><"),
        _plot(comparison, [Path(labels[k]).stem for k in comparison.rows]),
    ]


def _plot(comparison: Comparison, names: Sequence[str]) -> Figure:
    """Each book's difference with its total. One far out stands at the edge, as a ring."""
    arcsec, totals = floats(comparison.differences_arcsec), floats(comparison.totals_arcsec)
    usual = float(np.median(np.abs(arcsec) + totals))
    reach = min(float((np.abs(arcsec) + totals).max()), 20 * usual)
    across, shown = floats(range(len(arcsec))), np.clip(arcsec, -reach, reach)
    named = len(names) <= _MOST_NAMED
    graph = Graph(
        floats([-0.3, across[-1] + 0.3]), floats([-reach, reach]), 200, 62 if named else 32
    )
    far = np.abs(arcsec) > NOTABLE * totals
    for chosen, colour in ((~far, INK), (far, MARKED)):
        inside = chosen & (shown == arcsec)
        graph.bars(across[inside], shown[inside], totals[inside], colour)
        graph.dots(graph.at(across[inside], shown[inside]), colour)
        graph.dots(graph.at(across[chosen & ~inside], shown[chosen & ~inside]), colour, False)
    graph.key(_("Each bar is one total standard error. A ring lies beyond the edge."), INK)
    return graph.figure("" if named else _("book"), _("difference") + ", ″", names if named else ())
