"""Books that were each reduced alone, and how those of one station compare."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from meridiana.fieldbook.book import Book
from meridiana.messages.display import Displayed
from meridiana.reduction.results import Reduction
from meridiana.reduction.together.stations import by_station
from meridiana.sphere.angles import ARCSEC, Floats, floats, median_angle, wrap180, wrap360

_MAD_TO_SIGMA = 1.4826
_OUTLYING = 3.0  # robust standard deviations from the median


@dataclass(frozen=True)
class Alone:
    """One book: its reduction, or the error that stopped it. `book` is None if it was not read."""

    file: str
    book: Book | None
    reduction: Reduction | None
    error: str = ""


@dataclass(frozen=True)
class Comparison:
    """One result of several books, less the truth or less their robust mean.

    `result` is latitude, longitude or azimuth:NAME. `rows` are the books' places in the batch.
    """

    station: str
    result: str
    degrees: float
    is_truth: bool
    rows: tuple[int, ...]
    differences_arcsec: tuple[float, ...]
    totals_arcsec: tuple[float, ...]


@dataclass(frozen=True)
class Batch(Displayed):
    """A row for each book, and the comparisons between them."""

    kind = "batch"

    rows: tuple[Alone, ...]
    comparisons: tuple[Comparison, ...]

    @classmethod
    def of(cls, rows: Sequence[Alone], truth: Mapping[str, float]) -> "Batch":
        """`truth` may hold the latitude, longitude and azimuth that every book should give."""
        reduced = {k: row.reduction for k, row in enumerate(rows) if row.reduction}
        numbers = list(reduced)
        groups = by_station([result.books[0] for result in reduced.values()])
        groups = [list(range(len(numbers)))] if truth and numbers else groups
        stations = ({numbers[k]: reduced[numbers[k]] for k in group} for group in groups)
        return cls(tuple(rows), tuple(c for each in stations for c in _compared(each, truth)))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of every book, but for its findings."""
        results = [row.reduction for row in self.rows if row.reduction]
        found = {finding.text for result in results for finding in result.findings}
        told = (text for result in results for text in result.warnings if text not in found)
        return tuple(dict.fromkeys(told))

    def __repr__(self) -> str:
        failed = sum(not row.reduction for row in self.rows)
        return f"<Batch: {len(self.rows)} books, {failed} with errors>"


def _compared(results: Mapping[int, Reduction], truth: Mapping[str, float]) -> Iterator[Comparison]:
    stations = {result.station.name.casefold(): result.station.name for result in results.values()}
    station = next(iter(stations.values())) if len(stations) == 1 else ""
    for name in dict.fromkeys(name for result in results.values() for name in result.by_name):
        each = {k: result.by_name[name] for k, result in results.items() if name in result.by_name}
        degrees = floats([estimate.degrees for estimate in each.values()])
        totals = floats([estimate.total_sigma_arcsec or 0.0 for estimate in each.values()])
        true = truth.get(name.partition(":")[0])
        if name.startswith("azimuth") and any(len(results[k].azimuths) > 1 for k in each):
            true = None  # one stated azimuth cannot be that of several marks
        if true is None and len(each) < 2:
            continue
        reference = robust_mean(degrees, float(np.median(totals))) if true is None else true
        yield Comparison(
            station,
            name,
            float((wrap360 if name.startswith("azimuth") else wrap180)(reference)),
            true is not None,
            tuple(each),
            tuple((wrap180(degrees - reference) / ARCSEC).tolist()),
            tuple(totals.tolist()),
        )


def robust_mean(degrees: Floats, usual_arcsec: float) -> float:
    """The mean of the angles that lie near their median, by their own scatter or a usual error."""
    centre = median_angle(degrees)
    arcsec = wrap180(degrees - centre) / ARCSEC
    away = np.abs(arcsec - np.median(arcsec))
    scale = max(_MAD_TO_SIGMA * float(np.median(away)), usual_arcsec)
    return float(centre + arcsec[away <= _OUTLYING * scale].mean() * ARCSEC)
