"""What a command declares, and the options that several share.

Values are taken as text, and read as in a field book.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from meridiana.api.options import AZIMUTH_FROM, CATALOG, Option, declared
from meridiana.api.settings import SiteOptions
from meridiana.messages import N_
from meridiana.output.paper import PAPERS


class Command(NamedTuple):
    """`run` takes the options that were given, by their names, and may return an exit status."""

    help: str
    options: Mapping[str, Option]
    run: Callable[..., int | None] | Mapping[str, "Command"]
    """Or the commands under it."""
    groups: Mapping[str, str] = {}
    """The options' names under each heading of the help."""


BOOK_OUTPUT = Option(
    "--output",
    "FILE",
    N_("Write the book here (.csv, .xlsx) instead of printing it."),
    is_path=True,
)

_SHARED = declared(SiteOptions, Option) | {
    "catalog": CATALOG,
    "azimuth_from": AZIMUTH_FROM,
    "station": Option(
        "--station",
        "FILE",
        N_("A TOML file of station and instrument; options override it."),
        is_path=True,
    ),
    "date": Option("--date", "DATE", N_("The date, as 2027-03-14. Default: today.")),
    "time": Option("--time", "TIME", N_("The time of day, as 21:30.")),
    "form": Option("--format", "text|csv|json", N_("What to print. Default: text.")),
    "paper": Option("--paper", "A4|Letter|A3", N_("Paper size. Default: A4."), N_("Paper"), PAPERS),
}


def shared(names: str) -> dict[str, Option]:
    """Those of the options that several commands take."""
    return {name: _SHARED[name] for name in names.split()}
