"""The whole loop, on an example."""

from pathlib import Path
from typing import Any

from meridiana.api.books import field_book
from meridiana.api.charts import chart
from meridiana.api.options import Option
from meridiana.api.planning import plan
from meridiana.api.reducing import reduce
from meridiana.api.saving import save
from meridiana.api.simulating import simulated
from meridiana.cli.console import show, tell, warn, wrote
from meridiana.cli.options import Command
from meridiana.cli.simulate import truth_text
from meridiana.fieldbook.book import Book
from meridiana.fieldbook.writer import book_text
from meridiana.messages import N_
from meridiana.output.files import make_folder
from meridiana.output.report.document import report

_STATION: dict[str, Any] = {"name": "San Rafael", "lat": "34 37 S", "lon": "68 20 W"}
_NIGHT: dict[str, Any] = {
    "height": 680,
    "date": "2026-03-14",
    "zone": "-03:00",
    "start": "21:00",
    "end": "22:00",
}
_TRUTH: dict[str, Any] = {
    "lat": "34 36 52 S",
    "lon": "68 19 48 W",
    "azimuth": "22 19 52",
    "index_error": 8,
    "collimation": -5,
}


def run(folder: Path = Path("meridiana-demo")) -> None:
    make_folder(folder)
    program = plan(**_STATION, **_NIGHT, mark_azimuth="22 20")
    filled, truth = simulated(program, **_TRUTH, seed=1)
    for name, book in (("book.csv", field_book(program)), ("observed.csv", filled)):
        _keep_or_save(book, folder / name)
    result = reduce(folder / "observed.csv")

    for name in ("program.pdf", "program.txt", "field-page.html"):
        save(program, folder / name)
        wrote(folder / name)
    chart(folder / "chart.pdf", **_STATION, date=_NIGHT["date"])
    wrote(folder / "chart.pdf")
    for name in ("reduction.pdf", "reduction.txt"):
        save(result, folder / name, working=True)
        wrote(folder / name)
    show(report(result)[:2])
    warn(result.warnings)
    tell(truth_text(filled, truth))


def _keep_or_save(book: Book, path: Path) -> None:
    """The demo may run again in its folder, but never over a book that has changed."""
    if not (path.is_file() and path.read_text("utf-8-sig", "replace") == book_text(book)):
        save(book, path)
        wrote(path)


COMMAND = Command(
    N_("Run the whole loop on an example: plan, chart, simulate, reduce."),
    {
        "folder": Option(
            "", "DIR", N_("The folder to fill. Default: meridiana-demo."), is_path=True
        ),
    },
    run,
)
